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
  PanelStage(Display& display, Program* program)
      : host_(display.host), panel_(display.panel), buttons_(display.buttons), program_(program) {}

  Surface& surface() override { return program_ != nullptr ? program_->target() : panel_.frame(); }
  void rotate(int quarters) override { panel_.rotate(quarters); }
  void switch_on(bool is_on) override { panel_.switch_on(is_on); }
  void show() override { panel_.show(); }
  void show_automatically(bool is_automatic) override { panel_.show_automatically(is_automatic); }
  std::chrono::local_seconds now() override { return local_time(host_); }
  Graph::Time elapsed() override { return host_.now(); }

  void add_button(std::int32_t number, const ButtonOrder& order) override {
    constexpr std::array kinds{Button::Kind::power, Button::Kind::toggle, Button::Kind::push, Button::Kind::slider};
    Button button{kinds.at(static_cast<std::size_t>(order.kind)), order.box, order.outline, order.fill, order.ink};
    button.label = characters_of(order.label);
    button.lettering = {0, static_cast<int>(std::clamp<Length>(order.size, 1, largest_scale))};
    button.segments = order.size;
    (program_ != nullptr ? program_->buttons : buttons_).add(number, std::move(button));
  }

  void set_button(std::int32_t number, std::int32_t value) override {
    (program_ != nullptr ? program_->buttons_with(number) : buttons_).set(number, value);
  }

  Bitmap load(const std::string& path) override {
    constexpr int most_pictures = 16;
    if (++pictures_ > most_pictures) fail("one DisplayText shows at most ", most_pictures, " pictures");
    return load_picture(host_, program_ != nullptr ? program_->slot.handle() : nullptr, path);
  }

 private:
  Host host_;
  Panel& panel_;
  Buttons& buttons_;
  Program* program_;
  int pictures_ = 0;
};

}  // namespace

void Display::run_text(std::string_view text, Program* program) {
  PanelStage stage(*this, program);
  try {
    run_display_text(text, pen, stage);
  } catch (const Failure&) {
    schedule_graphs();
    throw;
  }
  schedule_graphs();
}

void Display::tell_of_button(std::int32_t number, std::int32_t value) const {
  for (const auto& [slot, program] : programs) program->tell_of_button(number, value);
}

void Display::advance_graphs() {
  for (auto& [number, graph] : pen.graphs) graph.advance(host.now());
  pen.draw_graphs(panel.frame());
  schedule_graphs();
}

void Display::schedule_graphs() {
  Duration due = Duration::max();
  for (const auto& [number, graph] : pen.graphs) due = std::min(due, graph.next_column().value_or(due));
  due != Duration::max() ? graph_timer_.start(due) : graph_timer_.stop();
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
