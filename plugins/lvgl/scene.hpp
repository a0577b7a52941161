// One program's objects, screens and events.
#pragma once

#include <deque>
#include <functional>

#include "paint.hpp"

namespace mote::lvgl {

/// With LVGL 9's numbers.
enum class EventCode {
  all = 0,
  pressed = 1,
  pressing = 2,
  press_lost = 3,
  short_clicked = 4,
  long_pressed = 8,
  long_pressed_repeat = 9,
  clicked = 10,
  released = 11,
  value_changed = 35,
};

struct Event {
  Handle object = 0;
  EventCode code = EventCode::all;
};

/// How one screen gives way to another.
struct Transition {
  Point direction;  // of the movement; none for a fade
  bool moves_old = false;
  bool moves_new = false;

  /// Takes LVGL's number. Nothing for a change at once.
  static std::optional<Transition> decode(std::int32_t number);
};

class Scene {
 public:
  /// `wake` is called whenever there is something new to draw.
  Scene(Damage& damage, std::function<void()> wake);

  /// Null if there is none. 0 is the screen that is shown.
  Widget* find(Handle handle);
  [[nodiscard]] Widget& shown() const { return *shown_; }
  [[nodiscard]] std::map<Handle, Widget>& widgets() { return widgets_; }

  /// These throw a Failure at a limit. A screen has no parent.
  Widget& create(Kind kind, Widget* parent, Point screen);
  Handle next_handle();
  void remove(Widget& widget);
  void show(Widget& screen, std::optional<Transition> transition, Motion motion);

  void mark_changed(Widget& widget);
  /// Programs set the same values over and over, which must cost no frame.
  template <class Value>
  void change(Widget& widget, Value& member, std::type_identity_t<Value> value) {
    if (member == value) return;
    member = std::move(value);
    mark_changed(widget);
  }
  /// Returns whether the value is a new one.
  bool set_value(Widget& widget, std::int32_t value, Motion motion = {});

  void report(const Widget& widget, EventCode code);
  bool take_event();
  [[nodiscard]] Event event() const { return event_; }

  /// Brings animations up to that time. Returns whether any goes on.
  bool animate(Time now);
  void lay_out(Point size, Font& font);
  void paint(const Patch& patch) const;
  [[nodiscard]] bool is_in_transition() const { return leaving_ != nullptr; }

 private:
  void erase(Widget& widget);

  Damage& damage_;
  std::function<void()> wake_;
  /// The first screen has the key 0. A handle is never given out twice.
  std::map<Handle, Widget> widgets_;
  Handle last_handle_ = 0;
  Widget* shown_;
  Widget* leaving_ = nullptr;
  Transition transition_;
  Motion motion_;
  double progress_ = 1;
  std::deque<Event> events_;
  Event event_;
};

}  // namespace mote::lvgl
