// A touch screen through evdev. One that is missing is reported once, and opened when it is there.
#pragma once

#include <linux/input.h>

#include <array>

#include "mote/cpp/descriptor.hpp"
#include "panel.hpp"

namespace mote::display {

class TouchDevice {
 public:
  TouchDevice(Host host, Panel& panel, std::string path);

 private:
  void open();
  void lose(const std::string& reason);
  void read();
  void take(const input_event& event);
  /// Asks the device for its state, in place of events that were lost or came before.
  void synchronise();
  void report();

  Host host_;
  Panel& panel_;
  std::string path_;
  std::string mirror_ = host_.setting("touch_mirror").value_or("");
  bool swaps_ = host_.flag_setting("touch_swap");
  bool has_complained_ = false;

  Descriptor device_;
  bool is_multitouch_ = false;  // it has no axes for a single finger
  std::array<input_absinfo, 2> axes_{};
  bool is_down_ = false;
  int finger_ = 0;  // that events are about
  bool is_dropping_ = false;
  Watch watch_{host_, [this](std::uint32_t /*events*/) { read(); }};
  Timer retry_{host_, [this] { open(); }};
};

}  // namespace mote::display
