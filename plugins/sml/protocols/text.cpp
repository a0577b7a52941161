#include "protocols/text.hpp"

#include <algorithm>
#include <bit>

#include "descriptor/scanner.hpp"
#include "protocols/checksums.hpp"
#include "protocols/framer.hpp"

namespace mote::sml {
namespace {

constexpr std::size_t crc_digits = 4;
constexpr std::size_t longest_line = 4096;
constexpr std::size_t most_starts = 3;

bool is_control(char letter) { return (letter >= 0 && letter < ' ' && letter != '\t') || letter == 0x7F; }

/// Of a line such as "!1A2B". Some meters leave out leading zeros.
std::optional<std::uint16_t> crc_in(std::string_view line) {
  Scanner digits{line.substr(0, line.size() <= 1 + crc_digits ? line.size() : 0)};
  const auto crc = digits.take("!") ? digits.integer<std::uint16_t>(16) : std::nullopt;
  return digits.rest.empty() ? crc : std::nullopt;
}

class TextFramer final : public Framer {
 public:
  TextFramer(Frames& listener, bool sends_parity) : Framer(listener), sends_parity_(sends_parity) {}

  void feed(std::string_view bytes) override {
    for (const char byte : bytes) {
      const auto letter = static_cast<char>(byte & 0x7F);
      if (is_control(letter)) {
        end_line();
      } else if (line_.size() <= longest_line) {
        line_ += letter;
      }
      if (telegram_.size() == 2 * longest_frame) telegram_.erase(0, longest_frame);
      telegram_ += letter;
    }
  }

  std::string wrap(const Request& request) override {
    std::string bytes = request.bytes;
    for (char& byte : bytes) {
      if (sends_parity_) byte = static_cast<char>((byte & 0x7F) | std::popcount(byte & 0x7FU) << 7);
    }
    return bytes;
  }

 private:
  using Crc = std::uint16_t (*)(std::string_view);

  void end_line() {
    const auto crc = has_crcs_ || line_.size() == 1 + crc_digits ? crc_in(line_) : std::nullopt;
    if (crc) {
      end_telegram(*crc);
    } else if (!has_crcs_ && line_.size() <= longest_line && !line_.empty()) {
      frames.take(line_);
    }
    if (crc || (!has_crcs_ && line_ == "!")) telegram_.clear();
    line_.clear();
  }

  /// The end of the telegram before may have been lost, and a unit may have a slash too.
  [[nodiscard]] std::vector<std::string_view> possible_telegrams() const {
    const std::string_view all = std::string_view(telegram_).substr(0, telegram_.size() - line_.size() + 1);
    const auto is_letter = [](unsigned char letter) { return std::isalpha(letter) != 0; };
    std::vector<std::string_view> found;
    for (std::size_t at = 0; (at = all.find('/', at)) != std::string_view::npos; ++at) {
      if (at > 0 && !is_control(all[at - 1]) && !std::ranges::all_of(all.substr(at + 1, 3), is_letter)) continue;
      if (found.size() == most_starts) found.erase(found.begin());
      found.push_back(all.substr(at));
    }
    return found;
  }

  /// Another kind of CRC than the meter's usual one counts only the second time in a row.
  void end_telegram(std::uint16_t given) {
    const bool has_given_lines = !std::exchange(has_crcs_, true);
    const std::vector<std::string_view> telegrams = possible_telegrams();
    const Crc previous = std::exchange(previous_, nullptr);
    for (const std::string_view telegram : telegrams) {
      for (const Crc kind : {crc_arc, crc_x25}) {
        if (kind(telegram) != given) continue;
        previous_ = kind;
        if (usual_ != nullptr && kind != usual_ && kind != previous) continue;
        usual_ = kind;
        if (!has_given_lines) frames.take(telegram);
        return;
      }
    }
    // The first may have begun before the port was open.
    if (!has_given_lines || !telegrams.empty()) frames.reject(Damage::checksum);
  }

  bool sends_parity_;
  std::string line_;
  std::string telegram_;  // all since the last one's end
  bool has_crcs_ = false;
  Crc usual_ = nullptr;
  Crc previous_ = nullptr;
};

}  // namespace

std::string_view take_line(std::string_view& text) {
  const std::size_t length = std::ranges::find_if(text, is_control) - text.begin();
  return std::exchange(text, text.substr(std::min(length + 1, text.size()))).substr(0, length);
}

bool is_sound_telegram(std::string_view telegram) {
  const std::size_t end = telegram.rfind('!');
  if (end == std::string_view::npos || std::ranges::any_of(telegram, [](char letter) { return (letter & 0x80) != 0; }))
    return false;
  std::string_view tail = telegram.substr(end);
  const std::string_view line = take_line(tail);
  const std::string_view covered = telegram.substr(0, end + 1);
  return line == "!" || crc_in(line) == crc_arc(covered) || crc_in(line) == crc_x25(covered);
}

std::optional<std::string_view> find_field(std::string_view line, const Field& field, bool is_at_start) {
  const auto continues_a_code = [&](std::size_t at) {
    return at > 0 && is_digit(field.literal[0]) && (is_digit(line[at - 1]) || line[at - 1] == '.');
  };
  std::size_t at = line.find(field.literal);
  while (at != std::string_view::npos && continues_a_code(at)) at = line.find(field.literal, at + 1);
  if (at == std::string_view::npos || (is_at_start && at > 0)) return std::nullopt;
  line.remove_prefix(at + field.literal.size());
  for (int skipped = 0; skipped < field.skips; ++skipped) {
    if ((at = line.find(field.delimiter)) == std::string_view::npos) return std::nullopt;
    line.remove_prefix(at + 1);
  }
  // A field that is not closed has lost its end.
  if (field.literal.ends_with('(') && line.find(')') == std::string_view::npos) return std::nullopt;
  return line;
}

std::unique_ptr<Framer> text_framer(Frames& frames, bool sends_parity) {
  return std::make_unique<TextFramer>(frames, sends_parity);
}

}  // namespace mote::sml
