#include "control/commands.hpp"
#include "control/steps.hpp"
#include "sim/simulation.hpp"

namespace mote::gpio {
namespace {

using scenario::number_text;
using scenario::Range;
using scenario::StreamExpectation;

struct Condition {
  std::function<bool()> holds;
  std::function<std::string()> actual;
};

/// Holds when all of its conditions do at one moment, however short that is.
class State final : public Step {
 public:
  explicit State(Observers& observers) : observers_(observers), observer_(observers.end()) {}
  State(const State&) = delete;
  State& operator=(const State&) = delete;
  ~State() override {
    if (observer_ != observers_.end()) observers_.erase(observer_);
  }

  void add(Condition condition) { conditions_.push_back(std::move(condition)); }

  bool holds() noexcept override {
    if (observer_ == observers_.end()) observer_ = observers_.emplace(observers_.end(), [this] { look(); });
    look();
    return seen_.has_value();
  }

  std::string actual() override { return seen_.value_or(describe()); }

 private:
  void look() {
    if (!seen_ && std::ranges::all_of(conditions_, [](const Condition& item) { return item.holds(); }))
      seen_ = describe();
  }

  [[nodiscard]] std::string describe() const {
    std::string text;
    for (const Condition& condition : conditions_) text += (text.empty() ? "" : ", ") + condition.actual();
    return text;
  }

  Observers& observers_;
  Observers::iterator observer_;
  std::vector<Condition> conditions_;
  std::optional<std::string> seen_;
};

Condition in_range(std::string name, const mote_node& range, const std::function<double()>& value) {
  return {[accepted = Range(range), value] { return accepted.contains(value()); },
          [name = std::move(name), value] { return concat(name, " is ", number_text(value())); }};
}

std::unique_ptr<Step> expect_pins(Board& board, const mote_node& value, const std::string& /*folder*/) {
  const Nets& nets = board.simulated().nets;
  auto state = std::make_unique<State>(board.observers);
  for_each_entry(value, "{2: high}", [&](const mote_node& entry) {
    const int pin = parse_pin(entry.key);
    const auto level = parse_level(text_of(entry));
    if (!level) fail("a pin is expected to be low or high, not '", text_of(entry), "'");
    const auto actual = [&board, &nets, pin] {
      if (const double duty = nets.duty(pin); duty > 0 && duty < 1)
        return concat("pin ", pin, " has PWM at ", pwm_value(board, duty));
      return concat("pin ", pin, nets.level(pin) ? " is high" : " is low");
    };
    state->add({[&nets, pin, duty = *level ? 1 : 0] { return nets.duty(pin) == duty; }, actual});
  });
  return state;
}

std::unique_ptr<Step> expect_pwm(Board& board, const mote_node& value, const std::string& /*folder*/) {
  const Nets& nets = board.simulated().nets;
  auto state = std::make_unique<State>(board.observers);
  for_each_entry(value, "{5: 512}", [&](const mote_node& entry) {
    const int pin = parse_pin(entry.key);
    state->add(in_range(concat("the PWM of pin ", pin), entry,
                        [&board, &nets, pin] { return pwm_value(board, nets.duty(pin)); }));
  });
  return state;
}

std::unique_ptr<Step> expect_devices(Board& board, const mote_node& value, const std::string& /*folder*/) {
  auto state = std::make_unique<State>(board.observers);
  for_each_entry(value, "{dac: {0x40: 128}}", [&](const mote_node& device) {
    const Part& part = board.simulated().part(device.key);
    for_each_entry(device, "{0x40: 128}", [&](const mote_node& entry) {
      state->add(in_range(concat(entry.key, " of ", part.name), entry,
                          [&part, index = part.find(entry.key)] { return part.value(index); }));
    });
  });
  return state;
}

std::unique_ptr<Step> expect_dmx(Board& board, const mote_node& value, const std::string& /*folder*/) {
  auto state = std::make_unique<State>(board.observers);
  for_each_entry(value, "{1: 255}", [&](const mote_node& entry) {
    const int channel = parse_bounded(entry.key, "a DMX channel", 1, dmx_channel_count);
    state->add(
        in_range(concat("channel ", channel), entry, [&board, channel] { return board.lights.dmx_value(channel); }));
  });
  return state;
}

Condition pixel_condition(const Lights& lights, int pin, std::size_t position, std::string text) {
  if (text.starts_with("0x") || text.starts_with('#')) text.erase(0, text[0] == '#' ? 1 : 2);
  const auto digits = parse_integer("0x" + text);
  if (!digits || (text.size() != 6 && text.size() != 8))
    fail("a colour is RRGGBB or RRGGBBWW in hex, not '", text, "'");
  const Colour wanted = text.size() == 8 ? std::rotr(static_cast<Colour>(*digits), 8) : static_cast<Colour>(*digits);
  const auto colour = [&lights, pin, position] {
    const auto strip = lights.strips().find(pin);
    return strip != lights.strips().end() && position < strip->second.colours.size() ? strip->second.colours[position]
                                                                                     : 0;
  };
  return {[colour, wanted] { return colour() == wanted; },
          [colour, position] { return concat("LED ", position, " is ", colour_text(colour(), colour() >> 24 != 0)); }};
}

std::unique_ptr<Step> expect_leds(Board& board, const mote_node& value, const std::string& /*folder*/) {
  auto state = std::make_unique<State>(board.observers);
  for_each_entry(value, "{strip: [FF0000, 00FF00]}", [&](const mote_node& strip) {
    const int pin = std::string_view(strip.key) == "strip" ? main_strip : parse_pin(strip.key);
    if (strip.child_count == 0) return state->add(pixel_condition(board.lights, pin, 0, text_of(strip)));
    // The keys of a list are its indices.
    for (const mote_node& pixel : scenario::children_of(strip)) {
      read_at(pixel, [&] {
        state->add(pixel_condition(board.lights, pin, parse_bounded(pixel.key, "an LED's position", 0, INT32_MAX),
                                   text_of(pixel)));
      });
    }
  });
  return state;
}

std::unique_ptr<Step> expect_serial(Board& board, const mote_node& value, const std::string& folder) {
  auto streams = std::make_unique<scenario::AllOf>();
  for_each_entry(value, R"({17: "PONG\n"})", [&](const mote_node& entry) {
    const int pin = parse_pin(entry.key);
    streams->add_bytes(concat("pin ", pin, " sent "), board.ports.output(pin), entry, folder);
  });
  return streams;
}

std::unique_ptr<Step> expect_frames(Board& board, const mote_node& value, const std::string& /*folder*/) {
  std::vector<std::string> entries;
  for (const mote_can_frame& frame : can_frames(value)) entries.push_back(SimulatedCan::entry(frame));
  return std::make_unique<StreamExpectation>(board.simulated().can.sent, std::move(entries),
                                             [](std::string_view sent) { return std::string(sent); });
}

}  // namespace

void offer_expectations(scenario::Words& words, Board& board) {
  words.expectation("pin", std::bind_front(expect_pins, std::ref(board)));
  words.expectation("pwm", std::bind_front(expect_pwm, std::ref(board)));
  words.expectation("device", std::bind_front(expect_devices, std::ref(board)));
  words.expectation("dmx", std::bind_front(expect_dmx, std::ref(board)));
  words.expectation("leds", std::bind_front(expect_leds, std::ref(board)));
  words.expectation("serial", std::bind_front(expect_serial, std::ref(board)));
  words.expectation("can", std::bind_front(expect_frames, std::ref(board)));
}

}  // namespace mote::gpio
