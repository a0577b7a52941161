// The numbered inputs and outputs, and what the manifest connects them to. All scripts of a runtime share them.
#pragma once

#include <map>

#include "mote/cpp/commands.hpp"
#include "mote/cpp/suspension.hpp"
#include "mote/services/pins.h"
#include "number.hpp"

namespace mote::microscript {

enum class Bank : std::uint8_t { in, ain, sensor, out, actuator, rgb_led };

inline constexpr std::array bank_names{"in", "ain", "sensor", "out", "actuator", "rgb_led"};

struct ModbusPlace {
  int meter = 0;
  int unit = 0;
  int address = 0;
};

struct Channel {
  [[nodiscard]] bool is_input() const { return bank < Bank::out; }
  [[nodiscard]] bool is_analog_pin() const { return pin && (bank == Bank::ain || bank == Bank::sensor); }

  Bank bank = Bank::in;
  std::int32_t number = 0;
  Number value = make_value(0);
  const mote_slot* writer = nullptr;

  // It has at most one of a pin, a path in SENSOR and a place on Modbus.
  std::optional<int> pin{};
  bool is_inverted = false;
  mote_id claim = 0;
  std::string path{};
  std::optional<ModbusPlace> modbus{};
  std::optional<std::int32_t> sent{};
  bool has_failed = false;
};

class Board {
 public:
  static constexpr std::int32_t bank_size = 1024;

  explicit Board(Host host);
  Board(const Board&) = delete;
  Board& operator=(const Board&) = delete;
  ~Board();

  /// Throws if a pin cannot be had.
  void connect();
  void follow_services();

  /// Null if there is no such number.
  Channel* find(Bank bank, std::int32_t number);
  [[nodiscard]] std::span<Channel* const> mapped_inputs() const { return mapped_inputs_; }

  /// Of a digital pin.
  void read(Channel& channel) const;
  /// Has the caller wait for an analog pin, and then fills its argument `cell`.
  void convert(Call call, Channel& channel, std::size_t cell);
  void write(Channel& channel, const Number& value, const mote_slot* writer);
  /// Sets to 0 the outputs that it was the last to write.
  void release(const mote_slot* writer);

  /// Of all channels that are mapped or have been used.
  [[nodiscard]] std::string report() const;

 private:
  struct Conversion {
    Board* board;
    Channel* channel;
    Suspension suspension;
    std::size_t cell;
    bool has_failed = false;

    void finish() const;
  };

  void map(Bank bank, const std::string& child);
  void end_failed_conversions();
  void drive_pin(const Channel& channel) const;
  void send_to_modbus(Channel& channel);

  Host host_;
  CommandSender sender_{host_};
  const mote_pins* pins_ = nullptr;
  std::map<std::pair<Bank, std::int32_t>, Channel> channels_;
  std::vector<Channel*> mapped_inputs_;
  std::list<Conversion> conversions_;
};

}  // namespace mote::microscript
