#include "program.hpp"

#include "mote/cpp/arrays.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::display {

Program::Program(const Slot& handle, Display& shared)
    : slot(handle), display(shared), images_(shared.host.integer_setting("images")) {
  // A program that is alone finds the pen as after a boot. Graphs stay, for it may ask to keep one.
  if (display.programs.empty()) {
    Pen fresh;
    fresh.graphs = std::move(display.pen.graphs);
    display.pen = std::move(fresh);
    display.panel.show_automatically(true);
  }
  display.programs[slot.handle()] = this;
}

Program::~Program() {
  display.panel.catch_up();
  display.panel.forget_images(slot.handle());
  display.programs.erase(slot.handle());
}

Surface& Program::target() { return canvas ? change_image(*canvas) : display.panel.frame(); }

Buttons& Program::buttons_with(std::int32_t number) { return buttons.value(number) >= 0 ? buttons : display.buttons; }

void Program::tell_of_button(std::int32_t number, std::int32_t value) const {
  const std::array arguments{make_value(number), make_value(value)};
  if (const auto function = slot.find_function("TouchButton")) slot.fire(*function, MOTE_FIRE_EVENT, arguments);
}

Image* Program::find_image(std::int32_t number) {
  return number >= 0 && number < std::ssize(images_) && images_[number] ? &*images_[number] : nullptr;
}

Image& Program::image(std::int32_t number) {
  if (Image* found = find_image(number)) return *found;
  fail("there is no image in slot ", number);
}

Surface& Program::change_image(std::int32_t number) {
  Surface& surface = image(number).surface;
  display.panel.note_image(slot.handle(), number);
  return surface;
}

std::int32_t Program::add_image(Image image) {
  auto place = std::ranges::find_if(images_, [](const auto& other) { return !other; });
  // The reference's own example stamps picture after picture, and frees none.
  if (place == images_.end())
    place = std::ranges::find_if(images_, [](const auto& other) { return other->origin == Image::Origin::returned; });
  if (place == images_.end())
    fail("all ", images_.size(), " image slots are in use; free one with dspFreeImage, or raise display.images");
  *place = std::move(image);
  const auto number = static_cast<std::int32_t>(place - images_.begin());
  display.panel.note_image(slot.handle(), number);
  return number;
}

void Program::free_image(std::int32_t number) {
  if (find_image(number) == nullptr) return;
  if (canvas == number) canvas.reset();
  images_[number].reset();
  display.panel.note_image(slot.handle(), number);
}

}  // namespace mote::display
