// /assets/: scripts, styles and examples.
#include "site/assets.hpp"

#include "routes/routes.hpp"

namespace mote::web {
namespace {

constexpr std::string_view folder = "/assets/";

void send_asset(const Pending& exchange) {
  const Request& request = exchange->request;
  const std::span<const Asset> all = assets();
  const auto asset = std::ranges::find(all, std::string_view(request.path).substr(folder.size()), &Asset::name);
  if (asset == all.end()) throw Refusal(404, "there is no such asset");
  const std::string version = concat("\"", std::hash<std::string_view>()(asset->bytes()), "\"");
  Response response{.status = 304, .headers = {{"ETag", version}, {"Cache-Control", "no-cache"}}};
  if (request.header("if-none-match") != version) {
    response.status = 200;
    response.type = type_of(asset->name);
    response.length = asset->bytes().size();
    response.source = [rest = asset->bytes()](std::string& bytes) mutable {
      rest.remove_prefix((bytes += rest.substr(0, 64 << 10)).size());
      return !rest.empty();
    };
  }
  exchange->respond(std::move(response));
}

}  // namespace

void add_asset_routes(Site& site) {
  site.router.add({concat(folder, "*"), Access::asset, send_asset});
  // Browsers ask for it beside a program's own page.
  site.router.add({"/favicon.ico", Access::asset, [](const Pending& exchange) { exchange->respond({.status = 204}); }});
}

}  // namespace mote::web
