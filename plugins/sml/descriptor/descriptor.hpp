// What a `>M` section says: which ports carry meters, and how their bytes become values. docs/descriptors.md has the
// form.
#pragma once

#include <algorithm>
#include <array>
#include <chrono>
#include <map>
#include <utility>
#include <variant>

#include "descriptor/pattern.hpp"
#include "descriptor/placeholders.hpp"
#include "mote/services/serial.h"

namespace mote::sml {

inline constexpr int most_meters = 5;
inline constexpr int most_counters = 4;

enum class Protocol : std::uint8_t { none, sml, text, modbus, raw, block, kamstrup, ebus, vbus, counter };

struct Request {
  /// Takes the leading whole pairs of hex digits. `is_clean` is false if there is anything else, or nothing.
  static Request parse(std::string_view text);

  std::string bytes{};
  bool is_complete = false;  // but for its CRC
  bool is_clean = false;
};

/// `=so1`. The codes are bytes 2 to 5 of OBIS codes.
struct Direction {
  std::uint32_t status_code = 0;
  std::array<std::pair<int, int>, 2> bits{};  // each after the type-length byte for which it counts
  std::uint32_t target_code = 0;
};

struct MeterLine {
  enum Flag { pulls_up = 1, has_median = 16 };
  enum Quirk { unsigned_power = 1, at_line_start = 2, inverted_line = 4, no_parity = 0x20 };

  [[nodiscard]] bool is_encrypted() const { return !key.empty(); }

  int number = 0;
  Protocol protocol = Protocol::none;
  std::string problem{};  // why it stays idle
  int receive_pin = -1;
  std::string host{};  // in place of the pin
  int flags = 0;
  int parameter = 0;
  mote_serial_format format{0, 8, 'N', 1};
  std::string prefix{};
  int transmit_pin = -1;
  std::optional<int> driver_pin{};
  bool driver_level = true;
  std::optional<std::chrono::milliseconds> period{};
  std::vector<Request> requests{};

  std::optional<Direction> direction{};
  unsigned quirks = 0;
  std::string key{};
  std::string authentication_key{};
  std::chrono::milliseconds pause{1000};
  bool has_short_length = false;
};

/// An SML reading whose OBIS code has these bits.
struct Code {
  std::uint64_t bits = 0;
  std::uint64_t mask = 0;
};

/// A field in a line of text: after the literal, and after that many delimiters.
struct Field {
  std::string literal;
  char delimiter = '(';
  int skips = 0;
};

/// `=m`
struct Formula {
  struct Term {
    char operation = '+';
    std::optional<std::size_t> value{};  // its index; or else it is the constant
    double constant = 0;
  };
  std::vector<Term> terms;
};

/// `=d`. Without a value it is the constant 0.
struct Rate {
  std::optional<std::size_t> value{};
  std::chrono::seconds interval{};
};

enum class Pulses : std::uint8_t { count, per_minute };

struct Metric {
  [[nodiscard]] bool has_name() const { return !name.empty() && name != "*"; }

  int line = 0;
  std::size_t meter = 0;  // its index
  /// A faulty line has none, and keeps its number.
  std::variant<std::monostate, Code, Field, Pattern, Formula, Rate, Pulses> source{};
  std::optional<int> request{};
  std::optional<int> bit{};
  std::optional<char> text_mark{};  // what follows the # of a text
  double scale = 1;
  double offset = 0;
  std::string label = "*";
  std::string unit{};
  std::string name{};
  int decimals = 0;
  bool is_urgent = false;
};

struct Descriptor {
  /// The text is UTF-8 with "\n" line ends. Nothing is thrown: a faulty line has one warning, and the rest counts.
  static Descriptor parse(std::string_view text, const Variables& variables = {});

  /// By their numbers, from 1. One that has no usable line has no protocol.
  std::vector<MeterLine> meters;
  std::vector<Metric> metrics;
  /// `=h`, by the index of the metric that follows.
  std::multimap<std::size_t, std::string> headings;
  /// By their lines. None has a key in it.
  std::map<int, std::string> warnings;
};

}  // namespace mote::sml
