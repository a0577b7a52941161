// The `#define`s of a program, and the expansion of those that stand for text. One that names an expression stays a
// name in the tokens, and is looked up with the program's other names.
#pragma once

#include <deque>
#include <functional>
#include <string>
#include <unordered_map>
#include <vector>

#include "compiler/tinyc/token.hpp"

namespace mote::tinyc {

struct Macro {
  enum class Kind : std::uint8_t { value, text, function };

  Kind kind = Kind::value;
  Token name;
  std::vector<std::string_view> parameters{};
  bool is_variadic = false;
  std::vector<Token> body{};
  /// By the manifest, the command line or an `@defines` comment.
  bool is_predefined = false;
  /// The epochs in which it is in force.
  std::uint32_t from = 0;
  std::uint32_t until = UINT32_MAX;
  bool is_expanding = false;
};

class Macros {
 public:
  explicit Macros(Diagnostics& diagnostics) : diagnostics_(diagnostics) {}

  /// One without parameters becomes a text macro if its body cannot be an expression.
  void define(Macro macro);
  void undefine(std::string_view name);
  /// Expands what the bodies of values use of macros that were defined after them.
  void finish();

  [[nodiscard]] std::uint32_t epoch() const { return epoch_; }
  [[nodiscard]] Macro* in_force(std::string_view name) const;
  /// The value in force at that epoch; where none is, the last in the program; or null.
  [[nodiscard]] const Macro* value_at(std::string_view name, std::uint32_t epoch) const;
  [[nodiscard]] const std::deque<Macro>& all() const { return macros_; }

  /// Expands all tokens that `source` gives, up to one of kind `end`, which ends the result too.
  std::vector<Token> expand(const std::function<Token()>& source);
  /// The result has no `end`.
  std::vector<Token> expand(const std::vector<Token>& tokens);

 private:
  class Expansion;

  Diagnostics& diagnostics_;
  std::deque<Macro> macros_;
  std::unordered_map<std::string_view, std::vector<Macro*>> by_name_;
  std::deque<std::string> spellings_;  // of the tokens that `#` and `##` make
  std::uint32_t epoch_ = 0;
  std::size_t depth_ = 0;
  std::size_t expanded_tokens_ = 0;
};

}  // namespace mote::tinyc
