#include "board/multiplexer.hpp"

namespace mote::gpio {
namespace {

constexpr std::uint8_t pin_bits = 0x1F;
constexpr std::uint8_t is_command = 0x20;
constexpr std::uint8_t is_high = 0x40;
constexpr std::uint8_t ends_step = 0x80;
// The bits of a command.
constexpr std::uint8_t rests_low_pins = 0x01;
constexpr std::uint8_t rests_high_pins = 0x02;
constexpr std::uint8_t retimes = 0x04;

constexpr Duration shortest_period{20};

}  // namespace

Multiplexer::Multiplexer(Backend& backend, Pins& pins, const Owner& owner, std::string_view outputs, Duration period)
    : period_(period) {
  if (period < shortest_period) fail("the period of fastMux is at least ", shortest_period.count(), " microseconds");
  for (const char output : outputs) {
    const bool level = (output & is_high) != 0;
    outputs_.at(output & pin_bits) = {pins.configure(owner, output & pin_bits, MOTE_PIN_OUTPUT, level), level, level};
  }
  pacer_ = backend.pace(period, [this] { return tick(); });
}

void Multiplexer::load(std::string sequence) {
  const std::lock_guard lock(mutex_);
  sequence_ = std::move(sequence);
  if (position_ >= sequence_.size()) position_ = 0;
}

std::int32_t Multiplexer::position() {
  const std::lock_guard lock(mutex_);
  return static_cast<std::int32_t>(position_);
}

std::string Multiplexer::problem() {
  const std::lock_guard lock(mutex_);
  return problem_;
}

Duration Multiplexer::tick() {
  const std::lock_guard lock(mutex_);
  try {
    for (std::uint8_t instruction = 0; position_ < sequence_.size() && (instruction & ends_step) == 0;) {
      instruction = sequence_[position_++];
      execute(instruction);
    }
  } catch (const Failure& failure) {
    problem_ = failure.what();
    sequence_.clear();
  }
  if (position_ >= sequence_.size()) position_ = 0;
  return period_ * periods_per_step_;
}

void Multiplexer::execute(std::uint8_t instruction) {
  if ((instruction & is_command) == 0) return set(outputs_.at(instruction & pin_bits), (instruction & is_high) != 0);
  for (const bool high : {false, true}) {
    if ((instruction & (high ? rests_high_pins : rests_low_pins)) == 0) continue;
    for (Output& output : outputs_) {
      if (output.rests_high == high) set(output, high);
    }
  }
  // The bit that asks for it is also the lowest of the factor.
  if ((instruction & retimes) != 0) periods_per_step_ = (instruction & pin_bits) / retimes;
}

void Multiplexer::set(Output& output, bool level) {
  if (output.line && std::exchange(output.level, level) != level) output.line->write(level);
}

}  // namespace mote::gpio
