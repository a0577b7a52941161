#include "sim/buses.hpp"

#include <algorithm>

#include "board/one_wire.hpp"

namespace mote::gpio {
namespace {

Reply converse(Chip& chip, const I2cRequest& request) {
  if (!request.bytes.empty() || request.reply_count == 0) {
    if (!chip.begin(false) || !std::ranges::all_of(request.bytes, [&](char byte) { return chip.write(byte); }))
      return std::nullopt;
    if (request.reply_count > 0 && !request.repeats_start) chip.end();
  }
  if (request.reply_count > 0 && !chip.begin(true)) return std::nullopt;
  std::string reply;
  while (reply.size() < request.reply_count) reply += static_cast<char>(chip.read());
  return reply;
}

}  // namespace

Reply SimulatedI2c::transfer(const I2cRequest& request) {
  const auto part = std::ranges::find_if(parts_, [&](const Part& item) {
    return item.bus == MOTE_BUS_I2C && item.i2c_bus == number_ && item.address == request.address;
  });
  if (part == parts_.end() || part->chip() == nullptr) return std::nullopt;
  Reply reply = converse(*part->chip(), request);
  part->chip()->end();
  return reply;
}

std::string SimulatedSpi::transfer(const std::string& bytes, int /*hertz*/) {
  std::string reply;
  for (const char byte : bytes) {
    const auto answer = exchange(byte);
    reply += static_cast<char>(lines_ ? shift(byte, answer) : answer.value_or(0));
  }
  return reply;
}

std::optional<std::uint8_t> SimulatedSpi::exchange(std::uint8_t byte) {
  std::optional<std::uint8_t> answer;
  for (const Part& part : parts_) {
    if (part.bus == MOTE_BUS_SPI && part.chip() != nullptr && !(part.pin && nets_.level(*part.pin)))
      answer = answer.value_or(0xFF) & part.chip()->exchange(byte);
  }
  return answer;
}

std::uint8_t SimulatedSpi::shift(std::uint8_t byte, std::optional<std::uint8_t> answer) {
  std::optional<Outside> before;
  int received = 0;
  for (int bit = 7; bit >= 0; --bit) {
    if (answer && lines_->in) {
      const Outside replaced =
          nets_.connect(lines_->in_pin, ((*answer >> bit) & 1) != 0 ? Outside::high : Outside::low);
      before = before.value_or(replaced);
    }
    received = received << 1 | (lines_->shift(((byte >> bit) & 1) != 0) ? 1 : 0);
  }
  if (before) nets_.connect(lines_->in_pin, *before);
  return received;
}

std::vector<std::string> SimulatedOneWire::search(bool alarms_only) {
  reset();
  rom_command_.reset();
  std::vector<std::string> roms;
  for (const Part* part : present_) {
    if (!alarms_only || part->chip()->has_alarm()) roms.push_back(part->rom);
  }
  return roms;
}

Reply SimulatedOneWire::transfer(bool resets, const std::string& bytes, std::size_t reply_count) {
  if (resets && !reset()) return std::nullopt;
  for (const char byte : bytes) write(byte);
  std::string reply;
  while (reply.size() < reply_count) reply += static_cast<char>(read());
  return reply;
}

bool SimulatedOneWire::reset() {
  for (const Part* part : std::exchange(selected_, {})) {
    if (part->chip() != nullptr) part->chip()->end();
  }
  rom_command_ = "";
  rom_bytes_read_ = 0;
  present_.clear();
  for (Part& part : parts_) {
    if (part.bus == MOTE_BUS_ONE_WIRE && part.chip() != nullptr && nets_.are_joined(*part.pin, pin_))
      present_.push_back(&part);
  }
  return !present_.empty();
}

void SimulatedOneWire::select(const std::function<bool(const Part&)>& is_meant) {
  for (Part* part : present_) {
    if (part->chip() != nullptr && is_meant(*part) && part->chip()->begin(false)) selected_.push_back(part);
  }
  rom_command_.reset();
}

void SimulatedOneWire::write(std::uint8_t byte) {
  for (const Part* part : selected_) {
    if (part->chip() != nullptr) part->chip()->write(byte);
  }
  if (!rom_command_) return;
  const std::string& bytes = *rom_command_ += static_cast<char>(byte);
  const auto command = static_cast<std::uint8_t>(bytes[0]);
  if (command == match_rom) {
    if (bytes.size() > rom_size) select([&](const Part& part) { return part.rom == bytes.substr(1); });
  } else if (command != read_rom) {
    select([&](const Part& /*part*/) { return command == skip_rom; });
  }
}

/// Any device that sends a 0 wins.
std::uint8_t SimulatedOneWire::read() {
  const bool sends_rom = rom_command_ == std::string{read_rom};
  std::uint8_t byte = 0xFF;
  for (const Part* part : sends_rom ? present_ : selected_) {
    if (part->chip() != nullptr) byte &= sends_rom ? part->rom[rom_bytes_read_] : part->chip()->read();
  }
  if (sends_rom && ++rom_bytes_read_ == rom_size) select([](const Part& /*part*/) { return true; });
  return byte;
}

}  // namespace mote::gpio
