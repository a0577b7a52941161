#include "board/one_wire.hpp"

#include <algorithm>

namespace mote::gpio {
namespace {

constexpr std::uint8_t search_rom = 0xF0;
constexpr std::uint8_t alarm_search = 0xEC;
constexpr std::uint8_t read_scratchpad = 0xBE;
constexpr std::size_t scratchpad_size = 9;
constexpr std::size_t rom_bits = 8 * OneWireBus::rom_size;

bool bit_of(const std::string& rom, std::size_t index) { return ((rom[index / 8] >> (index % 8)) & 1) != 0; }

/// A search takes the branch of 0 first.
bool is_found_before(const std::string& one, const std::string& other) {
  for (std::size_t index = 0; index < rom_bits; ++index) {
    if (bit_of(one, index) != bit_of(other, index)) return bit_of(other, index);
  }
  return false;
}

/// The bytes of the ROM command that they start with, if it selects devices for a function command; else 0.
std::size_t selection_size(const std::string& bytes) {
  const auto command = static_cast<std::uint8_t>(bytes[0]);
  return command == match_rom ? 1 + OneWireBus::rom_size : (command == skip_rom ? 1 : 0);
}

bool asks_for_scratchpad(const std::string& bytes) {
  return bytes.size() > 1 && bytes.size() == selection_size(bytes) + 1 &&
         static_cast<std::uint8_t>(bytes.back()) == read_scratchpad;
}

}  // namespace

std::uint8_t one_wire_crc(std::string_view bytes) {
  std::uint8_t crc = 0;
  for (const char byte : bytes) {
    crc ^= static_cast<std::uint8_t>(byte);
    for (int bit = 0; bit < 8; ++bit) crc = (crc >> 1) ^ ((crc & 1) != 0 ? 0x8C : 0);
  }
  return crc;
}

void OneWireMaster::forget() {
  held_.clear();
  read_ahead_.clear();
  bits_out_ = 0;
  count_out_ = count_in_ = 0;
  search_.reset();
  follows_reset_ = true;
}

void OneWireMaster::select(const std::string& rom) { held_ = static_cast<char>(match_rom) + rom; }

bool OneWireMaster::reset() {
  forget();
  return bus_.transfer(true, "", 0).has_value();
}

Reply OneWireMaster::search_next() {
  forget();
  if (!unreported_) {
    unreported_ = bus_.search(false);
    std::ranges::sort(*unreported_, is_found_before);
  }
  if (unreported_->empty()) {
    restart_search();
    return std::nullopt;
  }
  std::string rom = unreported_->front();
  unreported_->erase(unreported_->begin());
  select(rom);
  return rom;
}

void OneWireMaster::write_bits(unsigned bits, int count) {
  for (int index = 0; index < count; ++index) write_bit(((bits >> index) & 1) != 0);
}

unsigned OneWireMaster::read_bits(int count) {
  unsigned bits = 0;
  for (int index = 0; index < count; ++index) bits |= (read_bit() ? 1U : 0U) << index;
  return bits;
}

void OneWireMaster::write_bit(bool bit) {
  if (search_) {
    std::erase_if(search_->candidates, [&](const std::string& rom) { return bit_of(rom, search_->bit) != bit; });
    search_->complements = false;
    if (++search_->bit < rom_bits) return;
    // No device has a ROM of all ones.
    select(search_->candidates.empty() ? std::string(OneWireBus::rom_size, '\xFF') : search_->candidates[0]);
    return search_.reset();
  }
  bits_out_ |= (bit ? 1U : 0U) << count_out_;
  if (++count_out_ < 8) return;
  count_out_ = 0;
  write_byte(static_cast<char>(std::exchange(bits_out_, 0)));
}

void OneWireMaster::write_byte(char byte) {
  read_ahead_.clear();
  count_in_ = 0;
  const auto command = static_cast<std::uint8_t>(byte);
  if (follows_reset_ && held_.empty() && (command == search_rom || command == alarm_search)) {
    search_ = {bus_.search(command == alarm_search)};
    return;
  }
  held_ += byte;
  if (!follows_reset_ || (held_.size() > selection_size(held_) && !asks_for_scratchpad(held_))) transfer(0);
}

bool OneWireMaster::read_bit() {
  if (search_) {
    // Each device sends its bit and then the complement, and any 0 wins on the wire.
    const bool complements = std::exchange(search_->complements, true);
    return std::ranges::all_of(search_->candidates,
                               [&](const std::string& rom) { return bit_of(rom, search_->bit) != complements; });
  }
  if (count_in_ == 0) {
    bits_in_ = static_cast<std::uint8_t>(read_byte());
    count_in_ = 8;
  }
  --count_in_;
  return (std::exchange(bits_in_, bits_in_ >> 1) & 1) != 0;
}

char OneWireMaster::read_byte() {
  if (read_ahead_.empty()) read_ahead_ = transfer(asks_for_scratchpad(held_) ? scratchpad_size : 1);
  const char byte = read_ahead_.front();
  read_ahead_.erase(0, 1);
  return byte;
}

std::string OneWireMaster::transfer(std::size_t reply_count) {
  const bool resets = std::exchange(follows_reset_, false);
  return bus_.transfer(resets, std::exchange(held_, {}), reply_count).value_or(std::string(reply_count, '\xFF'));
}

}  // namespace mote::gpio
