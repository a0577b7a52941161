// PWM through sysfs.
#include <fcntl.h>

#include <algorithm>
#include <cmath>
#include <mutex>
#include <thread>

#include "linux/devices.hpp"
#include "linux/system.hpp"

namespace mote::gpio {
namespace {

constexpr std::string_view if_missing = "enable the board's PWM, and see /sys/class/pwm for its chips";

/// It stands for the whole pin, so a level is a duty cycle of all or nothing.
class PwmLine final : public Line {
 public:
  PwmLine(int pin, const Channel& channel, std::int64_t hertz)
      : pin_(pin),
        chip_(channel.device.starts_with('/') ? channel.device : "/sys/class/pwm/" + channel.device),
        number_(concat(channel.number)),
        folder_(concat(chip_, "/pwm", number_, "/")),
        period_(1'000'000'000 / hertz) {}

  void configure(mote_pin_mode mode, bool level) override {
    if (mode < MOTE_PIN_OUTPUT) refuse_input();
    write(level);
  }

  bool read() override {
    const std::lock_guard lock(mutex_);
    return duty_ >= 0.5;
  }

  void write(bool level) override { write_duty(level ? 1 : 0); }

  void write_duty(double duty) override {
    const std::lock_guard lock(mutex_);
    if (!is_released_) set_duty(duty);
  }

  void watch(EdgeAction /*action*/) override { refuse_input(); }

  void release(Safe state) override {
    const std::lock_guard lock(mutex_);
    is_released_ = true;
    if (!duty_file_.is_open() || state == Safe::keep) return;
    // Only a channel that runs is sure to have a level.
    set_duty(state == Safe::high ? 1 : 0);
    if (state != Safe::input) return;
    set(folder_ + "enable", "0");
    set(chip_ + "/unexport", number_);
  }

 private:
  [[noreturn]] void refuse_input() const { fail("pin ", pin_, " belongs to gpio.pwm.", pin_, ", and is no input"); }

  static void set(const std::string& path, const std::string& value) {
    write_attribute(open_device(path, O_WRONLY, if_missing), path, value);
  }

  void set_duty(double duty) {
    const std::string nanoseconds = concat(std::llround(duty * static_cast<double>(period_)));
    duty_file_.is_open() ? write_attribute(duty_file_, duty_path_, nanoseconds) : start(nanoseconds);
    duty_ = duty;
  }

  void start(const std::string& nanoseconds) {
    if (!exists(folder_)) export_channel();
    Descriptor duty = open_device(duty_path_, O_RDWR, if_missing);
    // The kernel refuses a period that is shorter than the duty cycle it has.
    if (std::stoll(read_attribute(duty, duty_path_)) > period_) write_attribute(duty, duty_path_, "0");
    set(folder_ + "period", concat(period_));
    write_attribute(duty, duty_path_, nanoseconds);
    set(folder_ + "enable", "1");
    duty_file_ = std::move(duty);
  }

  void export_channel() const {
    const std::string count = read_file(chip_ + "/npwm", if_missing);
    if (std::stoi(number_) >= std::stoi(count))
      fail(chip_, " has no channel ", number_, "; its channels go from 0 to ", std::stoi(count) - 1);
    set(chip_ + "/export", number_);
    // For any user but root, udev has to hand over the new files first.
    for (int attempt = 0; attempt < 100 && !is_writable(); ++attempt) std::this_thread::sleep_for(Duration(5000));
  }

  [[nodiscard]] bool is_writable() const {
    return std::ranges::all_of(std::array{"duty_cycle", "period", "enable"},
                               [&](const char* name) { return ::access((folder_ + name).c_str(), W_OK) == 0; });
  }

  int pin_;
  std::string chip_;
  std::string number_;
  std::string folder_;
  std::string duty_path_ = folder_ + "duty_cycle";
  std::int64_t period_;  // in nanoseconds
  std::mutex mutex_;
  Descriptor duty_file_;  // open once the channel runs
  double duty_ = 0;
  bool is_released_ = false;
};

}  // namespace

std::shared_ptr<Line> open_pwm_line(int pin, const Channel& channel, std::int64_t hertz) {
  return std::make_shared<PwmLine>(pin, channel, hertz);
}

}  // namespace mote::gpio
