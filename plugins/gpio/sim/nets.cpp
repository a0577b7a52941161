#include "sim/nets.hpp"

#include <bit>
#include <cmath>

#include "notation.hpp"
#include "settings.hpp"
#include "sim/trace.hpp"

namespace mote::gpio {
namespace {

/// What acts on a net, as bits in the order of their strength. Low wins among equals, but a pull-up over a pull-down.
enum Force : unsigned {
  pulled_up = 1 << 0,
  held_high = 1 << 1,
  held_low = 1 << 2,
  driven_high = 1 << 3,
  driven_low = 1 << 4,
};

unsigned force_of(mote_pin_mode mode, bool level) {
  if (mode < MOTE_PIN_OUTPUT) return mode == MOTE_PIN_PULL_UP ? pulled_up : 0U;
  if (!level) return driven_low;
  return mode == MOTE_PIN_OUTPUT ? driven_high : 0U;
}

unsigned force_of(Outside outside) {
  constexpr std::array<unsigned, 5> forces{0, held_low, held_high, 0, pulled_up};
  return forces[static_cast<std::size_t>(outside)];
}

}  // namespace

class SimulatedLine final : public Line {
 public:
  SimulatedLine(Nets& nets, int number) : nets_(nets), number_(number), pin_(nets.pins_[number]) {}

  void configure(mote_pin_mode mode, bool level) override {
    pin_.mode = mode;
    write(level);
  }

  bool read() override { return nets_.level(number_); }

  void write(bool level) override {
    if (is_released_) return;
    pin_.level = level;
    pin_.duty.reset();
    nets_.update(number_);
  }

  void write_duty(double duty) override {
    pin_.mode = MOTE_PIN_OUTPUT;
    pin_.level = duty >= 0.5;
    pin_.duty = duty;
    nets_.update(number_);
  }

  void watch(EdgeAction action) override { pin_.on_edge = std::move(action); }

  void release(Safe state) override {
    pin_.on_edge = nullptr;
    if (state != Safe::keep) configure(state == Safe::input ? MOTE_PIN_INPUT : pin_.mode, state == Safe::high);
    is_released_ = true;
  }

 private:
  Nets& nets_;
  int number_;
  Nets::Pin& pin_;
  bool is_released_ = false;
};

Outside parse_outside(std::string_view word) {
  if (const auto level = parse_level(word)) return *level ? Outside::high : Outside::low;
  if (word == "pull-up") return Outside::pull_up;
  if (word == "pull-down") return Outside::pull_down;
  if (word != "open") fail("a pin is connected to low, high, pull-up or pull-down, or is open; not '", word, "'");
  return Outside::open;
}

Nets::Nets(Host host, const Observers& observers) : host_(host), observers_(observers) {
  for (int pin = 0; pin < pin_count; ++pin) nets_[pins_[pin].net = pin].pins = {pin};
  if (const auto path = host.setting("vcd"))
    trace_ = checked_setting("vcd", [&] { return std::make_unique<Trace>(host, *path); });

  for (const std::string& wire : host.setting_children("wires")) {
    const std::string key = "wires." + wire;
    const std::vector<std::string> ends = host.setting_children(key);
    if (ends.size() < 2) throw BadSetting(key, "needs two pins or more");
    const auto pin_at = [&](const std::string& end) {
      return static_cast<int>(host.integer_setting(concat(key, ".", end)));
    };
    for (const std::string& end : ends) join(pin_at(ends[0]), pin_at(end));
  }
  for (const auto& input : settings_by_pin(host, "inputs"))
    connect(input.first, checked_setting(concat("inputs.", input.first), [&] { return parse_outside(input.second); }));
  for (const auto& [pin, value] : settings_by_pin(host, "analog")) set_analog(pin, std::stoi(value));
}

Nets::~Nets() = default;

void Nets::join(int one, int other) {
  if (are_joined(one, other)) return;
  for (const int pin : std::exchange(net_of(other).pins, {})) {
    pins_[pin].net = pins_[one].net;
    net_of(one).pins.push_back(pin);
  }
}

std::shared_ptr<Line> Nets::open_line(int pin) {
  if (trace_) trace_->include(pin);
  return std::make_shared<SimulatedLine>(*this, pin);
}

double Nets::duty(int pin) const { return net_of(pin).duty.value_or(level(pin) ? 1 : 0); }

int Nets::analog(int pin) const {
  return net_of(pin).analog.value_or(static_cast<int>(std::lround(duty(pin) * largest_analog)));
}

Outside Nets::connect(int pin, Outside outside) {
  const Outside before = std::exchange(pins_[pin].outside, outside);
  update(pin);
  return before;
}

void Nets::attach(int pin, std::function<void(bool)> action) {
  net_of(pin).attached.push_back(std::move(action));
  update(pin);
}

void Nets::update(int pin) {
  Net& net = net_of(pin);
  unsigned forces = net.attached.empty() ? 0U : pulled_up;
  std::optional<double> duty;
  for (const int number : net.pins) {
    const Pin& member = pins_[number];
    forces |= force_of(member.mode, member.level) | force_of(member.outside);
    if (member.duty) duty = member.duty;
  }
  if (forces >= (driven_low | driven_high) && !net.is_shorted) report_short(net);
  const bool level = (std::bit_floor(forces) & (pulled_up | held_high | driven_high)) != 0;
  if (level == net.level && duty == net.duty) return;
  net.duty = duty;
  announce(net, std::exchange(net.level, level) != level);
}

void Nets::report_short(Net& net) {
  net.is_shorted = true;
  std::string pins;
  for (const int number : net.pins) {
    if (pins_[number].mode >= MOTE_PIN_OUTPUT) pins += concat(pins.empty() ? "" : " and ", number);
  }
  host_.log(MOTE_LOG_WARNING, concat("a short circuit: the outputs ", pins, " are wired together, and differ"));
}

void Nets::announce(const Net& net, bool is_edge) {
  if (trace_) trace_->record(net.pins, net.level, net.duty);
  if (is_edge) {
    for (const int number : net.pins) {
      if (pins_[number].on_edge) pins_[number].on_edge(net.level, host_.now());
    }
    for (const auto& action : net.attached) action(net.level);
  }
  observers_.notify();
}

}  // namespace mote::gpio
