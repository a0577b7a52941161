// A Modbus master, on a serial line (RTU) and over TCP.
#include "protocols/checksums.hpp"
#include "protocols/framer.hpp"

namespace mote::sml {
namespace {

constexpr unsigned exception_bit = 0x80;
constexpr std::size_t longest_reply = 260;
constexpr std::size_t crc_size = 2;
constexpr std::size_t mbap_size = 6;

/// From its unit to its last byte of data.
std::string complete(const Request& request) {
  return request.is_complete ? request.bytes : request.bytes + big_endian_bytes(2, 2);
}

bool is_a_write(unsigned function) { return function == 5 || function == 6 || function == 15 || function == 16; }

/// Without any CRC, as its first three bytes tell.
std::size_t size_of_reply(std::string_view reply) {
  if ((byte_at(reply, 1) & exception_bit) != 0) return 3;
  return is_a_write(byte_at(reply, 1)) ? 6 : 3 + byte_at(reply, 2);
}

class Master : public Framer {
 public:
  using Framer::Framer;
  [[nodiscard]] bool awaits_reply() const override { return is_waiting; }

 protected:
  [[nodiscard]] bool is_for_the_request(std::string_view reply) const {
    return reply.size() >= 2 && byte_at(reply, 0) == byte_at(asked, 0) &&
           (byte_at(reply, 1) & ~exception_bit) == byte_at(asked, 1);
  }

  void deliver(std::string_view reply) {
    is_waiting = false;
    (byte_at(reply, 1) & exception_bit) != 0 ? frames.reject(Damage::refusal) : frames.take(reply);
  }

  std::string asked;
  bool is_waiting = false;
};

/// A reply does not say which registers it has. So after a request that got none, one that looks like its late reply
/// is not believed: the line is left to fall quiet, and the new request is sent again.
class RtuMaster final : public Master {
 public:
  using Master::Master;

  std::string wrap(const Request& request) override {
    std::string bytes = complete(request);
    bytes += low_byte_first(crc_modbus(bytes));
    is_wary_ = (was_unanswered_ || (is_waiting && input_.empty())) && bytes != asked && is_for_the_request(bytes);
    is_waiting = true;
    was_unanswered_ = has_doubtful_reply_ = false;
    input_.clear();
    return asked = bytes;
  }

  void feed(std::string_view bytes) override {
    constexpr std::size_t most_input = 3 * longest_reply;
    if (!is_waiting || input_.size() == most_input) return;
    input_ += bytes.substr(0, most_input - input_.size());
    for (std::string_view rest = without_echo(); rest.size() > 2; rest.remove_prefix(1)) {
      const std::size_t size = size_of_reply(rest) + crc_size;
      if (!is_for_the_request(rest) || rest.size() < size || !ends_with_crc(rest.substr(0, size), crc_modbus)) continue;
      has_doubtful_reply_ = is_wary_;
      if (!is_wary_) deliver(rest.substr(0, size - crc_size));
      return;
    }
  }

  bool give_up() override {
    is_waiting = false;
    was_unanswered_ = without_echo().empty();
    if (!has_doubtful_reply_ && without_echo().find(asked.substr(0, 2)) != std::string_view::npos)
      frames.reject(Damage::checksum);
    return has_doubtful_reply_;
  }

 private:
  /// Many RS-485 adapters hear what they send. A write's reply can be the same as its request.
  [[nodiscard]] std::string_view without_echo() const {
    const bool has_echo = input_.starts_with(asked) && !is_a_write(byte_at(asked, 1));
    return std::string_view(input_).substr(has_echo ? asked.size() : 0);
  }

  std::string input_;  // since the request
  bool was_unanswered_ = false;
  bool is_wary_ = false;
  bool has_doubtful_reply_ = false;
};

class TcpMaster final : public Master {
 public:
  using Master::Master;

  std::string wrap(const Request& request) override {
    asked = complete(request);
    is_waiting = true;
    return big_endian_bytes(++transaction_, 2) + big_endian_bytes(asked.size(), 4) + asked;
  }

  void feed(std::string_view bytes) override {
    input_ += bytes;
    std::string_view rest = input_;
    while (rest.size() >= mbap_size) {
      // With the protocol's identifier, which is 0.
      const std::uint64_t size = big_endian(rest.substr(2, 4));
      if (size < 3 || size > longest_reply) {
        rest.remove_prefix(1);
        continue;
      }
      if (rest.size() < mbap_size + size) break;
      const std::string_view reply = rest.substr(mbap_size, size);
      if (is_waiting && big_endian(rest.substr(0, 2)) == transaction_ && is_for_the_request(reply)) deliver(reply);
      rest.remove_prefix(mbap_size + size);
    }
    input_.erase(0, input_.size() - rest.size());
  }

  bool give_up() override {
    if (!std::exchange(input_, {}).empty()) frames.reject(Damage::checksum);
    return is_waiting = false;
  }

 private:
  std::string input_;
  std::uint16_t transaction_ = 0;
};

}  // namespace

std::unique_ptr<Framer> modbus_rtu_framer(Frames& frames) { return std::make_unique<RtuMaster>(frames); }
std::unique_ptr<Framer> modbus_tcp_framer(Frames& frames) { return std::make_unique<TcpMaster>(frames); }

}  // namespace mote::sml
