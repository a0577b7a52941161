// Building and taking apart the text of messages, manifests and indexes.
#pragma once

#include <concepts>
#include <cstdint>
#include <initializer_list>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mote {

/// One argument of `concat`. It borrows text and holds a number, so a call site is only a list of these.
class Piece {
 public:
  // Inline, each of these is two stores, which is less than a call.
  [[gnu::always_inline]] Piece(std::string_view text) : text_(text.data()), value_(text.size()) {}
  [[gnu::always_inline]] Piece(const std::string& text) : text_(text.data()), value_(text.size()) {}
  [[gnu::always_inline]] Piece(const char* text) : text_(text), value_(-1) {}
  [[gnu::always_inline]] Piece(const char& character) : text_(&character), value_(1) {}
  template <std::integral Number>
  [[gnu::always_inline]] Piece(const Number& number) : text_(&number_mark), value_(static_cast<std::int64_t>(number)) {}

  void append_to(std::string& text) const;

 private:
  static const char number_mark;

  const char* text_;
  std::int64_t value_;  // the number; or the text's length, with -1 for up to its NUL
};

std::string concat_pieces(std::initializer_list<Piece> pieces);

/// Texts and integers, one after another.
template <class... Parts>
std::string concat(const Parts&... parts) {
  return concat_pieces({Piece(parts)...});
}

/// "1 value", "2 values".
std::string counted(std::size_t count, std::string_view noun);

/// Of the ASCII letters.
std::string upper_case(std::string_view text);
std::string_view trim(std::string_view text);
/// The trimmed parts between separators. Empty text has none.
std::vector<std::string_view> split(std::string_view text, char separator);
std::string join(const std::vector<std::string>& parts, std::string_view separator);

/// The whole of `text` as a decimal or 0x number.
std::optional<std::int64_t> parse_integer(std::string_view text);
/// The shortest text that reads back as the same float.
std::string float_text(float value);

/// Finds the candidate that a misspelt name was most likely meant to be.
class NearestName {
 public:
  explicit NearestName(std::string_view misspelt);
  /// Takes only candidates within this many edits. A difference in case is no edit.
  NearestName(std::string_view misspelt, std::size_t most_edits);

  void consider(std::string_view candidate);

  [[nodiscard]] const std::string& best() const { return best_; }
  /// "; did you mean 'x'?", or nothing.
  [[nodiscard]] std::string hint() const;

 private:
  std::string misspelt_;
  std::string best_;
  std::size_t bound_;  // a better candidate needs fewer edits than this
};

}  // namespace mote
