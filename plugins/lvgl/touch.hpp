// Turns a finger's way into values and events.
#pragma once

#include "mote/cpp/host.hpp"
#include "scene.hpp"

namespace mote::lvgl {

/// The topmost widget below `root` that takes a touch at that place on the screen, or null.
Widget* widget_at(Widget& root, Point place);

/// One touch of one widget, from the moment the finger comes down.
class Press {
 public:
  Press(Host host, Scene& scene, Widget& widget, Point place);

  [[nodiscard]] const Scene& scene() const { return scene_; }
  void move(Point place);
  void release();

 private:
  /// Null once the finger has slid off, or the program has deleted the widget.
  Widget* target();
  void drag(Widget& widget, Point place, bool may_jump);
  void hold();
  void set_pressed(Widget& widget, bool is_pressed);

  Host host_;
  Scene& scene_;
  std::optional<Handle> handle_;
  bool is_long_ = false;
  Timer timer_;
};

}  // namespace mote::lvgl
