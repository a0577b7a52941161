#include "inputs.hpp"

#include "mote/cpp/failure.hpp"
#include "settings.hpp"

namespace mote::device {
namespace {

using namespace std::chrono_literals;

constexpr Duration settling_time = 50ms;
constexpr Duration time_for_next_press = 500ms;
/// Pulses come all day, and a memory card bears only so many writes.
constexpr Duration counter_save_delay = 60s;
constexpr std::array press_names{"SINGLE", "DOUBLE", "TRIPLE", "QUAD", "PENTA"};

enum SwitchMode { toggles, follows, follows_inverted, toggles_when_low, toggles_when_high };

}  // namespace

// The first look is from the loop, when the pin has been claimed and a scenario has set its surroundings.

Inputs::Contact::Contact(Host host, Wiring& wiring, PinChoice choice, std::function<void()> changed)
    : settling(host,
               [this, changed = std::move(changed)] {
                 const bool before = std::exchange(level, wire.level());
                 if (level != before) changed();
               }),
      wire(wiring, std::move(choice),
           [this, host](bool /*level*/, Duration /*time*/) { settling.start(host.now() + settling_time); }),
      first_look(host, [this] { level = wire.level(); }) {
  first_look.start(host.now());
}

Inputs::Button::Button(Inputs& inputs, Wiring& wiring, PinChoice choice, int number)
    : Contact(inputs.host_, wiring, std::move(choice), [&inputs, number] { inputs.pressed(number); }),
      deciding(inputs.host_, [&inputs, number] { inputs.decide(number); }) {}

Inputs::Counter::Counter(Inputs& inputs, Wiring& wiring, PinChoice choice, int number)
    : wire(wiring, std::move(choice), [&inputs, number](bool now, Duration time) { inputs.count(number, now, time); }),
      first_look(inputs.host_, [this, host = inputs.host_] {
        level = wire.level();
        start = host.now();
      }) {
  first_look.start(inputs.host_.now());
}

Inputs::Inputs(Host host, Store& store, Herald& herald, Wiring& wiring, Outputs& outputs)
    : host_(host), store_(store), herald_(herald), outputs_(outputs) {
  for (const auto& entry : numbered_keys(host, "switches")) {
    switches_.try_emplace(entry.first, host, wiring, PinChoice::read(host, entry.second),
                          [this, number = entry.first] { switched(number); });
  }
  for (const auto& [number, key] : numbered_keys(host, "buttons"))
    buttons_.try_emplace(number, *this, wiring, PinChoice::read(host, key), number);
  for (const auto& [number, key] : numbered_keys(host, "counters"))
    counters_.try_emplace(number, *this, wiring, PinChoice::read(host, key), number);
}

std::optional<bool> Inputs::switch_level(int number) const {
  return switches_.contains(number) ? std::optional(switches_.at(number).level) : std::nullopt;
}

const char* Inputs::switch_state(int number) const {
  const std::int64_t mode = store_.number(concat("SwitchMode", number));
  return switches_.at(number).level != (mode == follows_inverted || mode == toggles_when_high) ? "ON" : "OFF";
}

std::string Inputs::members() const {
  JsonObject members;
  for (const auto& [number, contact] : switches_) members.add_text(concat("Switch", number), switch_state(number));
  JsonObject counts;
  for (const auto& [number, counter] : counters_)
    counts.add_number(concat("C", number), store_.number(concat("Counter", number)));
  if (!counters_.empty()) members.add("COUNTER", counts.text());
  return members.members();
}

void Inputs::report(const char* kind, int number, const char* action) const {
  herald_.send_result("",
                      JsonObject().add(concat(kind, number), JsonObject().add_text("Action", action).text()).text());
}

void Inputs::operate(int number, Switching action) {
  if (number > outputs_.count()) return;
  outputs_.apply(number - 1, action);
  outputs_.announce(number - 1);
}

void Inputs::switched(int number) {
  const std::int64_t mode = store_.number(concat("SwitchMode", number));
  const bool level = switches_.at(number).level;
  if (mode == (level ? toggles_when_low : toggles_when_high)) return;
  const bool is_followed = mode == follows || mode == follows_inverted;
  if (store_.number("SetOption114") != 0)
    return report("Switch", number, is_followed ? switch_state(number) : "TOGGLE");
  if (!is_followed) return operate(number, Switching::toggle);
  operate(number, level == (mode == follows) ? Switching::on : Switching::off);
}

void Inputs::pressed(int number) {
  Button& button = buttons_.at(number);
  herald_.announce_now(MOTE_DEVICE_BUTTON);
  const bool is_detached = store_.number("SetOption73") != 0;
  if (!is_detached || store_.number("SetOption13") != 0) {
    if (button.is_pressed())
      is_detached ? report("Button", number, press_names[0]) : operate(number, Switching::toggle);
    return;
  }
  if (button.is_pressed()) ++button.presses;
  button.deciding.start(host_.now() +
                        (button.is_pressed() ? 100ms * store_.number("SetOption32") : time_for_next_press));
}

void Inputs::decide(int number) {
  Button& button = buttons_.at(number);
  const std::size_t presses = std::exchange(button.presses, 0);
  if (button.is_pressed()) return report("Button", number, "HOLD");
  if (presses > 0) report("Button", number, press_names.at(std::min(presses, press_names.size()) - 1));
}

void Inputs::count(int number, bool level, Duration time) {
  Counter& counter = counters_.at(number);
  if (time <= counter.start) return;
  if (std::exchange(counter.level, level) == level || level == counter.wire.resting_level()) return;
  if (counter.last_count && time - *counter.last_count < 1ms * store_.number("CounterDebounce")) return;
  counter.last_count = time;
  const std::string name = concat("Counter", number);
  store_.set(name, concat(static_cast<std::uint32_t>(store_.number(name)) + 1), counter_save_delay);
}

}  // namespace mote::device
