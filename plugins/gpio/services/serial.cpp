#include "services/services.hpp"

namespace mote::gpio {
namespace {

mote_id open(void* self, const mote_serial_request* request) {
  Services& services = Services::of(self);
  return services.add(request->owner, [&](mote_id id, Claim& made) {
    const auto listener = [&services, id, received = request->received, user = request->user](std::string_view bytes) {
      services.notify(id, [=, copy = std::string(bytes)] {
        if (received != nullptr) received(user, reinterpret_cast<const std::uint8_t*>(copy.data()), copy.size());
      });
    };
    const auto driver =
        request->has_driver_pin ? std::optional(Rs485{request->driver_pin, request->driver_level}) : std::nullopt;
    made.port = services.board.ports.open(made.owner, request->receive_pin, request->transmit_pin, request->format,
                                          listener, driver);
    Link& link = made.port->link();
    link.patience = Duration(request->patience);
    if (request->lost == nullptr) return;
    link.on_lost = [&services, id, lost = std::bind_front(request->lost, request->user)] { services.notify(id, lost); };
  });
}

bool write(void* self, mote_id id, const std::uint8_t* bytes, std::size_t count) {
  Services& services = Services::of(self);
  bool is_taken = false;
  services.board.host.guard([&] {
    Port& port = *services.find(id, &Claim::port).port;
    // That its device is missing has been logged once, which is enough.
    if (!port.link().problem().empty()) return;
    port.write({reinterpret_cast<const char*>(bytes), count});
    is_taken = true;
  });
  return is_taken;
}

bool set_format(void* self, mote_id id, const mote_serial_format* format) {
  Services& services = Services::of(self);
  return is_valid(*format) &&
         services.board.host.guard([&] { services.find(id, &Claim::port).port->link().set_format(*format); });
}

const Link* find_link(void* self, mote_id id) {
  Services& services = Services::of(self);
  const Link* link = nullptr;
  services.board.host.guard([&] { link = &services.find(id, &Claim::port).port->link(); });
  return link;
}

const char* problem(void* self, mote_id id) {
  const Link* link = find_link(self, id);
  return link != nullptr && !link->problem().empty() ? link->problem().c_str() : nullptr;
}

bool is_real(void* self, mote_id id) {
  const Link* link = find_link(self, id);
  return link != nullptr && link->is_real();
}

}  // namespace

mote_serial serial_table(Services& services) {
  const auto close = [](void* self, mote_id id) { Services::of(self).end(id); };
  return {sizeof(mote_serial), &services, open, close, write, set_format, problem, is_real};
}

}  // namespace mote::gpio
