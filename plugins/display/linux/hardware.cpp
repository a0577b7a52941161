#include "linux/hardware.hpp"

#include <fstream>

#include "mote/cpp/failure.hpp"

namespace mote::display {
namespace {

/// Gives the problem, or "".
std::string set_backlight(const std::string& folder, int light) {
  std::int64_t most = 0;
  if (std::ifstream(folder + "/max_brightness") >> most) {
    std::ofstream file(folder + "/brightness");
    if (file << (most * light + full_brightness - 1) / full_brightness << '\n' << std::flush) return "";
  }
  return concat("cannot set the backlight ", folder, ": ", error_text(errno));
}

}  // namespace

Hardware::Hardware(Host host, Panel& shown) : Observer(shown), host_(host) {
  if (host.setting("width").has_value() != host.setting("height").has_value())
    throw BadSetting(host.setting("width") ? "width" : "height",
                     "needs the other of display.width and display.height too");
  // Programs ask for the size as they start, so this once it is waited for.
  open();
  adopt();
  if (const auto path = host.setting("touch")) touch_.emplace(host, panel, *path);
}

Hardware::~Hardware() {
  worker_.reset();
  if (is_adopted_ && is_behind_) prepare()();
}

void Hardware::open() {
  try {
    const auto open_screen = path_.find("/fb") != std::string::npos ? open_fbdev : open_drm;
    far_.screen = open_screen(path_, wanted_width_, wanted_height_);
    far_.screen->switch_on(true);
    far_.is_on = true;
    far_.picture = Surface(far_.screen->width, far_.screen->height);
  } catch (const Failure& failure) {
    far_.problem = failure.what();
  }
}

void Hardware::adopt() {
  is_busy_ = true;
  if (far_.problem.empty()) {
    if (std::exchange(has_complained_, false)) host_.log(MOTE_LOG_INFO, concat("the screen ", path_, " is there"));
    panel.resize(far_.screen->width, far_.screen->height);
    unsent_.add(panel.shown().bounds());
    is_adopted_ = is_behind_ = true;
  }
  conclude();
}

void Hardware::show(const Damage& damage) {
  for (const Box& box : damage.boxes()) unsent_.add(box);
  is_behind_ = true;
  if (!is_busy_ && far_.screen) send();
}

Worker::Action Hardware::prepare() {
  is_behind_ = false;
  const Surface& shown = panel.shown();
  if (panel.is_on() != far_.is_on) unsent_.add(shown.bounds());
  const Damage unsent = std::exchange(unsent_, {});
  if (panel.is_on()) {
    for (const Box& box : unsent.boxes()) turn(shown, box & shown.bounds(), panel.rotation(), far_.picture);
  } else if (far_.is_on) {
    far_.picture.fill(far_.picture.bounds(), 0);
  }
  return [this, is_on = panel.is_on(), light = panel.is_on() ? panel.brightness() : 0,
          backlight = host_.setting("backlight")] {
    if (backlight && std::exchange(far_.light, light) != light)
      far_.backlight_problem = set_backlight(*backlight, light);
    try {
      far_.screen->show(far_.picture, std::exchange(far_.picture.damage, {}));
      if (std::exchange(far_.is_on, is_on) != is_on) far_.screen->switch_on(is_on);
    } catch (const Failure& failure) {
      far_.problem = failure.what();
    }
  };
}

void Hardware::send() {
  is_busy_ = true;
  worker_->run(prepare(), [this] { conclude(); });
}

void Hardware::conclude() {
  is_busy_ = false;
  if (!far_.backlight_problem.empty() && !std::exchange(has_warned_of_backlight_, true))
    host_.log(MOTE_LOG_WARNING, far_.backlight_problem);
  if (far_.problem.empty()) return is_behind_ ? send() : void();
  if (!std::exchange(has_complained_, true))
    host_.log(MOTE_LOG_ERROR, concat("cannot use the screen ", path_, ": ", far_.problem));
  far_ = {};
  is_adopted_ = false;
  retry_.start(host_.now() + std::chrono::seconds(2));
}

}  // namespace mote::display
