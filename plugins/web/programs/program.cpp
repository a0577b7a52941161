#include "programs/program.hpp"

#include "mote/services/files.h"
#include "programs/endpoint.hpp"

namespace mote::web {

Program::~Program() {
  for (const auto& [handler, route] : routes_) site.router.remove(route);
  if (!number_) return;
  site.programs.erase(*number_);
  ++site.generation;
}

void Program::ready() {
  number_ = site.status_of(slot.handle()).number;
  site.programs[*number_] = this;
  ++site.generation;
}

Rendering* Program::find_rendering(Call call) {
  for (Callback* callback : {&endpoints, &rows, &widgets, &page, &own_page}) {
    if (Rendering* found = callback->rendering_for(call)) return found;
  }
  return nullptr;
}

Rendering& Program::rendering(Call call) {
  if (Rendering* found = find_rendering(call)) return *found;
  fail("there is no page to send to outside WebCall, WebPage, WebUI and WebOn");
}

const Files& Program::files() const {
  if (site.host.load_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION) == nullptr ||
      site.slots().find_service(slot.handle(), MOTE_FILES_SERVICE, MOTE_FILES_VERSION) == nullptr)
    fail("this needs the pack 'fs', which the manifest does not allow the program");
  return site.files;
}

std::int32_t Program::number_of(const Control& control) const {
  const std::int64_t slot_number = number_ ? *number_ : site.status_of(slot.handle()).number;
  if (slot_number >= INT32_MAX / controls_per_slot) fail("slot ", slot_number, " is too high a one for widgets");
  return static_cast<std::int32_t>(slot_number) * controls_per_slot + control.number;
}

bool Program::tell(const char* callback, std::span<const mote_value> arguments) const {
  const auto function = slot.find_function(callback);
  return function && slot.fire(*function, MOTE_FIRE_EVENT, arguments);
}

void Program::add_endpoint(std::int32_t handler, const std::string& path) {
  constexpr std::int32_t most_handlers = 64;
  if (handler < 1 || handler > most_handlers) fail("the handlers are 1 to ", most_handlers);
  if (!path.starts_with('/')) fail("a path starts with /, which '", path, "' does not");
  if (!endpoints.exists()) fail("the program has no function WebOn to answer at ", path);
  site.router.remove(routes_[handler]);
  const auto handle = [this, handler](const Pending& exchange) { answer(exchange, handler); };
  routes_[handler] = site.router.add({path, Access::endpoint, handle});
  if (routes_[handler] == 0) fail("the path ", path, " is taken, by mote or by another handler");
}

void Program::answer(const Pending& exchange, std::int32_t handler) {
  endpoints.ask({exchange, handler},
                [this](Rendering& rendering, bool is_whole) { finish_response(rendering, is_whole, site); });
}

}  // namespace mote::web
