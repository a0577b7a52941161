// What the code that the Bitlash compiler generates and this pack agree on.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>

namespace mote::bitlash {

/// The first globals of a slot. The variables a to z come before these.
enum Place : std::uint8_t {
  variable_count = 26,
  /// The records of the calls in progress: the number of arguments, a bit for each that is a literal, and the
  /// arguments.
  records_global = variable_count,
  /// Where the record of the function that is being entered starts.
  record_global,
  /// How many lines of the program have begun.
  line_global,
  /// For each definition in the program, whether the store has that very one. Calls then need no look-up.
  bound_global,
};

inline constexpr std::int32_t record_head = 2;
inline constexpr std::int32_t most_arguments = 32;
inline constexpr std::int32_t records_size = 16384;
inline constexpr std::size_t longest_name = 12;
inline constexpr std::uint32_t longest_text = 1024;

// Exported functions.
inline constexpr const char* runner_name = "(runner)";
inline constexpr const char* program_name = "(program)";

/// The path of a line that was typed. All other code that is linked later is the body of a function.
inline constexpr std::string_view prompt_path = "(prompt)";

inline constexpr auto command_names =
    std::to_array<std::string_view>({"boot", "else", "function", "help", "if", "ls", "peep", "print", "ps", "return",
                                     "rm", "run", "stop", "switch", "while"});

struct OwnFunction {
  std::string_view name;
  std::size_t arguments;
};

inline constexpr auto own_functions = std::to_array<OwnFunction>(
    {{"abs", 1},     {"ar", 1},     {"arg", 1},    {"aw", 2},    {"banner", 0},    {"baud", 2},    {"bc", 2},
     {"beep", 3},    {"br", 2},     {"bs", 2},     {"bw", 3},    {"constrain", 3}, {"delay", 1},   {"dr", 1},
     {"dw", 2},      {"er", 1},     {"ew", 2},     {"free", 0},  {"getkey", 0},    {"getnum", 0},  {"inb", 1},
     {"isstr", 1},   {"max", 2},    {"millis", 0}, {"min", 2},   {"outb", 2},      {"pinmode", 2}, {"printf", 0},
     {"pulsein", 3}, {"random", 1}, {"sign", 1},   {"snooze", 1}});

/// What `&a` gives, in a memory that is only pretended.
inline constexpr std::int32_t variables_address = 0x1000;

}  // namespace mote::bitlash
