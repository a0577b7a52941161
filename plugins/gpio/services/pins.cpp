#include <algorithm>

#include "services/services.hpp"

namespace mote::gpio {
namespace {

/// Calls the action with the board, the claim's owner and its pin. False, with the reason logged, if that fails.
template <class Action>
bool with_pin(void* self, mote_id id, const Action& action) {
  Services& services = Services::of(self);
  return services.board.host.guard([&] {
    const Claim& claim = services.find(id, &Claim::pin);
    action(services.board, claim.owner, *claim.pin);
  });
}

mote_id claim(void* self, const char* pack, std::int32_t pin, std::uint32_t mode, bool level) {
  Services& services = Services::of(self);
  return services.add(pack, [&](mote_id id, Claim& made) {
    if (mode > MOTE_PIN_OPEN_DRAIN) fail("there is no pin mode ", mode);
    made.owner.evict = [&services, id] { services.end(id); };
    services.board.pins.reserve(made.owner, pin);
    made.pin = pin;
    if (mode != MOTE_PIN_RESERVED)
      services.board.pins.configure(made.owner, pin, static_cast<mote_pin_mode>(mode), level);
  });
}

std::int32_t read(void* self, mote_id id) {
  std::int32_t level = -1;
  with_pin(self, id, [&](Board& board, const Owner& /*owner*/, int pin) { level = board.pins.read(pin) ? 1 : 0; });
  return level;
}

bool write(void* self, mote_id id, bool level) {
  return with_pin(self, id, [&](Board& board, const Owner& owner, int pin) { board.pins.write(owner, pin, level); });
}

bool write_duty(void* self, mote_id id, double duty) {
  return with_pin(self, id, [&](Board& board, const Owner& owner, int pin) {
    board.pins.write_duty(owner, pin, duty > 0 ? std::min(duty, 1.0) : 0);
  });
}

bool watch(void* self, mote_id id, mote_edge_action action, void* user) {
  return with_pin(self, id, [&](Board& board, const Owner& /*owner*/, int number) {
    const Pins::Pin& pin = board.pins.at(number);
    if (pin.mode == MOTE_PIN_RESERVED || pin.is_output()) fail("pin ", number, " is no input, so it cannot be watched");
    pin.line->watch(
        [=](bool level, Duration time) { Services::of(self).notify(id, [=] { action(user, level, time.count()); }); });
  });
}

bool read_analog(void* self, mote_id id, mote_analog_action done, void* user) {
  return with_pin(self, id, [&](Board& board, const Owner& /*owner*/, int pin) {
    AnalogInput& converter = board.backend->analog_input(pin);
    start_work(
        converter, [&converter] { return concat(converter.read()); },
        [=, &board](const Outcome& outcome) {
          if (!outcome.reply) board.host.log(MOTE_LOG_ERROR, outcome.problem);
          Services::of(self).notify(id, [=] { done(user, std::stoi(outcome.reply.value_or("-1"))); });
        });
  });
}

std::int32_t next_free(void* self, std::int32_t first) {
  const Board& board = Services::of(self).board;
  const Owner nobody;
  for (int pin = std::max(first, 0); pin < pin_count; ++pin) {
    const bool has_port = board.ports.targets().contains(pin) && board.pins.at(pin).owner == nullptr;
    if (has_port || board.pins.is_free_for(nobody, pin)) return pin;
  }
  return -1;
}

}  // namespace

mote_pins pins_table(Services& services) {
  const auto release = [](void* self, mote_id id) { Services::of(self).end(id); };
  return {sizeof(mote_pins), &services, claim, release, read, write, write_duty, watch, read_analog, next_free};
}

}  // namespace mote::gpio
