// Reads the expressions and substitutions of one line. What a blank or a digit means depends on where it stands, so
// there are no tokens.
#pragma once

#include "compiler/front/language.hpp"
#include "compiler/scripter/syntax.hpp"

namespace mote::scripter {

/// Without blanks at its ends.
struct Line {
  std::string_view text;
  Position position;
};

/// Gives up on a line. The firmware passes over most such lines, so few are errors.
struct Mistake {
  Position position;
  std::string message;
  bool is_error = false;
};

class Reader {
 public:
  /// All parts of a label or of a definition have the line's position. A definition may have `$1` and dotted names.
  enum class Origin : std::uint8_t { source, label, library };

  Reader(compiler::Job& job, Line line, Origin origin = Origin::source) : job_(job), line_(line), origin_(origin) {}

  [[nodiscard]] std::string_view rest() const { return line_.text.substr(at_); }
  [[nodiscard]] Position position() const;
  [[nodiscard]] char peek(std::size_t ahead = 0) const { return ahead < rest().size() ? rest()[ahead] : '\0'; }
  bool take(std::string_view text);
  /// Only as a whole word.
  bool take_word(std::string_view word);
  /// Or "".
  std::string take_name();
  void skip_blanks();
  /// Whether only blanks and a comment are left.
  bool is_finished();
  /// Warns of anything else.
  void finish();
  [[noreturn]] void give_up(std::string message, bool is_error = false) const;

  /// Arithmetic, comparisons and logic.
  Expression condition();
  /// Adds to a condition any `and` and `or` that follow.
  Expression continue_condition(Expression left);
  Expression expression() { return chain(true); }
  /// One that ends at a blank.
  Expression argument() { return chain(false); }
  /// After the opening bracket.
  void arguments(Expression& call, char closer);
  Expression operand();
  /// The rest, with its substitutions. A descriptor keeps the simple ones and its escapes, which its own reader knows.
  Expression substituted(bool is_descriptor = false);

 private:
  Expression chain(bool allows_blanks);
  Expression comparison();
  [[nodiscard]] Expression combine(Expression::Kind kind, Position at, std::string_view sign, Expression left,
                                   Expression right) const;
  Expression bare_operand();
  Expression number();
  Expression quoted();
  Expression named();
  Expression conversion(Position at);
  std::optional<Expression> substitution();
  NumberFormat format();
  char escaped();
  void close(char closer, Position opener);
  void check_depth(std::size_t depth) const;
  void adopt(Expression& parent, Expression operand) const;

  compiler::Job& job_;
  Line line_;
  Origin origin_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;
};

bool is_digit(char letter);
bool is_name_part(char letter);

}  // namespace mote::scripter
