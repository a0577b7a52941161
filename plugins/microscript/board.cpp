#include "board.hpp"

#include <algorithm>
#include <charconv>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/json_path.hpp"

namespace mote::microscript {
namespace {

// Modbus Application Protocol 1.1b3, sections 6.5 and 6.6.
constexpr int write_coil = 5;
constexpr int write_register = 6;
constexpr int coil_on = 0xFF00;

constexpr double full_duty = 100;

const char* name_of(Bank bank) { return bank_names.at(static_cast<std::size_t>(bank)); }

/// Takes a decimal or 0x number from 0 to `most`, and then `ending`.
std::optional<int> take_integer(std::string_view& text, int most, std::string_view ending = "") {
  const bool is_hex = text.starts_with("0x");
  int number = 0;
  const auto [end, error] = std::from_chars(text.begin() + (is_hex ? 2 : 0), text.end(), number, is_hex ? 16 : 10);
  text.remove_prefix(end - text.begin());
  if (error != std::errc() || number < 0 || number > most || !text.starts_with(ending)) return std::nullopt;
  text.remove_prefix(ending.size());
  return number;
}

bool connect_to(Channel& channel, std::string_view text) {
  constexpr std::string_view modbus = "modbus:";
  if (std::ranges::count(text, '#') > 0) {
    channel.path = text;
    return channel.is_input();
  }
  if (text.starts_with(modbus)) {
    text.remove_prefix(modbus.size());
    const std::array parts{take_integer(text, UINT8_MAX, ":"), take_integer(text, UINT8_MAX, ":"),
                           take_integer(text, UINT16_MAX)};
    if (channel.is_input() || !parts[0] || !parts[1] || !parts[2] || !text.empty()) return false;
    channel.modbus = {*parts[0], *parts[1], *parts[2]};
    return true;
  }
  channel.pin = take_integer(text, INT32_MAX);
  channel.is_inverted = text == "-low" && !channel.is_analog_pin();
  return channel.pin && (text.empty() || channel.is_inverted);
}

mote_pin_mode mode_of(const Channel& channel) {
  if (!channel.is_input()) return MOTE_PIN_OUTPUT;
  if (channel.is_analog_pin()) return MOTE_PIN_RESERVED;
  return channel.is_inverted ? MOTE_PIN_PULL_UP : MOTE_PIN_PULL_DOWN;
}

std::string hex(int number, int digits) {
  std::string text;
  while (digits-- > 0) text += "0123456789ABCDEF"[number >> (4 * digits) & 15];
  return text;
}

}  // namespace

Board::Board(Host host) : host_(host) {
  for (std::size_t bank = 0; bank < bank_names.size(); ++bank) {
    for (const std::string& child : host.setting_children(bank_names.at(bank))) map(static_cast<Bank>(bank), child);
  }
}

Board::~Board() {
  for (const auto& [key, channel] : channels_) {
    if (channel.claim != 0) pins_->release(pins_->self, channel.claim);
  }
}

void Board::map(Bank bank, const std::string& child) {
  const std::string key = concat(name_of(bank), ".", child);
  const int most = bank == Bank::rgb_led ? 3 : bank_size;
  std::string_view rest = child;
  Channel* channel = find(bank, take_integer(rest, most).value_or(0));
  if (channel == nullptr || !rest.empty())
    throw BadSetting(key, concat("needs a number from 1 to ", most, " in place of '", child, "'"));
  if (!connect_to(*channel, host_.setting(key).value_or(""))) {
    throw BadSetting(key,
                     concat("must be a pin such as 17", channel->is_analog_pin() ? "" : " or 17-low", ", or ",
                            channel->is_input() ? "a path in SENSOR such as Tank#Level" : "modbus:METER:UNIT:ADDRESS"));
  }
  if (channel->is_input()) mapped_inputs_.push_back(channel);
}

void Board::connect() {
  for (const auto& [key, channel] : channels_) {
    if (!channel.pin) continue;
    static_cast<void>(host_.load_service<mote_pins>(MOTE_PINS_SERVICE, MOTE_PINS_VERSION));
    follow_services();
    if (channel.claim == 0) {
      throw BadSetting(
          concat(name_of(channel.bank), ".", channel.number),
          pins_ == nullptr ? "needs the pack gpio; add that under 'packs'" : "names a pin that cannot be had");
    }
  }
}

void Board::follow_services() {
  const auto* pins = host_.find_service<mote_pins>(MOTE_PINS_SERVICE, MOTE_PINS_VERSION);
  if (std::exchange(pins_, pins) == pins) return;
  for (auto& [key, channel] : channels_) {
    if (!channel.pin) continue;
    channel.claim = pins != nullptr
                        ? pins->claim(pins->self, "microscript", *channel.pin, mode_of(channel), channel.is_inverted)
                        : 0;
    if (channel.writer != nullptr) drive_pin(channel);
  }
  for (const Conversion& conversion : std::exchange(conversions_, {})) conversion.finish();
}

Channel* Board::find(Bank bank, std::int32_t number) {
  if (number < 1 || number > bank_size) return nullptr;
  const std::pair key(bank, number);
  const auto known = channels_.find(key);
  return known != channels_.end() ? &known->second : &(channels_[key] = {bank, number});
}

void Board::read(Channel& channel) const {
  const std::int32_t level = channel.claim != 0 ? pins_->read(pins_->self, channel.claim) : -1;
  if (level >= 0) channel.value = make_value((level != 0) != channel.is_inverted ? 1 : 0);
}

void Board::Conversion::finish() const {
  suspension.resume([this](Call call) { return fill(array_argument(call, cell), channel->value), 0; });
}

void Board::convert(Call call, Channel& channel, std::size_t cell) {
  const auto done = [](void* user, std::int32_t value) {
    const Conversion conversion = *static_cast<Conversion*>(user);
    conversion.board->conversions_.remove_if([&](const Conversion& other) { return &other == user; });
    if (value >= 0) conversion.channel->value = make_value(value);
    conversion.finish();
  };
  if (channel.claim == 0) return;
  Conversion& conversion =
      conversions_.emplace_back(Conversion{this, &channel, Suspension(call, MOTE_HOLD_SLOT), cell});
  if (pins_->read_analog(pins_->self, channel.claim, done, &conversion)) return;
  // A wait cannot be ended by the builtin that began it.
  host_.table()->post(
      host_.table(), [](void* user) { static_cast<Board*>(user)->end_failed_conversions(); }, this);
  conversion.has_failed = true;
}

void Board::end_failed_conversions() {
  conversions_.remove_if(
      [](const Conversion& conversion) { return conversion.has_failed && (conversion.finish(), true); });
}

void Board::write(Channel& channel, const Number& value, const mote_slot* writer) {
  const bool is_new = to_float(std::exchange(channel.value, value)) != to_float(value);
  channel.writer = writer;
  if (is_new) drive_pin(channel);
  if (channel.modbus) send_to_modbus(channel);
}

void Board::drive_pin(const Channel& channel) const {
  if (channel.claim == 0) return;
  const float value = to_float(channel.value);
  if (channel.bank == Bank::actuator) {
    const double duty = value > 0 ? std::min(value / full_duty, 1.0) : 0;
    pins_->write_duty(pins_->self, channel.claim, channel.is_inverted ? 1 - duty : duty);
  } else {
    pins_->write(pins_->self, channel.claim, (value != 0) != channel.is_inverted);
  }
}

void Board::send_to_modbus(Channel& channel) {
  const bool is_register = channel.bank == Bank::actuator;
  const std::int32_t word = is_register ? std::clamp<std::int32_t>(rounded(channel.value), INT16_MIN, UINT16_MAX)
                                        : channel.value.as.i * coil_on;
  if (std::exchange(channel.sent, word) == word) return;
  const auto [meter, unit, address] = *channel.modbus;
  const std::string line = concat("_Sensor53 w", meter, " r", hex(unit, 2),
                                  hex(is_register ? write_register : write_coil, 2), hex(address, 4), hex(word, 4));
  sender_.execute(line, [this, &channel](const std::string& reply) {
    if (find_in_json(reply, "SML")) return void(channel.has_failed = false);
    channel.sent.reset();
    if (!std::exchange(channel.has_failed, true))
      host_.log(MOTE_LOG_WARNING, concat(name_of(channel.bank), "(", channel.number, ") was not sent: ", reply));
  });
}

void Board::release(const mote_slot* writer) {
  for (auto& [key, channel] : channels_) {
    if (channel.writer == writer) write(channel, make_value(0), nullptr);
  }
}

std::string Board::report() const {
  JsonObject members;
  for (const auto& [key, channel] : channels_) {
    if (channel.bank != Bank::rgb_led)
      members.add(concat(name_of(channel.bank), channel.number), json_of(channel.value));
  }
  return members.text();
}

}  // namespace mote::microscript
