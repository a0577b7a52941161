// Keeps a real screen and its backlight up to date. A panel on SPI takes tens of milliseconds for a frame, so a thread
// sends them, and what is drawn meanwhile makes up the next. A screen that is missing is reported once, and opened when
// it is there.
#pragma once

#include "linux/screen.hpp"
#include "linux/touch.hpp"
#include "mote/cpp/worker.hpp"

namespace mote::display {

class Hardware : public Panel::Observer {
 public:
  Hardware(Host host, Panel& shown);
  ~Hardware() override;

  void show(const Damage& damage) override;

 private:
  /// What the thread works on. The loop touches it only while there is no job.
  struct Far {
    std::unique_ptr<Screen> screen;
    Surface picture;  // as the panel is built
    bool is_on = false;
    std::string problem;
    std::string backlight_problem;
    int light = -1;
  };

  void open();
  void adopt();
  void send();
  /// Copies what is new for the thread, and gives its job.
  Worker::Action prepare();
  void conclude();

  Host host_;
  std::string path_ = host_.setting("device").value_or("");
  int wanted_width_ = static_cast<int>(host_.integer_setting("width"));
  int wanted_height_ = static_cast<int>(host_.integer_setting("height"));
  bool has_complained_ = false;
  bool has_warned_of_backlight_ = false;
  Far far_;
  bool is_busy_ = false;
  bool is_adopted_ = false;  // the panel has the screen's size
  bool is_behind_ = false;
  Damage unsent_;
  std::optional<TouchDevice> touch_;
  Timer retry_{host_, [this] {
                 is_busy_ = true;
                 worker_->run([this] { open(); }, [this] { adopt(); });
               }};
  std::optional<Worker> worker_{std::in_place, host_};
};

}  // namespace mote::display
