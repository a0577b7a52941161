// SML's transport, version 1: an escape and 01010101, messages, an escape, 1a, a count of pad bytes and a CRC.
#include "protocols/checksums.hpp"
#include "protocols/framer.hpp"
#include "protocols/sml_messages.hpp"

namespace mote::sml {
namespace {

constexpr std::string_view doubled_escape = "\x1b\x1b\x1b\x1b\x1b\x1b\x1b\x1b";
constexpr std::string_view escape = doubled_escape.substr(4);
constexpr std::string_view start_word = "\1\1\1\1";
constexpr char end_mark = 0x1a;
constexpr std::size_t mark_size = 8;
constexpr std::size_t most_starts = 4;

/// The two share a polynomial with the factor x + 1, so no odd number of flipped bits turns one into the other.
bool has_good_crc(std::string_view frame) {
  return ends_with_crc(frame, crc_x25) || ends_with_crc(frame, crc_kermit) ||
         ends_with_crc(frame, [](std::string_view bytes) { return swapped(crc_kermit(bytes)); });
}

class SmlFramer final : public Framer {
 public:
  using Framer::Framer;

  void feed(std::string_view bytes) override {
    buffer_ += bytes;
    while (take_escape()) continue;
    drop_overlong();
    const std::size_t used = starts_.empty() ? scanned_ : starts_[0];
    if (used < buffer_.size() / 2) return;
    buffer_.erase(0, used);
    scanned_ -= used;
    for (std::size_t& start : starts_) start -= used;
  }

 private:
  /// False if that needs more bytes.
  bool take_escape() {
    const std::size_t first = buffer_.find(escape, scanned_);
    if (first == std::string::npos) {
      scanned_ = std::max(scanned_, buffer_.size() - std::min(buffer_.size(), escape.size()));
      return false;
    }
    const std::size_t end = std::min(buffer_.find_first_not_of(escape[0], first), buffer_.size());
    if (buffer_.size() - end < start_word.size()) {
      scanned_ = first + (end - first - escape.size()) / mark_size * mark_size;
      return false;
    }
    scanned_ = end;
    drop_overlong();
    const bool may_be_data = (end - first) % mark_size < escape.size();
    if (buffer_.compare(end, start_word.size(), start_word) == 0) {
      // After a frame that has lost its last bytes, a true start looks like data too.
      if (!may_be_data) abandon();
      if (starts_.size() == most_starts) starts_.erase(starts_.begin());
      starts_.push_back(end - escape.size());
    } else if (buffer_[end] == end_mark && !may_be_data) {
      finish(end + start_word.size());
    }
    return true;
  }

  void drop_overlong() {
    while (!starts_.empty() && scanned_ - starts_[0] > longest_frame) {
      starts_.erase(starts_.begin());
      frames.reject(Damage::checksum);
    }
  }

  void abandon() {
    if (!starts_.empty()) frames.reject(Damage::checksum);
    starts_.clear();
  }

  void finish(std::size_t end) {
    for (const std::size_t start : starts_) {
      if (!is_good(std::string_view(buffer_).substr(start, end - start))) continue;
      if (start != starts_[0]) frames.reject(Damage::checksum);
      starts_.clear();
      scanned_ = end;
      return frames.take(messages_);
    }
    abandon();
  }

  void unescape(std::string_view body) {
    messages_.clear();
    for (std::size_t at = 0; (at = body.find(doubled_escape)) != std::string_view::npos;
         body.remove_prefix(at + mark_size))
      messages_ += body.substr(0, at + escape.size());
    messages_ += body;
  }

  /// Three damaged frames in 65,536 have a right CRC. So one with an odd structure counts only after another such.
  bool is_good(std::string_view frame) {
    const bool was_odd = std::exchange(is_odd_, false);
    if (!has_good_crc(frame)) return false;
    unescape(frame.substr(mark_size, frame.size() - 2 * mark_size));
    is_odd_ = !is_well_formed_sml(messages_);
    return !is_odd_ || was_odd;
  }

  std::string buffer_;
  std::size_t scanned_ = 0;
  std::vector<std::size_t> starts_;  // at which the frame under way may have begun
  std::string messages_;
  bool is_odd_ = false;
};

}  // namespace

std::unique_ptr<Framer> sml_framer(Frames& frames) { return std::make_unique<SmlFramer>(frames); }

}  // namespace mote::sml
