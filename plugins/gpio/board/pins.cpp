#include "board/pins.hpp"

#include "settings.hpp"

namespace mote::gpio {
namespace {

Safe parse_safe(std::string_view word) {
  if (word == "low") return Safe::low;
  if (word == "high") return Safe::high;
  return word == "keep" ? Safe::keep : Safe::input;
}

}  // namespace

Pins::Pins(Host host, Backend& backend)
    : host_(host), backend_(backend), default_safe_(parse_safe(*host.setting("safe.default"))) {
  for (Pin& pin : pins_) pin.safe = default_safe_;
  for (const auto& [number, word] : settings_by_pin(host, "safe", "default")) pins_[number].safe = parse_safe(word);
  // A relay that is on when low must not click when its pin becomes an output.
  for (Pin& pin : pins_) pin.level = pin.safe == Safe::high;
}

Pins::~Pins() {
  for (int number = 0; number < pin_count; ++number) release(number);
}

void Pins::refuse_number(int number) { fail("there is no pin ", number, "; pins go from 0 to ", pin_count - 1); }

bool Pins::is_free_for(const Owner& owner, int number) const {
  if (number < 0 || number >= pin_count) return false;
  const Pin& pin = pins_[number];
  return pin.owner != nullptr ? pin.owner == &owner : pin.line != nullptr || backend_.is_usable(number);
}

void Pins::check_free_for(const Owner& owner, int number) const {
  const Owner* holder = at(number).owner;
  if (holder == nullptr || holder == &owner) return;
  fail("pin ", number, " is held by ", holder->name, "; use another pin, or ",
       holder->evict && !owner.evict ? "take it with gpioInit" : "stop that one first");
}

void Pins::reserve(const Owner& owner, int number) {
  check_free_for(owner, number);
  pins_[number].owner = &owner;
}

void Pins::unreserve(const Owner& owner, int number) {
  if (at(number).owner == &owner && at(number).mode == MOTE_PIN_RESERVED) release(number);
}

Pins::Pin& Pins::open(int number) {
  check(number);
  Pin& pin = pins_[number];
  if (!pin.line) pin.line = backend_.open_line(number);
  return pin;
}

const std::shared_ptr<Line>& Pins::configure(const Owner& owner, int number, mote_pin_mode mode,
                                             std::optional<bool> level) {
  check_free_for(owner, number);
  Pin& pin = open(number);
  pin.line->configure(mode, level.value_or(pin.level));
  pin.owner = &owner;
  pin.mode = mode;
  pin.level = level.value_or(pin.level);
  pin.duty.reset();
  return pin.line;
}

void Pins::write(const Owner& owner, int number, bool level) {
  check(number);
  Pin& pin = pins_[number];
  if (pin.owner != &owner || pin.mode == MOTE_PIN_RESERVED) {
    configure(owner, number, MOTE_PIN_OUTPUT, level);
    return;
  }
  if (pin.is_output()) pin.line->write(level);
  pin.level = level;
  pin.duty.reset();
}

void Pins::write_duty(const Owner& owner, int number, double duty) {
  check_free_for(owner, number);
  Pin& pin = open(number);
  pin.line->write_duty(duty);
  pin.owner = &owner;
  pin.mode = MOTE_PIN_OUTPUT;
  pin.duty = duty;
}

bool Pins::read(int number) { return open(number).line->read(); }

void Pins::release(int number) {
  Pin& pin = pins_[number];
  const Safe state = pin.is_output() ? pin.safe : (pin.mode == MOTE_PIN_RESERVED ? Safe::keep : Safe::input);
  if (pin.line) host_.guard([&] { pin.line->release(state); });
  pin = {.level = pin.safe == Safe::keep ? pin.level : pin.safe == Safe::high, .safe = pin.safe};
}

void Pins::release_all(const Owner& owner) {
  for (int number = 0; number < pin_count; ++number) {
    if (pins_[number].owner == &owner) release(number);
  }
}

void Pins::close_unowned() {
  for (int number = 0; number < pin_count; ++number) {
    if (pins_[number].owner == nullptr) release(number);
  }
}

}  // namespace mote::gpio
