#include "linux/system.hpp"

#include <fcntl.h>
#include <glob.h>
#include <grp.h>
#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <climits>
#include <system_error>

namespace mote::gpio {
namespace {

constexpr std::size_t largest_file = 256 << 20;

std::string permission_remedy(const std::string& path) {
  struct stat status {};
  group entry{};
  group* found = nullptr;
  std::vector<char> storage(1 << 16);
  if (::stat(path.c_str(), &status) == 0 && status.st_gid != 0 && (status.st_mode & S_IWGRP) != 0)
    ::getgrgid_r(status.st_gid, &entry, storage.data(), storage.size(), &found);
  if (found == nullptr) return "let this user have it, for a device with a udev rule";
  return concat("add this user to the group '", found->gr_name, "', and log in again");
}

}  // namespace

Descriptor open_device(const std::string& path, int flags, std::string_view if_missing) {
  Descriptor device(::open(path.c_str(), flags | O_CLOEXEC));
  if (device.is_open()) return device;
  const int error = errno;
  const bool is_denied = error == EACCES || error == EPERM;
  fail("cannot open ", path, ": ", error_text(error), "; ",
       is_denied ? permission_remedy(path)
                 : std::string(error == EBUSY ? "stop the other program that has it" : if_missing));
}

std::string read_file(const std::string& path, std::string_view if_missing) {
  const Descriptor file = open_device(path, O_RDONLY | O_NONBLOCK, if_missing);
  std::string content;
  std::array<char, 4096> buffer{};
  while (const ssize_t count = ::read(file.get(), buffer.data(), buffer.size())) {
    if (count < 0) fail("cannot read ", path, ": ", error_text(errno));
    content.append(buffer.data(), count);
    if (content.size() > largest_file) fail("cannot read ", path, ": it is larger than ", largest_file >> 20, " MB");
  }
  return content;
}

std::string read_attribute(const Descriptor& attribute, const std::string& path) {
  std::array<char, 128> buffer{};
  const ssize_t count = ::pread(attribute.get(), buffer.data(), buffer.size(), 0);
  if (count < 0) fail("cannot read ", path, ": ", error_text(errno));
  const std::string_view text(buffer.data(), count);
  return std::string(text.substr(0, text.find('\n')));
}

void write_attribute(const Descriptor& attribute, const std::string& path, const std::string& value) {
  if (::pwrite(attribute.get(), value.data(), value.size(), 0) < 0) {
    const int error = errno;
    fail("cannot write ", value, " to ", path, ": ", error_text(error));
  }
}

bool exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

bool is_regular_file(const std::string& path) {
  struct stat status {};
  return ::stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode);
}

std::string read_link(const std::string& path) {
  std::string target(PATH_MAX, '\0');
  target.resize(std::max<ssize_t>(::readlink(path.c_str(), target.data(), target.size()), 0));
  return target;
}

std::vector<std::string> find_paths(const std::string& pattern) {
  glob_t found{};
  std::vector<std::string> paths;
  if (::glob(pattern.c_str(), 0, nullptr, &found) == 0) paths.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  ::globfree(&found);
  return paths;
}

int DeviceFile::get() {
  if (!descriptor_.is_open()) descriptor_ = open_device(path_, O_RDWR, if_missing_);
  return descriptor_.get();
}

}  // namespace mote::gpio
