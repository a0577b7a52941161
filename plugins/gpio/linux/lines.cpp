// Pins on the GPIO character device. Debian 12's libgpiod has only its first interface, which cannot change an input
// with edges into an output without letting the line go.
#include <fcntl.h>
#include <fnmatch.h>
#include <linux/gpio.h>
#include <sys/ioctl.h>

#include <cerrno>
#include <mutex>

#include "linux/devices.hpp"
#include "linux/system.hpp"

namespace mote::gpio {
namespace {

constexpr std::string_view consumer = "mote";
constexpr std::uint32_t edges_kept = 1024;

struct Chip {
  explicit Chip(std::string device)
      : path(std::move(device)), file(open_device(path, O_RDWR, "see gpiodetect for the chips that there are")) {
    if (::ioctl(file.get(), GPIO_GET_CHIPINFO_IOCTL, &info) != 0) fail(path, " is no GPIO chip; see gpiodetect");
  }

  [[nodiscard]] gpio_v2_line_info line(std::uint32_t offset) const {
    if (offset >= info.lines) fail(path, " has no line ", offset, "; its lines go from 0 to ", info.lines - 1);
    gpio_v2_line_info line{.offset = offset};
    if (::ioctl(file.get(), GPIO_V2_GET_LINEINFO_IOCTL, &line) != 0)
      fail("cannot ask ", path, " about its lines: ", error_text(errno), "; mote needs Linux 5.10 or later");
    return line;
  }

  std::string path;
  Descriptor file;
  gpiochip_info info{};
};

struct FoundLine {
  Chip chip;
  gpio_v2_line_info info;
};

std::optional<gpio_v2_line_info> find_in(const Chip& chip, const LineAddress& address) {
  if (address.name.empty()) {
    if (::fnmatch(address.channel.device.c_str(), chip.info.label, 0) != 0) return std::nullopt;
    return chip.line(address.channel.number);
  }
  for (std::uint32_t offset = 0; offset < chip.info.lines; ++offset) {
    if (const auto line = chip.line(offset); line.name == address.name) return line;
  }
  return std::nullopt;
}

FoundLine find_line(const LineAddress& address) {
  const std::string& device = address.channel.device;
  if (device.starts_with('/') || device.starts_with("gpiochip")) {
    Chip chip(device.starts_with('/') ? device : "/dev/" + device);
    const auto line = chip.line(address.channel.number);
    return {std::move(chip), line};
  }
  std::string problem;
  for (const std::string& path : find_paths("/dev/gpiochip*")) {
    std::optional<Chip> chip;
    try {
      chip.emplace(path);
    } catch (const Failure& failure) {
      problem = failure.what();
      continue;
    }
    if (const auto line = find_in(*chip, address)) return {std::move(*chip), *line};
  }
  if (!problem.empty()) fail(problem);
  fail("no /dev/gpiochip* has ", address.name.empty() ? "the label '" + device : "a line named '" + address.name,
       "'; see gpiodetect and gpioinfo for those that there are");
}

std::uint64_t flags_for(mote_pin_mode mode) {
  switch (mode) {
    case MOTE_PIN_PULL_UP: return GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_UP;
    case MOTE_PIN_PULL_DOWN: return GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN;
    case MOTE_PIN_OUTPUT: return GPIO_V2_LINE_FLAG_OUTPUT;
    case MOTE_PIN_OPEN_DRAIN: return GPIO_V2_LINE_FLAG_OUTPUT | GPIO_V2_LINE_FLAG_OPEN_DRAIN;
    default: return GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_BIAS_DISABLED;
  }
}

class ChipLine final : public Line {
 public:
  ChipLine(Host host, int pin, const FoundLine& found)
      : host_(host),
        pin_(pin),
        name_(concat("pin ", pin, " (line ", found.info.offset, " of ", found.chip.path, ")")),
        edges_(host, [this](std::uint32_t /*events*/) { read_edges(); }) {
    gpio_v2_line_request request{.offsets = {found.info.offset}, .num_lines = 1, .event_buffer_size = edges_kept};
    consumer.copy(request.consumer, sizeof request.consumer - 1);
    if (::ioctl(found.chip.file.get(), GPIO_V2_GET_LINE_IOCTL, &request) != 0) {
      if (errno != EBUSY) fail("cannot request ", name_, ": ", error_text(errno));
      fail(name_, " is in use by '", found.info.consumer[0] != '\0' ? found.info.consumer : "the kernel",
           "'; stop that program or driver, or use another pin");
    }
    request_ = Descriptor(request.fd);
    ::fcntl(request.fd, F_SETFL, O_NONBLOCK);
  }

