#include "sim/steps.hpp"

#include <bit>
#include <cfloat>

#include "descriptor/scanner.hpp"

namespace mote::sml {
namespace {

using namespace scenario;
using Change = std::function<void(SimulatedMeter&)>;

constexpr std::size_t longest_text = 200;

Change change_reading(const std::string& key, const Obis& code, const std::string& text) {
  Scanner value{text};
  const Quantity* quantity = code.quantity();
  const bool is_text = quantity != nullptr && quantity->unit.empty();
  SimulatedReading reading{code, key, is_text ? std::nullopt : value.number(), std::string(trimmed(value.rest))};
  const bool needs_unit = quantity != nullptr && !is_text;
  if (needs_unit && (!reading.number || BaseUnit(reading.unit).name != BaseUnit(quantity->unit).name))
    fail(key, " is a number and its unit, such as 230 ", quantity->unit);
  if (text.size() > longest_text || text.find_first_of("()!\r\n") != std::string::npos)
    fail("a reading has at most ", longest_text, " characters, and no brackets, ! or line breaks");
  return [reading](SimulatedMeter& meter) { meter.set(reading); };
}

Change change_registers(int first, const std::string& text) {
  Scanner value{text};
  const auto number = parse_number(value.field(' '));
  const std::string_view type = value.rest.substr(0, 3);
  const std::size_t count = type.empty() ? 1 : type == "i64" ? 4 : type == "i32" || type == "f32" ? 2 : 0;
  const double limit = std::ldexp(1, std::min(16 * static_cast<int>(count), 63));
  const bool fits =
      number && (type == "f32" ? std::abs(*number) <= FLT_MAX
                               : *number == std::trunc(*number) && *number >= -limit / 2 && *number < limit);
  const bool is_swapped = value.rest.substr(type.size()) == "s";
  if (count == 0 || !fits || value.rest.size() != type.size() + (is_swapped ? 1 : 0))
    fail(
        "a register has 16 bits; or write 230.5 f32, 70000 i32 or -1 i64, with an s after that for the low word first");
  const std::uint64_t bits =
      type == "f32" ? std::bit_cast<std::uint32_t>(static_cast<float>(*number)) : static_cast<std::int64_t>(*number);
  return [=](SimulatedMeter& meter) {
    for (std::size_t index = 0; index < count; ++index)
      meter.registers[first + static_cast<int>(index)] = bits >> (16 * (is_swapped ? index : count - 1 - index));
  };
}

Change read_change(const mote_node& entry) {
  const std::string key = entry.key;
  if (key == "state") return [is_silent = !is_up(entry)](SimulatedMeter& meter) { meter.is_silent = is_silent; };
  if (key == "period") {
    const Duration period = std::max<Duration>(duration_of(entry), std::chrono::milliseconds(1));
    return [period](SimulatedMeter& meter) { meter.period = period; };
  }
  if (const auto code = Obis::parse(key)) return change_reading(key, *code, text_of(entry));
  const auto number = parse_number(key);
  if (!number || *number < 0 || *number > UINT16_MAX)
    fail("a meter has OBIS codes such as 1.8.0, registers such as 0x10, a period and a state");
  return change_registers(static_cast<int>(*number), text_of(entry));
}

class Stimulus final : public Step {
 public:
  Stimulus(Driver& driver, const mote_node& value) : driver_(driver) {
    for_each_entry(value, "{1: {16.7.0: 230 W}}", [&](const mote_node& meter) {
      const int number = Scanner{meter.key}.integer().value_or(0);
      if (meter.key != concat(number) || number < 1 || number > most_meters)
        fail("a meter is named by its number in the descriptor");
      for_each_entry(meter, "{16.7.0: 230 W}",
                     [&](const mote_node& entry) { changes_.emplace_back(number, read_change(entry)); });
    });
  }

  void start() override {
    for (const auto& [number, change] : changes_) {
      const auto [meter, is_new] = driver_.simulated.try_emplace(number);
      meter->second.advance(driver_.host.now() - age);
      change(meter->second);
      if (is_new) driver_.reconnect(number);
    }
  }

 private:
  Driver& driver_;
  std::vector<std::pair<int, Change>> changes_;
};

}  // namespace

void offer_steps(Words& words, Driver& driver) {
  const auto make = [&driver](const mote_node& value, const std::string& /*folder*/) {
    return std::make_unique<Stimulus>(driver, value);
  };
  words.stimulus("meter", make, MOTE_STEP_LASTS);
}

}  // namespace mote::sml
