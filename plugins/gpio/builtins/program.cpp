#include "builtins/program.hpp"

namespace mote::gpio {
namespace {

constexpr Duration longest_free_bus_time{50'000};

}  // namespace

Program::Program(const Slot& slot, Board& shared)
    : board(shared),
      owner{concat("the program '", slot.name(), "'")},
      has_virtual_time_(slot.host().is_virtual_time()) {}

Program::~Program() {
  multiplexer.reset();
  for (SerialHandle& handle : serial) handle.port.reset();
  board.host.guard([this] { board.release_all(owner); });
  board.pins.close_unowned();
}

std::int32_t Program::transfer(Call call, const Device& device, Duration on_the_wire, Work work, Finish finish) {
  const auto conclude = [finish](Call resumed, const Outcome& outcome) {
    if (!outcome.problem.empty()) resumed.warn(outcome.problem);
    return finish(resumed, outcome.reply);
  };
  std::int32_t result = 0;
  if (device.worker == nullptr) {
    start_work(device, std::move(work), [&](const Outcome& outcome) { result = conclude(call, outcome); });
    board.observers.notify();
    spend(call, on_the_wire);
  } else {
    start_work(device, std::move(work),
               [conclude, suspension = Suspension(call, MOTE_HOLD_SLOT)](const Outcome& outcome) {
                 suspension.resume([&](Call resumed) { return conclude(resumed, outcome); });
               });
  }
  return result;
}

/// A simulated transfer takes no time. But a program that asks a sensor again and again until it is ready must see
/// virtual time move, so transfers in one instant are paid for once they add up.
void Program::spend(Call call, Duration on_the_wire) {
  if (!has_virtual_time_) return;
  if (std::exchange(last_transfer_, board.host.now()) != board.host.now()) unspent_ = {};
  unspent_ += on_the_wire;
  if (unspent_ >= longest_free_bus_time) call.sleep(std::exchange(unspent_, {}), MOTE_HOLD_SLOT);
}

}  // namespace mote::gpio
