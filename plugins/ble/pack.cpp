#include "builtins/builtins.hpp"
#include "linux/bluez.hpp"
#include "mote/cpp/assets.hpp"
#include "mote/cpp/commands.hpp"
#include "mote/cpp/routes.hpp"
#include "sim/steps.hpp"

namespace mote::ble {
namespace {

constexpr auto settings = std::array{
    choice("backend", "sim|linux", "sim", "A simulated radio, or BlueZ."),
    setting("adapter", MOTE_SETTING_TEXT, "hci0", "As `/sys/class/bluetooth` lists it."),
    setting("queue", MOTE_SETTING_INTEGER, "1024", "The advertisements that wait for each program.", 1, 100'000),
    setting("timeout", MOTE_SETTING_DURATION, "30s",
            "For connecting, for each request, and for a transaction's notification.", 1000, 3'600'000'000),
};

void add_item(std::string& list, const JsonObject& item) { list += concat(list.empty() ? "" : ",", item.text()); }
const char* truth(bool holds) { return holds ? "true" : "false"; }

JsonObject description_of(const Server& server, bool has_central) {
  std::string attributes;
  for (const Server::Attribute& each : server.attributes)
    add_item(attributes, JsonObject()
                             .add_text("Uuid", each.uuid.short_text())
                             .add_text("Properties", letters_of(each.properties))
                             .add_text("Value", scenario::hex_bytes(each.value)));
  return JsonObject()
      .add_text("Name", server.name)
      .add("Connected", truth(has_central))
      .add("Characteristics", "[" + attributes + "]");
}

class State : public Station {
 public:
  explicit State(Host table) : Station(table) {
    const bool is_real = host.setting("backend") == "linux" && !host.is_sealed();
    auto air = is_real ? nullptr : std::make_unique<Air>(host);
    offer_steps(words_, air.get());
    radio = is_real ? std::unique_ptr<Radio>(std::make_unique<Bluez>(host)) : std::move(air);
    routes_.follow();
  }

  void services_changed() override { routes_.follow(); }

 private:
  [[nodiscard]] std::string status() const {
    std::string devices;
    for (const Radio::Neighbour& each : radio->neighbours()) {
      add_item(devices, JsonObject()
                            .add_text("Address", each.address.text())
                            .add_text("Name", each.name)
                            .add_number("RSSI", each.rssi)
                            .add_text("Manufacturer", scenario::hex_bytes(each.manufacturer))
                            .add("Connected", truth(each.is_connected)));
    }
    std::string servers;
    for (const Program* program : programs) {
      if (program->server && program->publication)
        add_item(servers, description_of(*program->server, program->publication->has_central()));
    }
    const bool is_scanning =
        std::ranges::any_of(programs, [](const Program* program) { return program->scan != nullptr; });
    return JsonObject()
        .add_text("Problem", radio->problem())
        .add("Scanning", truth(is_scanning))
        .add_number("Received", received)
        .add_number("Dropped", dropped)
        .add("Devices", "[" + devices + "]")
        .add("Servers", "[" + servers + "]")
        .text();
  }

  void add_routes() {
    routes_.add("/ble", [this](const mote_web_request& request) {
      routes_.respond(request.id, 200, "text/html; charset=utf-8", asset_named("radio.html"));
    });
    routes_.add("/ble/radio.js", [this](const mote_web_request& request) {
      routes_.respond(request.id, 200, "text/javascript", asset_named("radio.js"));
    });
    routes_.add("/ble/status", [this](const mote_web_request& request) {
      routes_.respond(request.id, 200, "application/json", status());
    });
    routes_.add_panel("Bluetooth", "/ble");
  }

  scenario::Words words_{host};
  ConsoleCommand command_{host, "Ble", [this](const mote_command& /*command*/) { return status(); }};
  Routes routes_{host, [this] { add_routes(); }};
};

}  // namespace
}  // namespace mote::ble

const mote_pack* mote_describe_pack() {
  using namespace mote::ble;
  static const mote::Pack<State, Program> pack({.name = "ble", .version = MOTE_VERSION},
                                               {central_builtins(), peripheral_builtins(), classic_builtins()},
                                               settings);
  return pack.description();
}
