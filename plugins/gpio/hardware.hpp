// What a back end provides. Each function throws a Failure that names the device, the cause and the way out.
#pragma once

#include <array>
#include <deque>
#include <functional>
#include <list>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/host.hpp"
#include "mote/services/buses.h"
#include "mote/services/pins.h"

namespace mote {
class Worker;
}

namespace mote::gpio {

inline constexpr int pin_count = 128;
inline constexpr int bus_count = 16;
inline constexpr int largest_analog = 4095;
/// Stands for the pin of the strip that `setPixels` drives, which programs do not name.
inline constexpr int main_strip = -1;

/// Each is called after a change of an output, so that a scenario sees states that last no time.
struct Observers : std::list<std::function<void()>> {
  void notify() const {
    for (const auto& observer : *this) observer();
  }
};

/// What becomes of an output that its owner lets go.
enum class Safe : std::uint8_t { input, low, high, keep };

using EdgeAction = std::function<void(bool level, Duration time)>;

/// One pin. Where the back end has threads, they may read and write it, also after its release.
class Line {
 public:
  virtual ~Line() = default;

  virtual void configure(mote_pin_mode mode, bool level) = 0;
  virtual bool read() = 0;
  virtual void write(bool level) = 0;
  virtual void write_duty(double duty) = 0;
  virtual void watch(EdgeAction action) = 0;
  /// Nothing has an effect afterwards.
  virtual void release(Safe state) = 0;
};

/// The bytes that were read; or nothing if no device answered.
using Reply = std::optional<std::string>;

/// Something that may be slow. Its functions are called on its worker's thread, or at once if it has none.
struct Device {
  virtual ~Device() = default;

  Worker* worker = nullptr;
};

struct AnalogInput : Device {
  virtual int read() = 0;
};

struct I2cRequest {
  int address = 0;
  std::string bytes{};
  std::size_t reply_count = 0;
  bool repeats_start = false;  // instead of a stop between writing and reading
};

struct I2cBus : Device {
  /// One with nothing to write or read asks whether the device is there.
  virtual Reply transfer(const I2cRequest& request) = 0;
  /// Whether a driver outside mote has the address.
  virtual bool is_taken(int address) = 0;
};

struct SpiBus : Device {
  virtual void open() {}
  /// In mode 0, with the most significant bit first.
  virtual std::string transfer(const std::string& bytes, int hertz) = 0;
};

/// The lines of a bit-banged SPI bus. Either data line may be null.
struct SpiLines {
  std::shared_ptr<Line> clock;
  std::shared_ptr<Line> out;
  std::shared_ptr<Line> in;
  int clock_pin = 0;
  int in_pin = 0;

  /// Sends one bit and receives one.
  [[nodiscard]] bool shift(bool bit) const {
    if (out) out->write(bit);
    clock->write(true);
    const bool received = in && in->read();
    clock->write(false);
    return received;
  }
};

struct OneWireBus : Device {
  static constexpr std::size_t rom_size = 8;

  /// The devices' ROMs, in any order.
  virtual std::vector<std::string> search(bool alarms_only) = 0;
  /// No other user of the bus comes between the three parts. Nothing, if no device answers the reset.
  virtual Reply transfer(bool resets, const std::string& bytes, std::size_t reply_count) = 0;
};

/// 0xWWRRGGBB.
using Colour = std::uint32_t;

struct Strip : Device {
  virtual void show(const std::vector<Colour>& pixels, bool has_white) = 0;
};

inline constexpr std::uint32_t largest_can_id = 0x7FF;
inline constexpr std::uint32_t largest_extended_can_id = 0x1FFF'FFFF;

inline void check_frame(const mote_can_frame& frame) {
  if (frame.length > sizeof frame.data) fail("a CAN frame has 0 to 8 bytes");
  if (frame.id > (frame.is_extended ? largest_extended_can_id : largest_can_id))
    fail("a CAN id has 11 bits, or 29 in an extended frame");
}

struct CanFilter {
  std::uint32_t id = 0;
  std::uint32_t ignored = largest_extended_can_id;  // the bits of the id that do not matter
  bool is_extended = false;

  [[nodiscard]] bool accepts_all() const { return (~ignored & largest_extended_can_id) == 0; }
};

/// One controller on the CAN bus. It never blocks.
class CanNode {
 public:
  virtual ~CanNode() = default;

  virtual void send(const mote_can_frame& frame) = 0;
  virtual void set_filter(const CanFilter& filter) = 0;
  /// Brings `received` up to date.
  virtual void refresh() {}
  [[nodiscard]] virtual std::size_t waiting_to_send() const { return 0; }

  std::deque<mote_can_frame> received;
  /// If set, it gets the frames instead.
  std::function<void(const mote_can_frame&)> listener;
  std::int32_t errors = 0;

 protected:
  explicit CanNode(Host host) : host_(host) {}

  void receive(const mote_can_frame& frame) {
    constexpr std::size_t most_frames = 4096;
    if (listener) return listener(frame);
    if (received.size() < most_frames) return received.push_back(frame);
    if (!std::exchange(has_overflowed_, true))
      host_.log(MOTE_LOG_WARNING, concat(most_frames, " CAN frames wait for twaiRecv, and further ones are dropped"));
  }

 private:
  Host host_;
  bool has_overflowed_ = false;
};

/// Calls an action again and again, until it is destroyed.
struct Pacer {
  /// Returns the time until the next call.
  using Action = std::function<Duration()>;

  virtual ~Pacer() = default;
};

/// The devices that it returns by reference live as long as it does.
class Backend {
 public:
  virtual ~Backend() = default;

  /// Whether the pin leads anywhere, and nothing outside mote has it.
  virtual bool is_usable(int pin) = 0;
  /// It is left as it is until it is configured.
  virtual std::shared_ptr<Line> open_line(int pin) = 0;
  virtual AnalogInput& analog_input(int pin) = 0;
  virtual I2cBus& i2c(int bus) = 0;
  virtual SpiBus& spi(int bus) = 0;
  /// The bus whose controller drives this pin as its chip select; or null.
  virtual SpiBus* spi_selected_by(int pin) = 0;
  virtual std::shared_ptr<SpiBus> bit_banged_spi(SpiLines lines) = 0;
  virtual OneWireBus& one_wire(int pin) = 0;
  virtual Strip& strip(int pin) = 0;
  virtual std::unique_ptr<CanNode> open_can(bool hears_itself) = 0;
  /// The action may use lines, and nothing else of the back end.
  virtual std::unique_ptr<Pacer> pace(Duration first, Pacer::Action action) = 0;
};

}  // namespace mote::gpio