  void configure(mote_pin_mode mode, bool level) override { apply(flags_ = flags_for(mode), level); }

  bool read() override {
    gpio_v2_line_values values{.mask = 1};
    control(GPIO_V2_LINE_GET_VALUES_IOCTL, &values, "read");
    return values.bits != 0;
  }

  void write(bool level) override {
    gpio_v2_line_values values{.bits = level ? 1U : 0U, .mask = 1};
    control(GPIO_V2_LINE_SET_VALUES_IOCTL, &values, "write");
  }

  void write_duty(double /*duty*/) override {
    fail("pin ", pin_, " has no PWM; give gpio.pwm.", pin_, " a channel such as pwmchip0:0");
  }

  void watch(EdgeAction action) override {
    apply(flags_ | GPIO_V2_LINE_FLAG_EDGE_RISING | GPIO_V2_LINE_FLAG_EDGE_FALLING, false);
    on_edge_ = std::move(action);
    edges_.start(request_.get(), MOTE_READABLE);
  }

  void release(Safe state) override {
    edges_.stop();
    const std::lock_guard lock(mutex_);
    host_.guard([&] { make_safe(state); });
    request_ = Descriptor();
  }

 private:
  void make_safe(Safe state) {
    if (state == Safe::keep) return;
    if (state == Safe::input) {
      if ((flags_ & GPIO_V2_LINE_FLAG_OUTPUT) != 0) apply(GPIO_V2_LINE_FLAG_INPUT, false);
      return;
    }
    // Some drivers make an input of a line that is let go. The pull then holds the level.
    const bool level = state == Safe::high;
    apply(flags_ | (level ? GPIO_V2_LINE_FLAG_BIAS_PULL_UP : GPIO_V2_LINE_FLAG_BIAS_PULL_DOWN), level);
  }

  void apply(std::uint64_t flags, bool level) {
    gpio_v2_line_config config{.flags = flags, .num_attrs = 1};
    config.attrs[0] = {.attr = {.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = level ? 1U : 0U}, .mask = 1};
    control(GPIO_V2_LINE_SET_CONFIG_IOCTL, &config, "configure");
  }

  void control(unsigned long request, void* argument, const char* verb) {
    const std::lock_guard lock(mutex_);
    if (request_.is_open() && ::ioctl(request_.get(), request, argument) != 0)
      fail("cannot ", verb, " ", name_, ": ", error_text(errno));
  }

  void read_edges() {
    std::array<gpio_v2_line_event, 64> events{};
    const ssize_t size = ::read(request_.get(), events.data(), sizeof events);
    if (const int error = errno; size < 0 && error != EAGAIN) {
      edges_.stop();
      fail("cannot watch ", name_, " any longer: ", error_text(error));
    }
    // The kernel's stamps are on the steady clock.
    const auto offset = host_.now() - std::chrono::steady_clock::now().time_since_epoch();
    for (const gpio_v2_line_event& event : std::span(events).first(std::max<ssize_t>(size, 0) / sizeof events[0])) {
      if (const std::uint32_t lost = event.line_seqno - std::exchange(last_edge_, event.line_seqno) - 1; lost > 0)
        host_.log(MOTE_LOG_WARNING, concat(lost, " edges of ", name_, " came too fast, and are lost"));
      const std::chrono::nanoseconds stamp(event.timestamp_ns);
      on_edge_(event.id == GPIO_V2_LINE_EVENT_RISING_EDGE, std::chrono::duration_cast<Duration>(stamp + offset));
    }
  }

  Host host_;
  int pin_;
  std::string name_;
  std::recursive_mutex mutex_;  // so that no other thread's write comes after the safe state
  Descriptor request_;
  std::uint64_t flags_ = 0;
  EdgeAction on_edge_;
  std::uint32_t last_edge_ = 0;
  Watch edges_;
};

}  // namespace

bool is_line_free(const LineAddress& address) { return (find_line(address).info.flags & GPIO_V2_LINE_FLAG_USED) == 0; }

std::shared_ptr<Line> open_chip_line(Host host, int pin, const LineAddress& address) {
  return std::make_shared<ChipLine>(host, pin, find_line(address));
}

}  // namespace mote::gpio
