// What programs draw into, and what is shown of it. Changes are shown together, in frames.
#pragma once

#include <map>
#include <set>

#include "drawing/surface.hpp"
#include "mote/cpp/host.hpp"
#include "mote/services/canvas.h"

namespace mote::display {

inline constexpr int full_brightness = 15;

struct Finger {
  bool is_down = false;
  Point place;
  Point raw;  // as the device has reported it
};

class Panel {
 public:
  /// Follows a panel until it is destroyed. All places are those of the upright picture.
  class Observer {
   public:
    explicit Observer(Panel& observed) : panel(observed) { panel.observers_.push_back(this); }
    Observer(const Observer&) = delete;
    Observer& operator=(const Observer&) = delete;
    virtual ~Observer() { std::erase(panel.observers_, this); }

    /// These parts of `shown` are new. There are none if only the light has changed.
    virtual void show(const Damage& /*damage*/) {}
    virtual void touch(const Finger& /*finger*/) {}

   protected:
    Panel& panel;
  };

  explicit Panel(Host host);

  /// For drawing. It has the next frame come.
  Surface& frame();
  /// The same, for one who asks for that frame itself.
  Surface& quiet_frame() { return frame_; }
  [[nodiscard]] const Surface& shown() const { return shown_; }
  /// Rises with each change of that.
  [[nodiscard]] std::uint64_t version() const { return version_; }

  void show();
  /// Shows at once what the next frame would.
  void catch_up();
  void request_frame();
  void show_automatically(bool is_automatic);

  /// As it is built. What fits of the picture stays, while turning it clears it.
  void resize(int width, int height);
  void rotate(int quarters);
  [[nodiscard]] int rotation() const { return rotation_; }

  void switch_on(bool is_on);
  void dim(int brightness);
  [[nodiscard]] bool is_on() const { return is_on_; }
  [[nodiscard]] int brightness() const { return brightness_; }

  void touch(Finger finger);
  [[nodiscard]] const Finger& finger() const { return finger_; }

  mote_id listen(const mote_canvas_listener& listener) { return listeners_.emplace(++last_id_, listener).first->first; }
  void forget(mote_id listener) { listeners_.erase(listener); }
  void note_image(mote_slot* slot, std::int32_t number);
  void forget_images(const mote_slot* slot);

 private:
  void let_listeners_draw();
  void tell(const Damage& damage);
  void rebuild(int width, int height);

  Host host_;
  int rotation_;
  Surface frame_;
  Surface shown_;
  std::uint64_t version_ = 1;
  bool is_automatic_ = true;
  bool is_on_ = true;
  int brightness_ = full_brightness;
  Finger finger_;

  std::vector<Observer*> observers_;
  mote_id last_id_ = 0;
  std::map<mote_id, mote_canvas_listener> listeners_;
  std::set<std::pair<mote_slot*, std::int32_t>> changed_images_;
  bool is_frame_due_ = false;
  Timer timer_;
};

}  // namespace mote::display
