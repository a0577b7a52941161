// Devices and sysfs files, with errors that give the path and the remedy.
#pragma once

#include <vector>

#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::gpio {

/// `if_missing` says what to do if there is no such device.
Descriptor open_device(const std::string& path, int flags, std::string_view if_missing);
/// Of at most 256 MB.
std::string read_file(const std::string& path, std::string_view if_missing);
/// One read from the start of an attribute, less its line end.
std::string read_attribute(const Descriptor& attribute, const std::string& path);
void write_attribute(const Descriptor& attribute, const std::string& path, const std::string& value);

bool exists(const std::string& path);
bool is_regular_file(const std::string& path);
/// Empty if it is no symbolic link.
std::string read_link(const std::string& path);
/// The paths that match, sorted.
std::vector<std::string> find_paths(const std::string& pattern);

/// A device that is opened when it is first used, and again after a failure that may mean it was unplugged.
class DeviceFile {
 public:
  DeviceFile(std::string path, std::string if_missing) : path_(std::move(path)), if_missing_(std::move(if_missing)) {}

  [[nodiscard]] const std::string& path() const { return path_; }
  [[nodiscard]] bool is_open() const { return descriptor_.is_open(); }
  int get();
  void close() { descriptor_ = Descriptor(); }

 private:
  std::string path_;
  std::string if_missing_;
  Descriptor descriptor_;
};

}  // namespace mote::gpio
