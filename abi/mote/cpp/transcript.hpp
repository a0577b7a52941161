// Expectations of what passes in a stream, such as printed text or the bytes of a port.
#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "mote/cpp/scenario.hpp"

namespace mote::scenario {

/// With C's escapes, to stand in a message.
inline std::string in_quotes(std::string_view bytes) {
  constexpr std::string_view digits = "0123456789abcdef";
  constexpr std::string_view escaped = "\n\r\t\"\\";
  constexpr std::string_view letters = "nrt\"\\";
  std::string text = "\"";
  for (const char byte : bytes) {
    const auto code = static_cast<unsigned char>(byte);
    if (const std::size_t index = escaped.find(byte); index != std::string_view::npos) {
      (text += '\\') += letters[index];
    } else {
      text += code < ' ' || code == 0x7F ? std::string("\\x") + digits[code >> 4] + digits[code & 15]
                                         : std::string(1, byte);
    }
  }
  return text + '"';
}

/// Keeps a stream for as long as an expectation looks at it. Positions count from the stream's start.
class Transcript {
 public:
  void append(std::string_view bytes) {
    if (readers_ == 0) return;
    bytes_ += bytes;
    if (bytes_.size() > most_kept) forget(most_kept / 2);
  }

  [[nodiscard]] bool is_read() const { return readers_ > 0; }

 private:
  friend class StreamExpectation;
  static constexpr std::size_t most_kept = 64 << 20;

  void forget(std::size_t count) {
    bytes_.erase(0, count);
    first_ += count;
  }
  [[nodiscard]] std::uint64_t end() const { return first_ + bytes_.size(); }
  [[nodiscard]] std::string_view from(std::uint64_t position) const {
    return std::string_view(bytes_).substr(std::max(position, first_) - first_);
  }

  std::string bytes_;
  std::uint64_t first_ = 0;
  std::uint64_t used_ = 0;  // what lies before this has met an expectation
  std::size_t readers_ = 0;
};

/// Holds when some texts have passed, in their order.
class StreamExpectation : public Step {
 public:
  using Show = std::string (*)(std::string_view bytes);

  /// No text may be empty. The transcript must outlive this.
  StreamExpectation(Transcript& transcript, std::vector<std::string> texts, Show show = &in_quotes)
      : transcript_(transcript), texts_(std::move(texts)), show_(show) {}
  StreamExpectation(const StreamExpectation&) = delete;
  StreamExpectation& operator=(const StreamExpectation&) = delete;
  ~StreamExpectation() override {
    if (is_started_ && --transcript_.readers_ == 0) transcript_.forget(transcript_.bytes_.size());
  }

  void start() override {
    is_started_ = true;
    ++transcript_.readers_;
    start_ = transcript_.end();
  }

  bool holds() noexcept override {
    // Only at the first call, so that no later expectation can take an event away from one that is forbidden.
    if (!std::exchange(was_asked_, true)) searched_ = start_ = std::max(start_, transcript_.used_);
    for (; found_ < texts_.size(); ++found_) {
      const std::string& text = texts_[found_];
      const std::string_view rest = transcript_.from(searched_);
      const std::size_t at = rest.find(text);
      const std::size_t left = at != std::string_view::npos ? rest.size() - at - text.size() : text.size() - 1;
      searched_ = transcript_.end() - std::min(left, rest.size());
      if (at == std::string_view::npos) return false;
    }
    transcript_.used_ = std::max(transcript_.used_, searched_);
    return true;
  }

  std::string actual() override {
    constexpr std::size_t most_shown = 240;
    const std::string_view seen = transcript_.from(start_);
    if (seen.empty()) return "nothing";
    return seen.size() > most_shown ? "..." + show_(seen.substr(seen.size() - most_shown)) : show_(seen);
  }

 private:
  Transcript& transcript_;
  std::vector<std::string> texts_;
  Show show_;
  bool is_started_ = false;
  bool was_asked_ = false;
  std::size_t found_ = 0;
  std::uint64_t start_ = 0;
  std::uint64_t searched_ = 0;
};

}  // namespace mote::scenario
