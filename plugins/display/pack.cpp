#include "builtins/builtins.hpp"
#include "linux/hardware.hpp"
#include "mirror.hpp"
#include "pictures.hpp"
#include "program.hpp"
#include "service.hpp"
#include "steps.hpp"

namespace mote::display {
namespace {

constexpr auto settings = std::array{
    choice("backend", "sim|linux", "sim", "A simulated panel, or a real one."),
    setting("width", MOTE_SETTING_INTEGER, nullptr,
            "Of the panel as it is built. Without it, a real one's own, or 480.", 1, 8192),
    setting("height", MOTE_SETTING_INTEGER, nullptr, "Likewise, or 320.", 1, 8192),
    choice("rotation", "0|90|180|270", "0", "The degrees by which the picture is turned clockwise."),
    setting("png", MOTE_SETTING_PATH, nullptr, "A file that the screen is written to at the end."),
    setting("images", MOTE_SETTING_INTEGER, "4", "The image slots of each program.", 1, 64),
    setting("device", MOTE_SETTING_PATH, "/dev/dri/card0", "A DRM device, or a frame buffer such as `/dev/fb1`."),
    setting("touch", MOTE_SETTING_PATH, nullptr, "The touch screen's evdev device."),
    setting("touch_swap", MOTE_SETTING_FLAG, "false", "Whether its x and y are the panel's y and x."),
    choice("touch_mirror", "none|x|y|xy", "none", "The panel's axes along which it runs backwards."),
    setting("backlight", MOTE_SETTING_PATH, nullptr, "A folder under `/sys/class/backlight`."),
};

class State : public Display {
 public:
  explicit State(Host table) : Display(table) {
    if (host.setting("backend") == "linux" && !host.is_sealed()) hardware_.emplace(host, panel);
    offer_steps(words_, panel);
    add_commands();
  }

  ~State() override {
    panel.catch_up();
    if (const auto path = host.setting("png")) host.guard([&] { write_png(appearance_of(panel), *path); });
  }

  void services_changed() override { mirror_.follow_server(); }

 private:
  void add_commands() {
    commands_.emplace_back(host, "DisplayText", [this](const mote_command& command) {
      run_text(command.payload);
      return json_text(command.payload);
    });
    commands_.emplace_back(host, "DisplayClear", [this](const mote_command& /*command*/) {
      pen.clear(panel.frame());
      return json_text("Done");
    });
    commands_.emplace_back(host, "DisplayDimmer", [this](const mote_command& command) {
      if (command.has_number && command.number >= 0 && command.number <= 100)
        panel.dim((command.number * full_brightness + 50) / 100);
      return concat((panel.brightness() * 100 + full_brightness / 2) / full_brightness);
    });
    commands_.emplace_back(host, "SimTouch", [this](const mote_command& command) {
      parse_gesture(command.payload)(panel);
      return json_text("Done");
    });
  }

  std::optional<Hardware> hardware_;
  Service service_{*this};
  Mirror mirror_{host, panel};
  scenario::Words words_{host};
  std::list<ConsoleCommand> commands_;
};

}  // namespace
}  // namespace mote::display

const mote_pack* mote_describe_pack() {
  using namespace mote::display;
  static const mote::Pack<State, Program> pack(
      {.name = "display", .version = MOTE_VERSION, .required_packs = "device"},
      {primitive_builtins(), image_builtins(), touch_builtins(), widget_builtins(), colour_builtins()}, settings);
  return pack.description();
}
