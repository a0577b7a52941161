// Analog inputs through the Industrial I/O subsystem's sysfs files.
#include <fcntl.h>

#include <algorithm>
#include <cmath>

#include "linux/devices.hpp"
#include "linux/system.hpp"

namespace mote::gpio {
namespace {

constexpr std::string_view if_missing = "load the converter's driver, and see /sys/bus/iio/devices for its channels";

double number_in(const std::string& text) { return std::strtod(text.c_str(), nullptr); }

std::string find_folder(const std::string& device) {
  const std::string devices = "/sys/bus/iio/devices/";
  if (device.starts_with('/')) return device;
  // The numbers follow the order of probing, so a name is the steadier way to say it.
  for (const std::string& folder : find_paths(devices + "iio:device*")) {
    if (exists(folder + "/name") && read_file(folder + "/name", if_missing) == device + '\n') return folder;
  }
  return devices + device;
}

class IioInput final : public AnalogInput {
 public:
  IioInput(Channel channel, double full_scale) : channel_(std::move(channel)), full_scale_(full_scale) {}

  int read() override {
    if (!raw_.is_open()) open();
    // It is opened afresh after a failure.
    Descriptor raw = std::move(raw_);
    const double steps = (number_in(read_attribute(raw, path_)) + offset_) * steps_per_unit_;
    raw_ = std::move(raw);
    return static_cast<int>(std::lround(std::clamp<double>(steps, 0, largest_analog)));
  }

 private:
  void open() {
    const std::string stem = find_folder(channel_.device) + "/in_voltage";
    const auto attribute = [&](const char* name) -> std::optional<double> {
      for (const std::string& path : {concat(stem, channel_.number, name), concat(stem, name)}) {
        if (exists(path)) return number_in(read_file(path, if_missing));
      }
      return std::nullopt;
    };
    path_ = concat(stem, channel_.number, "_raw");
    Descriptor raw = open_device(path_, O_RDONLY, if_missing);
    offset_ = attribute("_offset").value_or(0);
    const auto millivolts = attribute("_scale");
    steps_per_unit_ = millivolts ? *millivolts / full_scale_ * (largest_analog + 1) : 1;
    raw_ = std::move(raw);
  }

  Channel channel_;
  double full_scale_;
  std::string path_;
  Descriptor raw_;
  double offset_ = 0;
  double steps_per_unit_ = 1;
};

}  // namespace

std::unique_ptr<AnalogInput> make_iio_input(Channel channel, double full_scale_millivolts) {
  return std::make_unique<IioInput>(std::move(channel), full_scale_millivolts);
}

}  // namespace mote::gpio
