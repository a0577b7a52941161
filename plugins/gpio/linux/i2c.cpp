// I2C through i2c-dev: as plain messages, or as SMBus calls on an adapter that has only those.
#include <linux/i2c-dev.h>
#include <linux/i2c.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <cerrno>

#include "linux/devices.hpp"
#include "linux/system.hpp"

namespace mote::gpio {
namespace {

constexpr std::size_t longest_message = 8192;

class I2cAdapter final : public I2cBus {
 public:
  explicit I2cAdapter(std::string path)
      : file_(std::move(path), "enable the bus, load the module i2c-dev, and see 'i2cdetect -l'") {}

  Reply transfer(const I2cRequest& request) override {
    open();
    if (std::max(request.bytes.size(), request.reply_count) > longest_message)
      fail("Linux moves at most ", longest_message, " bytes at once on I2C");
    if (request.bytes.empty() && request.reply_count == 0) return probe(request.address);
    return has(I2C_FUNC_I2C) ? send_messages(request) : call_smbus(request);
  }

  bool is_taken(int address) override {
    open();
    return ::ioctl(file_.get(), I2C_SLAVE, address) != 0 && errno == EBUSY;
  }

 private:
  void open() {
    if (file_.is_open() || ::ioctl(file_.get(), I2C_FUNCS, &functions_) == 0) return;
    file_.close();
    fail(file_.path(), " is no I2C adapter; see 'i2cdetect -l'");
  }

  [[nodiscard]] bool has(unsigned long function) const { return (functions_ & function) != 0; }

  /// False if the device did not acknowledge, which drivers report in several ways.
  bool control(unsigned long request, void* argument) {
    if (::ioctl(file_.get(), request, argument) >= 0) return true;
    const int error = errno;
    // This one may also mean that the adapter was unplugged.
    if (error == ENODEV) file_.close();
    if (error == ENXIO || error == EREMOTEIO || error == EIO || error == ENODEV) return false;
    fail("a transfer on ", file_.path(), " has failed: ", error_text(error),
         error == EOPNOTSUPP ? "; the adapter cannot do this kind" : "; check the wires and the pull-ups");
  }

  /// Some devices answer only writes while they have no data, and some adapters cannot send a write without bytes.
  Reply probe(int address) {
    if (!has(I2C_FUNC_SMBUS_QUICK)) return transfer({address, "", 1}) ? Reply("") : std::nullopt;
    select(address);
    return smbus(I2C_SMBUS_WRITE, 0, I2C_SMBUS_QUICK, nullptr) ? Reply("") : std::nullopt;
  }

  Reply send_messages(const I2cRequest& request) {
    std::string out = request.bytes;
    std::string in(request.reply_count, '\0');
    std::vector<i2c_msg> messages;
    for (std::string* bytes : {&out, &in}) {
      if (bytes->empty()) continue;
      messages.push_back({static_cast<__u16>(request.address), static_cast<__u16>(bytes == &in ? I2C_M_RD : 0),
                          static_cast<__u16>(bytes->size()), reinterpret_cast<__u8*>(bytes->data())});
    }
    // Each call ends with a stop.
    const auto together = static_cast<__u32>(request.repeats_start ? messages.size() : 1);
    for (std::size_t first = 0; first < messages.size(); first += together) {
      i2c_rdwr_ioctl_data call{&messages[first], together};
      if (!control(I2C_RDWR, &call)) return std::nullopt;
    }
    return in;
  }

  /// As with plain messages, an address that a kernel driver has can still be reached.
  void select(int address) {
    if (::ioctl(file_.get(), I2C_SLAVE_FORCE, address) != 0)
      fail("cannot address a device on ", file_.path(), ": ", error_text(errno));
  }

  bool smbus(int direction, std::size_t command, __u32 kind, i2c_smbus_data* data) {
    i2c_smbus_ioctl_data call{static_cast<__u8>(direction), static_cast<__u8>(command), kind, data};
    return control(I2C_SMBUS, &call);
  }

  Reply call_smbus(const I2cRequest& request) {
    select(request.address);
    const std::string& bytes = request.bytes;
    const std::size_t first = bytes.empty() ? 0 : static_cast<std::uint8_t>(bytes[0]);
    std::string reply(request.reply_count, '\0');
    if (bytes.size() == 1 && !reply.empty()) return move_registers(I2C_SMBUS_READ, first, reply);
    if (bytes.size() == 1 && !smbus(I2C_SMBUS_WRITE, first, I2C_SMBUS_BYTE, nullptr)) return std::nullopt;
    if (bytes.size() > 1 && !move_registers(I2C_SMBUS_WRITE, first, bytes.substr(1))) return std::nullopt;
    for (char& byte : reply) {
      i2c_smbus_data data{};
      if (!smbus(I2C_SMBUS_READ, 0, I2C_SMBUS_BYTE, &data)) return std::nullopt;
      byte = static_cast<char>(data.byte);
    }
    return reply;
  }

  /// In the largest pieces that the adapter has, taking each byte for a register of its own.
  Reply move_registers(int direction, std::size_t first, std::string bytes) {
    const bool reads = direction == I2C_SMBUS_READ;
    const bool has_blocks = has(reads ? I2C_FUNC_SMBUS_READ_I2C_BLOCK : I2C_FUNC_SMBUS_WRITE_I2C_BLOCK);
    const bool has_words = has(reads ? I2C_FUNC_SMBUS_READ_WORD_DATA : I2C_FUNC_SMBUS_WRITE_WORD_DATA);
    const std::size_t largest = has_blocks ? I2C_SMBUS_BLOCK_MAX : (has_words && bytes.size() == 2 ? 2 : 1);
    for (std::size_t at = 0; at < bytes.size(); at += largest) {
      if (!move_piece(direction, first + at, {&bytes[at], std::min(largest, bytes.size() - at)}, has_blocks))
        return std::nullopt;
    }
    return bytes;
  }

  bool move_piece(int direction, std::size_t command, std::span<char> piece, bool has_blocks) {
    i2c_smbus_data data{};
    if (piece.size() > 1 && has_blocks) {
      data.block[0] = static_cast<__u8>(piece.size());
      std::ranges::copy(piece, &data.block[1]);
      if (!smbus(direction, command, I2C_SMBUS_I2C_BLOCK_DATA, &data)) return false;
      std::copy_n(&data.block[1], piece.size(), piece.begin());
    } else if (piece.size() == 2) {
      // The low byte of a word is the first on the wire.
      data.word = static_cast<__u8>(piece[0]) | static_cast<__u8>(piece[1]) << 8;
      if (!smbus(direction, command, I2C_SMBUS_WORD_DATA, &data)) return false;
      piece[0] = static_cast<char>(data.word);
      piece[1] = static_cast<char>(data.word >> 8);
    } else {
      data.byte = static_cast<__u8>(piece[0]);
      if (!smbus(direction, command, I2C_SMBUS_BYTE_DATA, &data)) return false;
      piece[0] = static_cast<char>(data.byte);
    }
    return true;
  }

  DeviceFile file_;
  unsigned long functions_ = 0;
};

}  // namespace

std::unique_ptr<I2cBus> make_i2c_adapter(std::string path) { return std::make_unique<I2cAdapter>(std::move(path)); }

}  // namespace mote::gpio
