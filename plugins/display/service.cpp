#include "service.hpp"

#include "pictures.hpp"
#include "program.hpp"

namespace mote::display {
namespace {

Display& display_of(void* self) { return static_cast<Service*>(self)->display; }
mote_surface view_of(Surface& surface) { return {surface.row(0), surface.width(), surface.height()}; }

mote_id listen(void* self, const mote_canvas_listener* listener) noexcept {
  return display_of(self).panel.listen(*listener);
}
void forget(void* self, mote_id listener) noexcept { display_of(self).panel.forget(listener); }
void request_frame(void* self) noexcept { display_of(self).panel.request_frame(); }
mote_surface screen(void* self) noexcept { return view_of(display_of(self).panel.quiet_frame()); }

void damage(void* self, std::int32_t x, std::int32_t y, std::int32_t width, std::int32_t height) noexcept {
  Surface& frame = display_of(self).panel.frame();
  frame.damage.add(Box{x, y, width, height} & frame.bounds());
}

mote_surface image(void* self, mote_slot* slot, std::int32_t number) noexcept {
  const auto& programs = display_of(self).programs;
  Image* found = programs.contains(slot) ? programs.at(slot)->find_image(number) : nullptr;
  return found != nullptr ? view_of(found->surface) : mote_surface{};
}

const char* load(void* self, mote_slot* slot, const char* path, mote_bitmap* bitmap) noexcept {
  auto& service = *static_cast<Service*>(self);
  try {
    const Bitmap& picture = service.last_picture = load_picture(service.display.host, slot, path);
    *bitmap = {picture.pixels.data(), picture.width, picture.height};
    return nullptr;
  } catch (const std::exception& problem) {
    return (service.last_problem = problem.what()).c_str();
  }
}

}  // namespace

Service::Service(Display& shared)
    : display(shared), table{sizeof table, this, listen, forget, request_frame, screen, damage, image, load} {
  display.host.offer_service(MOTE_CANVAS_SERVICE, MOTE_CANVAS_VERSION, &table);
}

}  // namespace mote::display
