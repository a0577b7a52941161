// A script's variables, as globals. What belongs to one beside its value is a global too, named after it: `v.position`.
#pragma once

#include <map>

#include "compiler/front/language.hpp"
#include "compiler/scripter/syntax.hpp"

namespace mote::scripter {

/// Holds the text that a subroutine returns. Its size tells code that is linked later how long strings are.
inline constexpr const char* result_name = "(result)";

struct Variable {
  enum class Kind : std::uint8_t { number, integer, text, array };

  Kind kind = Kind::number;
  std::uint32_t global = 0;
  std::uint32_t flags = 0;
  std::uint32_t length = 0;                // of an array
  std::uint32_t position = 0;              // the global of that
  std::optional<std::uint32_t> total{};    // of a moving average; without it, an array is a median filter
  std::optional<std::uint32_t> seen{};     // the value at the latest `chg` or `diff`
  std::optional<std::uint32_t> updated{};  // for `upd`, unless it is a watched number
};

class Variables {
 public:
  explicit Variables(Image& image) : image_(image) {}

  /// Adds to the script the variables that need no declaration.
  void declare(Script& script, std::string_view source);
  /// Takes those of a running script.
  void adopt(const Image& base);
  std::uint32_t add(const std::string& name, mote_type type, std::uint32_t length = 0, std::uint32_t flags = 0);

  /// Or null.
  [[nodiscard]] const Variable* find(const std::string& name) const;
  [[nodiscard]] std::optional<std::uint32_t> find_global(const std::string& name) const;
  /// "; did you mean 'x'?", or nothing.
  [[nodiscard]] std::string hint(const std::string& name) const;
  [[nodiscard]] std::uint32_t string_size() const { return image_.globals[globals_.at(result_name)].size - 1; }

 private:
  void describe();

  Image& image_;
  std::map<std::string, std::uint32_t> globals_;
  std::map<std::string, Variable> variables_;
};

}  // namespace mote::scripter
