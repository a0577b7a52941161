// Routes and panels of other packs: mote/services/routes.h.
#pragma once

#include "mote/services/routes.h"
#include "site/site.hpp"

namespace mote::web {

class Service {
 public:
  explicit Service(Site& site);

 private:
  static Service& of(void* self) { return *static_cast<Service*>(self); }
  static mote_id add(void* self, const char* path, std::uint32_t flags, mote_route_handler handler,
                     void* user) noexcept;
  static mote_id add_panel(void* self, const char* title, const char* path) noexcept;
  static mote_id add_html(void* self, const char* html) noexcept;
  static void remove(void* self, mote_id added) noexcept;
  static const char* argument(void* self, mote_id request, const char* name) noexcept;
  static void respond(void* self, mote_id request, std::uint32_t status, const char* type, const char* bytes,
                      std::size_t count) noexcept;
  static bool stream(void* self, mote_id request, const char* type, const char* bytes, std::size_t count) noexcept;
  static bool send(void* self, mote_call* call, const char* bytes, std::size_t count) noexcept;

  Site& site_;
  mote_id last_id_ = 0;
  std::map<mote_id, mote_id> routes_;  // the router's names for them
  std::map<mote_id, Pending> requests_;
  std::map<mote_id, std::shared_ptr<Feed>> feeds_;
  mote_routes table_{sizeof table_, this, add, add_panel, add_html, remove, argument, respond, stream, send};
};

}  // namespace mote::web
