#include "builtins/builtins.hpp"
#include "http/listener.hpp"
#include "http/server.hpp"
#include "routes/routes.hpp"
#include "service.hpp"
#include "steps.hpp"

namespace mote::web {
namespace {

constexpr const char* usual_address = "127.0.0.1:8080";
constexpr std::int64_t second = 1'000'000;

constexpr auto settings = std::array{
    setting("listen", MOTE_SETTING_TEXT, nullptr,
            "`ADDRESS:PORT`, or `none`. Without it, `127.0.0.1:8080` if that is free and time is real."),
    setting("download_listen", MOTE_SETTING_TEXT, nullptr, "A second address, which serves only `/ufs/`."),
    setting("stream_listen", MOTE_SETTING_TEXT, nullptr, "Likewise for a camera's stream."),
    setting("password", MOTE_SETTING_TEXT, nullptr, "Of the user `admin`. Any address but loopback needs one."),
    setting("open_endpoints", MOTE_SETTING_FLAG, "false", "Whether programs' `webOn` paths need no password."),
    setting("hosts.*", MOTE_SETTING_TEXT, nullptr, "Further names that the device goes by."),
    setting("origins.*", MOTE_SETTING_TEXT, nullptr, "Other sites whose pages may use and frame this one."),
    choice("charts", "local|google", "local", "Where `google.charts` comes from."),
    setting("connections", MOTE_SETTING_INTEGER, "512", "How many may be open.", 1, 65'536),
    setting("idle_time", MOTE_SETTING_DURATION, "30s",
            "How long a client may be silent or take for a request's head, and a program for its answer.", second / 10,
            3600 * second),
};

class State : public Site {
 public:
  explicit State(Host table) : Site(table) {
    for (const auto add : {add_asset_routes, add_console_routes, add_page_routes, add_file_routes, add_api_routes,
                           add_slot_routes, add_ide_routes})
      add(*this);
    listen();
  }
  ~State() override { facts.set("WebPort", ""); }

  void services_changed() override { fetcher.check_service(); }

 private:
  [[nodiscard]] std::optional<ListenAddress> address_at(const std::string& key) const {
    const auto text = host.setting(key);
    if (!text || *text == "none") return std::nullopt;
    ListenAddress address = checked_setting(key, [&] { return ListenAddress(*text); });
    if (host.is_sealed()) return std::nullopt;
    if (!address.is_loopback() && !router.guard.has_password())
      throw BadSetting(key, "lets others in, who could then run any program; set web.password, or listen on 127.0.0.1");
    return address;
  }

  void serve_pages(ListenAddress address) {
    server_.serve(address.listen(), [this](const Pending& exchange) { router.admit(exchange); });
    url_ = address.url();
    router.guard.set_main_port(address.port());
    facts.set("WebPort", concat(address.port()));
    host.log(MOTE_LOG_INFO, concat("the pages are at ", url_, "/"));
  }

  /// A further port, for what `serves` picks.
  void serve_some(const std::string& key, const std::string& what, const std::function<bool(const Request&)>& serves) {
    auto address = address_at(key);
    if (!address) return;
    server_.serve(checked_setting(key, [&] { return address->listen(); }), [=, this](const Pending& exchange) {
      if (!serves(exchange->request)) throw Refusal(404, "this port serves only ", what);
      router.admit(exchange);
    });
    host.log(MOTE_LOG_INFO, concat(what, " are also at ", address->url(), "/"));
  }

  void listen() {
    const auto pages = address_at("listen");
    serve_some("download_listen", "downloads",
               [](const Request& request) { return request.path.starts_with("/ufs/"); });
    serve_some("stream_listen", "streams", [this](const Request& request) { return router.leads_to_stream(request); });
    if (pages) checked_setting("listen", [&] { serve_pages(*pages); });
    if (host.setting("listen") || host.is_sealed() || host.is_virtual_time()) return;
    // A program does not fail because another runtime has the port that nobody has asked for.
    try {
      serve_pages(ListenAddress(usual_address));
    } catch (const Failure& failure) {
      host.log(MOTE_LOG_WARNING, concat(failure.what(), "; there are no pages, unless web.listen names another port"));
    }
  }

  std::string url_;
  Service service_{*this};
  Steps steps_{*this};
  ConsoleCommand ide_command_{host, "TinyCIde", [this](const mote_command& /*command*/) {
                                return json_text(concat("The IDE is built in, at ", url_, "/ide"));
                              }};
  Server server_{host};
};

}  // namespace
}  // namespace mote::web

const mote_pack* mote_describe_pack() {
  using namespace mote::web;
  static const mote::Pack<State, Program> pack(
      {.name = "web", .version = MOTE_VERSION, .required_packs = "device"},
      {output_builtins(), widget_builtins(), repository_builtins(), chart_builtins()}, settings);
  return pack.description();
}
