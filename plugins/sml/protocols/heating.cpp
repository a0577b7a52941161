// The buses of heat meters and heating controllers: Kamstrup's KMP, eBUS and RESOL's VBus.
#include "protocols/checksums.hpp"
#include "protocols/framer.hpp"

namespace mote::sml {
namespace {

class Kamstrup final : public Framer {
 public:
  using Framer::Framer;

  std::string wrap(const Request& request) override {
    std::string bytes(1, request_start);
    for (const char byte : request.bytes + big_endian_bytes(crc_xmodem(request.bytes), 2)) {
      const bool is_special =
          byte == request_start || byte == reply_start || byte == stop || byte == acknowledge || byte == escape;
      bytes += is_special ? std::string{escape, static_cast<char>(~byte)} : std::string(1, byte);
    }
    is_waiting_ = true;
    return bytes + stop;
  }

  [[nodiscard]] bool awaits_reply() const override { return is_waiting_; }
  bool give_up() override { return is_waiting_ = false; }

  void feed(std::string_view bytes) override {
    for (const char byte : bytes) {
      const bool is_escaped = std::exchange(is_escaped_, byte == escape);
      if (byte == reply_start || byte == stop) {
        end_reply(byte == stop);
        if (byte == reply_start) reply_.emplace();
      } else if (reply_ && byte != escape && reply_->size() < longest_frame) {
        *reply_ += static_cast<char>(is_escaped ? ~byte : byte);
      }
    }
  }

 private:
  static constexpr char request_start = '\x80';
  static constexpr char reply_start = 0x40;
  static constexpr char stop = 0x0D;
  static constexpr char acknowledge = 0x06;
  static constexpr char escape = 0x1B;

  void end_reply(bool is_whole) {
    const std::optional<std::string> reply = std::exchange(reply_, std::nullopt);
    if (!reply) return;
    if (!is_whole || reply->size() < 4 || crc_xmodem(*reply) != 0) return frames.reject(Damage::checksum);
    is_waiting_ = false;
    frames.take(std::string_view(*reply).substr(0, reply->size() - 2));
  }

  std::optional<std::string> reply_;
  bool is_escaped_ = false;
  bool is_waiting_ = false;
};

class Ebus final : public Framer {
 public:
  using Framer::Framer;

  void feed(std::string_view bytes) override {
    for (const char byte : bytes) {
      if (byte == synchronize) {
        end_telegram();
      } else if (!std::exchange(is_escaped_, byte == escape) || byte == escape) {
        if (byte != escape && telegram_.size() < longest_frame) telegram_ += byte;
      } else if (telegram_.size() < longest_frame) {
        is_broken_ = is_broken_ || (byte & ~1) != 0;
        telegram_ += static_cast<char>(escape + byte);
      }
    }
  }

 private:
  static constexpr char synchronize = '\xAA';
  static constexpr char escape = '\xA9';
  static constexpr std::size_t length_place = 4;

  /// Whether the last byte is the CRC of the others, as they were sent.
  static bool holds_crc(std::string_view part) {
    std::uint8_t crc = 0;
    const auto add = [&](char byte) {
      for (int bit = 0; bit < 8; ++bit) crc = crc << 1 ^ ((crc & 0x80) != 0 ? 0x9B : 0);
      crc ^= byte;
    };
    for (const char byte : part.substr(0, part.size() - 1)) {
      const bool is_special = byte == escape || byte == synchronize;
      if (is_special) add(escape);
      add(static_cast<char>(is_special ? byte - escape : byte));
    }
    return crc == static_cast<std::uint8_t>(part.back());
  }

  /// Where a part ends that has its length at that place; or 0 if it is not good.
  [[nodiscard]] std::size_t end_of_part(std::size_t start, std::size_t length_at) const {
    const std::size_t end = length_at + byte_at(telegram_, length_at) + 2;
    return end <= telegram_.size() && holds_crc(std::string_view(telegram_).substr(start, end - start)) ? end : 0;
  }

  void end_telegram() {
    const std::size_t end = is_broken_ ? 0 : end_of_part(0, length_place);
    // An acknowledgement, which is 0, stands before the answer.
    const bool is_good = end != 0 && byte_at(telegram_, end) == 0;
    const bool has_bad_answer = is_good && telegram_.size() > end + 1 && end_of_part(end + 1, end + 1) == 0;
    // A lone address is a master that has lost the bus.
    if ((!is_good && telegram_.size() > 1) || has_bad_answer) frames.reject(Damage::checksum);
    if (is_good) frames.take(std::string_view(telegram_).substr(0, has_bad_answer ? end : telegram_.size()));
    telegram_.clear();
    is_broken_ = is_escaped_ = false;
  }

  std::string telegram_;
  bool is_escaped_ = false;
  bool is_broken_ = false;
};

/// Each group has its own check, which is left to the patterns. Lost bytes would move groups, so all must have come.
class Vbus final : public Framer {
 public:
  using Framer::Framer;

  void feed(std::string_view bytes) override {
    for (const char byte : bytes) {
      if ((byte & 0x80) != 0) {
        if (is_packet()) frames.reject(Damage::checksum);
        packet_.assign(byte == synchronize ? 1 : 0, byte);
      } else if (!packet_.empty() &&
                 (packet_ += byte).size() == header_size + group_size * byte_at(packet_, count_place)) {
        if (is_packet()) frames.take(packet_);
        packet_.clear();
      }
    }
  }

 private:
  static constexpr char synchronize = '\xAA';
  static constexpr std::size_t version_place = 5;
  static constexpr std::size_t count_place = 8;
  static constexpr std::size_t header_size = 10;
  static constexpr std::size_t group_size = 6;

  /// Datagrams and telegrams, which are versions 2 and 3, have another form.
  [[nodiscard]] bool is_packet() const {
    return packet_.size() > version_place && byte_at(packet_, version_place) < 0x20;
  }

  std::string packet_;
};

}  // namespace

std::unique_ptr<Framer> kamstrup_framer(Frames& frames) { return std::make_unique<Kamstrup>(frames); }
std::unique_ptr<Framer> ebus_framer(Frames& frames) { return std::make_unique<Ebus>(frames); }
std::unique_ptr<Framer> vbus_framer(Frames& frames) { return std::make_unique<Vbus>(frames); }

}  // namespace mote::sml
