// A program's steps on a 1-Wire bus, turned into the transfers and searches that the kernel offers.
#pragma once

#include "hardware.hpp"

namespace mote::gpio {

inline constexpr std::uint8_t read_rom = 0x33;
inline constexpr std::uint8_t match_rom = 0x55;
inline constexpr std::uint8_t skip_rom = 0xCC;

/// The CRC of ROMs and scratchpads: x^8 + x^5 + x^4 + 1, with the least significant bit first.
std::uint8_t one_wire_crc(std::string_view bytes);

/// The kernel searches the bus every few seconds, which deselects every device. So the bytes from a reset up to the
/// function command are held back and sent as one transfer, and a scratchpad is read in that same transfer.
class OneWireMaster {
 public:
  explicit OneWireMaster(OneWireBus& bus) : bus_(bus) {}

  [[nodiscard]] const Device& device() const { return bus_; }

  bool reset();
  /// Least significant bit first.
  void write_bits(unsigned bits, int count);
  unsigned read_bits(int count);

  void restart_search() { unreported_.reset(); }
  /// Selects the next device and gives its ROM. After the last it gives nothing, and starts again.
  Reply search_next();

 private:
  /// A search that the program does bit by bit, answered from the kernel's list.
  struct Search {
    std::vector<std::string> candidates;
    std::size_t bit = 0;
    bool complements = false;
  };

  void forget();
  void select(const std::string& rom);
  void write_bit(bool bit);
  void write_byte(char byte);
  bool read_bit();
  char read_byte();
  /// Sends what is held back.
  std::string transfer(std::size_t reply_count);

  OneWireBus& bus_;
  bool follows_reset_ = false;
  std::string held_;
  std::string read_ahead_;
  unsigned bits_out_ = 0;
  int count_out_ = 0;
  unsigned bits_in_ = 0;
  int count_in_ = 0;
  std::optional<Search> search_;
  std::optional<std::vector<std::string>> unreported_;
};

}  // namespace mote::gpio
