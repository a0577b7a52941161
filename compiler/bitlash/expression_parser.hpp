// Reads words, literals and expressions. Each mistake is reported, and throws Rejected.
#pragma once

#include "compiler/bitlash/syntax.hpp"

namespace mote::bitlash {

class ExpressionParser {
 public:
  /// `start` is the position of the text's first character.
  ExpressionParser(compiler::Job& job, std::string_view text, Position start) : job_(job), text_(text), start_(start) {}

 protected:
  static constexpr std::size_t deepest = 200;

  /// These skip blanks and comments first. The end is '\0'.
  char peek();
  bool is_at_end() { return peek(), at_ == text_.size(); }
  Position position();
  bool take(std::string_view sign);
  /// In lower case; or "".
  std::string peek_word();
  std::string take_word();
  void expect(std::string_view sign);
  [[noreturn]] void reject(const std::string& message) { job_.diagnostics.reject(position(), message); }

  Node expression() { return binary(0); }
  Node string();
  [[nodiscard]] Node make(Node::Kind kind, Position at, std::string text, std::vector<Node> operands = {}) const;
  /// Why a function cannot have this name; or "".
  static std::string reserved_reason(const std::string& name);

  compiler::Job& job_;
  std::string_view text_;
  std::size_t at_ = 0;
  std::size_t depth_ = 0;

 private:
  Node binary(std::size_t level);
  Node operand();
  Node number();
  Node named();
  Node call(Position at, std::string name);
  Node read_or_write(Position at, const char* reader, const char* writer, Node place);
  bool take_assignment();

  Position start_;
  std::uint32_t lines_ = 0;
};

/// Moves its arguments, which a list in braces would copy.
template <class... Nodes>
std::vector<Node> list_of(Nodes... nodes) {
  std::vector<Node> list;
  (list.push_back(std::move(nodes)), ...);
  return list;
}

}  // namespace mote::bitlash
