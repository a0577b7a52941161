// /assets/: scripts, styles and examples.
#include "mote/cpp/assets.hpp"

#include "routes/routes.hpp"

namespace mote::web {
namespace {

constexpr std::string_view folder = "/assets/";

void send_asset(const Pending& exchange) {
  const Request& request = exchange->request;
  const std::string_view asset = asset_named(std::string_view(request.path).substr(folder.size()));
  if (asset.empty()) throw Refusal(404, "there is no such asset");
  const std::string version = concat("\"", std::hash<std::string_view>()(asset), "\"");
  Response response{.status = 304, .headers = {{"ETag", version}, {"Cache-Control", "no-cache"}}};
  if (request.header("if-none-match") != version) {
    response.status = 200;
    response.type = type_of(request.path);
    response.length = asset.size();
    response.source = [rest = asset](std::string& bytes) mutable {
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
