// What carries DLMS messages on a serial line: HDLC (IEC 62056-46), M-Bus long frames (EN 13757-2), or nothing.
#include "protocols/checksums.hpp"
#include "protocols/dlms_messages.hpp"

namespace mote::sml {
namespace {

constexpr unsigned hdlc_flag = 0x7E;
constexpr unsigned mbus_start = 0x68;
constexpr unsigned mbus_stop = 0x16;

class DlmsFramer final : public Framer {
 public:
  DlmsFramer(Frames& listener, const MeterLine& meter) : Framer(listener), messages_(listener, meter) {}

  [[nodiscard]] bool heeds_pauses() const override { return true; }

  void feed(std::string_view bytes) override {
    buffer_ += bytes;
    block_ += bytes.substr(0, longest_frame - block_.size());
    scan(false);
  }

  void pause() override {
    scan(true);
    // These have no length of their own.
    if (framing_ == Framing::unknown && block_.find_first_of("\xE6\xE0\x0F/") == 0) messages_.unwrap(block_, true);
    block_.clear();
    segments_.clear();
    is_in_step_ = true;
  }

 private:
  enum class Framing : std::uint8_t { unknown, linked, bare };
  /// How many bytes a frame took; 0 if none starts there; or nothing if more must come.
  using Taken = std::optional<std::size_t>;

  void scan(bool is_at_end) {
    is_at_end_ = is_at_end;
    std::string_view rest = buffer_;
    while (!rest.empty()) {
      const unsigned first = byte_at(rest, 0);
      const Taken taken = first == hdlc_flag    ? take_hdlc(rest)
                          : first == mbus_start ? take_mbus(rest)
                                                : take_bare(rest);
      if (!taken && !is_at_end) break;
      is_in_step_ = taken.value_or(0) > 0;
      rest.remove_prefix(is_in_step_ ? *taken : 1);
    }
    buffer_.erase(0, buffer_.size() - rest.size());
  }

  /// For one whose head is good. What is in it must not pass for a bare message, nor be joined with others.
  Taken reject() {
    if (framing_ == Framing::unknown) framing_ = Framing::linked;
    segments_.clear();
    messages_.drop_blocks();
    frames.reject(Damage::checksum);
    return 0;
  }

  Taken await_rest() { return is_at_end_ ? reject() : std::nullopt; }

  void add_segment(std::size_t index, std::string_view data, bool is_last) {
    framing_ = Framing::linked;
    if (const auto message = segments_.add(index, data, is_last)) messages_.unwrap(*message);
  }

  Taken take_hdlc(std::string_view bytes) {
    constexpr std::size_t longest_addresses = 8;
    if (bytes.size() > 1 && (byte_at(bytes, 1) & 0xF0) != 0xA0) return 0;
    std::size_t at = 3;
    for (int addresses = 2; addresses > 0 && at < 3 + longest_addresses; ++at)
      addresses -= static_cast<int>(byte_at(bytes, at) & 1);
    // The control byte and the head's CRC follow.
    const std::size_t head = at + 3;
    if (bytes.size() < head) return std::nullopt;
    const std::size_t end = 1 + (big_endian(bytes.substr(1, 2)) & 0x7FF);
    if (end < head + 3 || !ends_with_crc(bytes.substr(1, head - 1), crc_x25)) return 0;
    if (bytes.size() <= end) return await_rest();
    if (byte_at(bytes, end) != hdlc_flag || !ends_with_crc(bytes.substr(1, end - 1), crc_x25)) return reject();
    const std::string_view data = bytes.substr(head, end - 2 - head);
    add_segment(data.starts_with("\xE6\xE7") ? 0 : segments_.count(), data, (byte_at(bytes, 1) & 0x08) == 0);
    // The closing flag may open the next frame.
    return end;
  }

  /// 68 L L 68, control, address, CI, two access points, data, a sum and 16.
  Taken take_mbus(std::string_view bytes) {
    constexpr std::size_t head = 4;
    constexpr std::size_t fields = 5;
    if (bytes.size() < head) return std::nullopt;
    if (bytes[1] != bytes[2] || byte_at(bytes, 3) != mbus_start) return 0;
    // Some meters send 257 bytes, and the low byte of that.
    const std::size_t length = byte_at(bytes, 1) + (byte_at(bytes, 1) < fields ? 256 : 0);
    if (bytes.size() < head + length + 2) return await_rest();
    std::uint8_t sum = 0;
    for (const char byte : bytes.substr(head, length)) sum += byte;
    if (byte_at(bytes, head + length) != sum || byte_at(bytes, head + length + 1) != mbus_stop) return reject();
    const unsigned segment = byte_at(bytes, head + 2);
    add_segment(segment & 15, bytes.substr(head + fields, length - fields), (segment & 0x10) != 0);
    return head + length + 2;
  }

  Taken take_bare(std::string_view bytes) {
    const std::size_t size = framing_ == Framing::linked ? 0 : messages_.size_of_ciphered(bytes);
    if (size == 0) return 0;
    const std::string_view message = bytes.substr(0, size);
    // One that has lost bytes runs into the next.
    const bool has_next = message.find(message.substr(0, DlmsMessages::ciphered_head), 1) != std::string_view::npos;
    if (message.size() < size && !has_next && !is_at_end_) return std::nullopt;
    if (message.size() < size || has_next) {
      if (message.size() > DlmsMessages::ciphered_head) frames.reject(Damage::checksum);
      return 0;
    }
    if (!messages_.unwrap(message, !is_in_step_)) return 0;
    framing_ = Framing::bare;
    return size;
  }

  DlmsMessages messages_;
  std::string buffer_;
  std::string block_;  // all since the last pause
  Parts segments_;
  Framing framing_ = Framing::unknown;
  bool is_in_step_ = true;  // no byte was skipped since a pause or a frame
  bool is_at_end_ = false;
};

}  // namespace

std::unique_ptr<Framer> dlms_framer(Frames& frames, const MeterLine& meter) {
  return std::make_unique<DlmsFramer>(frames, meter);
}

}  // namespace mote::sml
