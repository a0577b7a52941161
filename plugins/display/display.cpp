#include "display.hpp"

#include <sstream>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/timestamp.hpp"
#include "pictures.hpp"
#include "program.hpp"

namespace mote::display {
namespace {

class PanelStage final : public Stage {
 public:
  PanelStage(Display& display, Program* program) : host_(display.host), panel_(display.panel), program_(program) {}

  Surface& surface() override { return program_ != nullptr ? program_->target() : panel_.frame(); }
  void rotate(int quarters) override { panel_.rotate(quarters); }
  void switch_on(bool is_on) override { panel_.switch_on(is_on); }
  void show() override { panel_.show(); }
  void show_automatically(bool is_automatic) override { panel_.show_automatically(is_automatic); }
  std::chrono::local_seconds now() override { return local_time(host_); }

  Bitmap load(const std::string& path) override {
    constexpr int most_pictures = 16;
    if (++pictures_ > most_pictures) fail("one DisplayText shows at most ", most_pictures, " pictures");
    return load_picture(host_, program_ != nullptr ? program_->slot.handle() : nullptr, path);
  }

 private:
  Host host_;
  Panel& panel_;
  Program* program_;
  int pictures_ = 0;
};

}  // namespace

void Display::run_text(std::string_view text, Program* program) {
  PanelStage stage(*this, program);
  run_display_text(text, pen, stage);
}

std::function<void(Panel&)> parse_gesture(const std::string& text) {
  const auto lift = [](Panel& panel) { panel.touch({false, panel.finger().place, panel.finger().raw}); };
  if (text == "up") return lift;
  const bool stays = text.starts_with("down ");
  std::istringstream words(text.substr(stays ? 5 : 0));
  Point place;
  char comma = 0;
  if (!(words >> place.x >> comma >> place.y) || comma != ',' || words >> comma)
    fail("a touch is X,Y or down X,Y or up");
  return [=](Panel& panel) {
    if (!panel.shown().bounds().contains(place))
      fail(place.x, ",", place.y, " is outside the screen, which is ", panel.shown().width(), " by ",
           panel.shown().height());
    panel.touch({true, place, place});
    if (!stays) lift(panel);
  };
}

}  // namespace mote::display
