#include "panel.hpp"

namespace mote::display {
namespace {

constexpr Duration frame_time = std::chrono::microseconds(16'000);
constexpr int usual_width = 480;
constexpr int usual_height = 320;

int size_setting(Host host, const char* key, int usual) {
  return host.setting(key) ? static_cast<int>(host.integer_setting(key)) : usual;
}

}  // namespace

Panel::Panel(Host host)
    : host_(host),
      rotation_(static_cast<int>(host.integer_setting("rotation") / 90)),
      timer_(host, [this] { catch_up(); }) {
  resize(size_setting(host, "width", usual_width), size_setting(host, "height", usual_height));
}

Surface& Panel::frame() {
  request_frame();
  return frame_;
}

void Panel::request_frame() {
  if (!std::exchange(is_frame_due_, true)) timer_.start(host_.now() + frame_time);
}

void Panel::let_listeners_draw() {
  timer_.stop();
  is_frame_due_ = false;
  const auto images = std::exchange(changed_images_, {});
  for (const auto& [id, listener] : std::map(listeners_)) {
    for (const auto& [slot, number] : images) {
      if (listener.image_changed != nullptr) listener.image_changed(listener.user, slot, number);
    }
    if (listener.draw != nullptr) listener.draw(listener.user);
  }
}

void Panel::catch_up() {
  if (is_frame_due_) is_automatic_ ? show() : let_listeners_draw();
}

void Panel::show() {
  let_listeners_draw();
  const Damage damage = std::exchange(frame_.damage, {});
  for (const Box& box : damage.boxes()) shown_.copy(frame_, box, {box.x, box.y});
  if (!damage.boxes().empty()) tell(damage);
}

void Panel::tell(const Damage& damage) {
  ++version_;
  for (Observer* observer : observers_) observer->show(damage);
}

void Panel::show_automatically(bool is_automatic) {
  catch_up();
  is_automatic_ = is_automatic;
  request_frame();
}

void Panel::rebuild(int width, int height) {
  frame_ = shown_ = Surface(width, height);
  Damage all;
  all.add(frame_.bounds());
  tell(all);
  for (const auto& [id, listener] : std::map(listeners_)) {
    if (listener.resize != nullptr) listener.resize(listener.user);
  }
}

void Panel::resize(int width, int height) {
  if (rotation_ % 2 == 1) std::swap(width, height);
  if (width == frame_.width() && height == frame_.height()) return;
  const Surface drawn = frame_;
  rebuild(width, height);
  if (drawn.width() > 0) frame().copy(drawn, drawn.bounds(), {});
}

void Panel::rotate(int quarters) {
  const int change = quarters - std::exchange(rotation_, quarters);
  if (change != 0)
    change % 2 == 0 ? rebuild(frame_.width(), frame_.height()) : rebuild(frame_.height(), frame_.width());
}

void Panel::switch_on(bool is_on) {
  if (std::exchange(is_on_, is_on) != is_on) tell({});
}

void Panel::dim(int brightness) {
  brightness = std::clamp(brightness, 0, full_brightness);
  if (std::exchange(brightness_, brightness) != brightness) tell({});
}

void Panel::touch(Finger finger) {
  if (!finger.is_down && !finger_.is_down) return;
  finger.place = {std::clamp<Length>(finger.place.x, 0, frame_.width() - 1),
                  std::clamp<Length>(finger.place.y, 0, frame_.height() - 1)};
  finger_ = finger;
  for (Observer* observer : observers_) observer->touch(finger);
  for (const auto& [id, listener] : std::map(listeners_)) {
    if (listener.touch == nullptr) continue;
    listener.touch(listener.user, finger.is_down, static_cast<std::int32_t>(finger.place.x),
                   static_cast<std::int32_t>(finger.place.y));
  }
}

void Panel::note_image(mote_slot* slot, std::int32_t number) {
  if (!listeners_.empty() && changed_images_.emplace(slot, number).second) request_frame();
}

void Panel::forget_images(const mote_slot* slot) {
  std::erase_if(changed_images_, [slot](const auto& image) { return image.first == slot; });
}

}  // namespace mote::display
