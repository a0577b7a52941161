#include "service.hpp"

#include "programs/program.hpp"

namespace mote::web {

Service::Service(Site& site) : site_(site) {
  site.host.offer_service(MOTE_ROUTES_SERVICE, MOTE_ROUTES_VERSION, &table_);
}

mote_id Service::add(void* self, const char* path, std::uint32_t flags, mote_route_handler handler,
                     void* user) noexcept {
  Service& service = of(self);
  const auto handle = [&service, handler, user](const Pending& exchange) {
    std::erase_if(service.requests_, [](const auto& entry) { return !entry.second->is_open(); });
    const Request& request = (service.requests_[++service.last_id_] = exchange)->request;
    const mote_web_request view{sizeof view,          service.last_id_,    request.method.c_str(),
                                request.path.c_str(), request.body.data(), request.body.size()};
    handler(user, &view);
  };
  const Access access = (flags & MOTE_ROUTE_ENDPOINT) != 0 ? Access::endpoint : Access::action;
  const Route wanted{.path = path, .access = access, .handle = handle, .is_stream = (flags & MOTE_ROUTE_STREAM) != 0};
  const mote_id route = *path == '/' ? service.site_.router.add(wanted) : 0;
  return route != 0 ? service.routes_.emplace(++service.last_id_, route).first->first : 0;
}

mote_id Service::add_panel(void* self, const char* title, const char* path) noexcept {
  return of(self).site_.panels.emplace(++of(self).last_id_, Panel{title, path}).first->first;
}

mote_id Service::add_html(void* self, const char* html) noexcept {
  ++of(self).site_.generation;
  return of(self).site_.additions.emplace(++of(self).last_id_, html).first->first;
}

void Service::remove(void* self, mote_id added) noexcept {
  of(self).site_.generation += static_cast<std::int64_t>(of(self).site_.additions.erase(added));
  of(self).site_.panels.erase(added);
  if (const auto route = of(self).routes_.extract(added)) of(self).site_.router.remove(route.mapped());
}

const char* Service::argument(void* self, mote_id request, const char* name) noexcept {
  const auto found = of(self).requests_.find(request);
  const std::string* value = found != of(self).requests_.end() ? found->second->request.find(name) : nullptr;
  return value != nullptr ? value->c_str() : nullptr;
}

void Service::respond(void* self, mote_id request, std::uint32_t status, const char* type, const char* bytes,
                      std::size_t count) noexcept {
  if (const auto found = of(self).requests_.extract(request))
    found.mapped()->respond({static_cast<int>(status), type, {bytes, bytes + count}});
  if (const auto found = of(self).feeds_.extract(request); found && found.mapped()->wake) {
    found.mapped()->has_ended = true;
    found.mapped()->wake();
  }
}

bool Service::stream(void* self, mote_id request, const char* type, const char* bytes, std::size_t count) noexcept {
  auto& feeds = of(self).feeds_;
  if (const auto found = of(self).requests_.extract(request))
    found.mapped()->respond({.type = type, .feed = feeds[request] = std::make_shared<Feed>()});
  std::erase_if(feeds, [](const auto& entry) { return !entry.second->wake; });
  if (!feeds.contains(request)) return false;
  feeds[request]->next.assign(bytes, count);
  feeds[request]->wake();
  return true;
}

bool Service::send(void* self, mote_call* call, const char* bytes, std::size_t count) noexcept {
  const std::string_view piece(bytes, count);
  for (const auto& [number, program] : of(self).site_.programs) {
    Rendering* rendering = program->slot.handle() == call->slot ? program->find_rendering(Call(call)) : nullptr;
    if (rendering == nullptr) continue;
    if (rendering == program->endpoints.rendering_for(Call(call)) && rendering->position() == 0)
      rendering->is_raw = piece.starts_with("HTTP/");
    return attempt(Call(call), 0, [&] { return rendering->send(piece), 1; }) != 0;
  }
  return false;
}

}  // namespace mote::web
