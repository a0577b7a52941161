#include "linux/touch.hpp"

#include <fcntl.h>
#include <sys/ioctl.h>

#include "mote/cpp/failure.hpp"

namespace mote::display {

TouchDevice::TouchDevice(Host host, Panel& panel, std::string path)
    : host_(host), panel_(panel), path_(std::move(path)) {
  open();
}

void TouchDevice::open() {
  device_ = Descriptor(::open(path_.c_str(), O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  if (!device_.is_open())
    return lose(concat(error_text(errno), errno == EACCES ? "; add the user to the group input" : ""));
  for (const bool is_multitouch : {false, true}) {
    is_multitouch_ = is_multitouch;
    axes_ = {};
    synchronise();
    if (axes_[0].maximum <= axes_[0].minimum || axes_[1].maximum <= axes_[1].minimum) continue;
    if (std::exchange(has_complained_, false))
      host_.log(MOTE_LOG_INFO, concat("the touch screen ", path_, " is there"));
    return watch_.start(device_.get(), MOTE_READABLE);
  }
  lose("it reports no positions");
}

void TouchDevice::lose(const std::string& reason) {
  watch_.stop();
  device_ = Descriptor();
  is_down_ = false;
  panel_.touch({false, panel_.finger().place, panel_.finger().raw});
  if (!std::exchange(has_complained_, true))
    host_.log(MOTE_LOG_ERROR, concat("cannot use the touch screen ", path_, ": ", reason));
  retry_.start(host_.now() + std::chrono::seconds(1));
}

void TouchDevice::synchronise() {
  const int first = is_multitouch_ ? ABS_MT_POSITION_X : ABS_X;
  for (int axis = 0; axis < 2; ++axis) ::ioctl(device_.get(), EVIOCGABS(first + axis), &axes_.at(axis));
  std::array<std::uint8_t, KEY_MAX / 8 + 1> keys{};
  ::ioctl(device_.get(), EVIOCGKEY(keys.size()), keys.data());
  is_down_ = (keys[BTN_TOUCH / 8] >> BTN_TOUCH % 8 & 1) != 0;
}

void TouchDevice::read() {
  std::array<input_event, 64> events{};
  const ssize_t count = ::read(device_.get(), events.data(), sizeof events);
  if (count <= 0) return count == 0 || errno != EAGAIN ? lose("it has been unplugged") : void();
  for (const input_event& event : std::span(events).first(count / sizeof(input_event))) take(event);
}

void TouchDevice::take(const input_event& event) {
  const int axis = event.code - (is_multitouch_ ? ABS_MT_POSITION_X : ABS_X);
  if (event.type == EV_SYN && event.code == SYN_DROPPED) is_dropping_ = true;
  if (event.type == EV_SYN && event.code == SYN_REPORT) {
    if (std::exchange(is_dropping_, false)) synchronise();
    report();
  }
  if (event.type == EV_KEY && (event.code == BTN_TOUCH || event.code == BTN_LEFT)) is_down_ = event.value != 0;
  if (event.type != EV_ABS) return;
  if (is_multitouch_ && event.code == ABS_MT_SLOT) finger_ = event.value;
  if (is_multitouch_ && event.code == ABS_MT_TRACKING_ID && finger_ == 0) is_down_ = event.value >= 0;
  if ((axis == 0 || axis == 1) && finger_ == 0) axes_.at(axis).value = event.value;
}

void TouchDevice::report() {
  const Surface& upright = panel_.shown();
  const bool is_sideways = panel_.rotation() % 2 == 1;
  const auto scaled = [&](char name, Length size) {
    const input_absinfo& axis = axes_.at((name == 'y') != swaps_ ? 1 : 0);
    const Length place =
        (Length{axis.value} - axis.minimum) * size / std::max<Length>(Length{axis.maximum} - axis.minimum + 1, 1);
    return mirror_.find(name) != std::string::npos ? size - 1 - place : place;
  };
  const Box on_panel{scaled('x', is_sideways ? upright.height() : upright.width()),
                     scaled('y', is_sideways ? upright.width() : upright.height()), 1, 1};
  const Box place = turned(on_panel, (4 - panel_.rotation()) % 4, upright.width(), upright.height());
  panel_.touch({is_down_, {place.x, place.y}, {axes_[0].value, axes_[1].value}});
}

}  // namespace mote::display
