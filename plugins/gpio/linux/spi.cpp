// SPI through spidev, and WS2812 LEDs on its MOSI line.
#include <linux/spi/spidev.h>
#include <sys/ioctl.h>

#include <cerrno>

#include "linux/devices.hpp"
#include "linux/system.hpp"

namespace mote::gpio {
namespace {

constexpr const char* buffer_parameter = "/sys/module/spidev/parameters/bufsiz";

class Spidev final : public SpiBus {
 public:
  explicit Spidev(std::string path) : file_(std::move(path), "enable the bus with the driver spidev") {}

  void open() override {
    if (file_.is_open()) return;
    // Only the clock's phase and the order of bits are ours. Whether a chip select is inverted is the board's business.
    std::uint8_t mode = 0;
    const bool is_spi = ::ioctl(file_.get(), SPI_IOC_RD_MODE, &mode) == 0;
    mode &= ~(SPI_CPHA | SPI_CPOL | SPI_LSB_FIRST);
    if (!is_spi || ::ioctl(file_.get(), SPI_IOC_WR_MODE, &mode) != 0) refuse("cannot set up ");
    if (exists(buffer_parameter)) longest_ = std::stoul(read_file(buffer_parameter, ""));
  }

  std::string transfer(const std::string& bytes, int hertz) override {
    open();
    std::string reply(bytes.size(), '\0');
    for (std::size_t at = 0; at < bytes.size(); at += longest_) {
      const std::size_t count = std::min(longest_, bytes.size() - at);
      spi_ioc_transfer piece{.tx_buf = reinterpret_cast<std::uintptr_t>(&bytes[at]),
                             .rx_buf = reinterpret_cast<std::uintptr_t>(&reply[at]),
                             .len = static_cast<__u32>(count),
                             .speed_hz = static_cast<__u32>(hertz),
                             .bits_per_word = 8,
                             // At the end of a message, this keeps the chip selected.
                             .cs_change = static_cast<__u8>(at + count < bytes.size() ? 1 : 0)};
      if (::ioctl(file_.get(), SPI_IOC_MESSAGE(1), &piece) < 0) refuse("cannot transfer on ");
    }
    return reply;
  }

  /// Of a transfer without a pause.
  [[nodiscard]] std::size_t longest() const { return longest_; }

 private:
  [[noreturn]] void refuse(const char* what) {
    const int error = errno;
    file_.close();
    fail(what, file_.path(), ": ", error_text(error), error == ENOTTY ? "; it is no spidev device" : "");
  }

  DeviceFile file_;
  std::size_t longest_ = 4096;
};

/// An LED's bit lasts 1.25 microseconds, and is high for a third or two thirds of that: three bits at 2.4 MHz.
class SpiStrip final : public Strip {
 public:
  SpiStrip(std::string path, std::string order) : bus_(std::move(path)), order_(std::move(order)) {}

  void show(const std::vector<Colour>& pixels, bool has_white) override {
    // MOSI may rest high, and newer LEDs latch only after 280 microseconds of low.
    std::string bytes(1, '\0');
    for (const Colour colour : pixels) {
      for (const char channel : order_) encode(colour >> (8 * std::string_view("bgr").find(channel)), bytes);
      if (has_white) encode(colour >> 24, bytes);
    }
    bytes.append(latch_size, '\0');
    bus_.open();
    if (bytes.size() > bus_.longest())
      fail(pixels.size(), " LEDs need ", bytes.size(), " bytes at once; boot the kernel with spidev.bufsiz=65536");
    bus_.transfer(bytes, hertz);
  }

 private:
  static constexpr int hertz = 2'400'000;
  static constexpr std::size_t latch_size = 90;

  static void encode(std::uint8_t value, std::string& bytes) {
    std::uint32_t pattern = 0;
    for (int bit = 7; bit >= 0; --bit) pattern = pattern << 3 | (((value >> bit) & 1) != 0 ? 0b110 : 0b100);
    for (const int shift : {16, 8, 0}) bytes += static_cast<char>(pattern >> shift);
  }

  Spidev bus_;
  std::string order_;
};

}  // namespace

std::unique_ptr<SpiBus> make_spidev(std::string path) { return std::make_unique<Spidev>(std::move(path)); }

std::unique_ptr<Strip> make_spi_strip(std::string path, std::string order) {
  return std::make_unique<SpiStrip>(std::move(path), std::move(order));
}

}  // namespace mote::gpio
