#include "confinement.hpp"

#include <dirent.h>
#include <fcntl.h>

#include <algorithm>

#include "failure.hpp"

namespace mote::fs {
namespace {

constexpr const char* root_name = "fs";

std::vector<std::string_view> split_path(std::string_view path) {
  std::vector<std::string_view> names;
  bool is_first = true;
  for (std::string_view rest = path; !rest.empty();) {
    const std::string_view name = rest.substr(0, rest.find('/'));
    rest.remove_prefix(std::min(name.size() + 1, rest.size()));
    if (name.empty() || name == ".") continue;
    // On a device these two choose between the flash and the SD card.
    if (std::exchange(is_first, false) && (name == "ffs" || name == "sdfs")) continue;
    if (name != "..") {
      if (names.size() == deepest_path) throw Failure(path, ENAMETOOLONG, "the path has too many folders");
      names.push_back(name);
    } else if (names.empty()) {
      throw Failure(path, EACCES, "the path leads out of the data folder");
    } else {
      names.pop_back();
    }
  }
  return names;
}

Descriptor open_root(Host host, std::string_view path, Purpose purpose) {
  const auto data_folder = host.data_folder(purpose == Purpose::create);
  if (!data_folder) throw Failure(path, ENOENT, "there is no data folder");
  const Location root{Descriptor(checked(::open(data_folder->c_str(), O_PATH | O_DIRECTORY | O_CLOEXEC), path)),
                      root_name, std::string(path)};
  if (purpose == Purpose::create && ::mkdirat(root.folder.get(), root_name, 0777) != 0 && errno != EEXIST) {
    throw Failure(path, errno);
  }
  return root.open_folder();
}

void require_file_or_folder(const struct stat& status, std::string_view path) {
  if (S_ISLNK(status.st_mode)) throw Failure(path, ELOOP, "programs may not follow symbolic links");
  if (!S_ISREG(status.st_mode) && !S_ISDIR(status.st_mode)) throw Failure(path, EACCES, "not a regular file");
}

void require_file(const struct stat& status, std::string_view path) {
  require_file_or_folder(status, path);
  if (S_ISDIR(status.st_mode)) throw Failure(path, EISDIR);
}

}  // namespace

struct stat Location::status() const {
  struct stat status {};
  checked(::fstatat(folder.get(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW), path);
  require_file_or_folder(status, path);
  return status;
}

Descriptor Location::open_file(int flags) const {
  // Merely opening a device can have effects, so the type is checked before as well as after.
  struct stat status {};
  if (::fstatat(folder.get(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0) require_file(status, path);
  flags |= O_NOFOLLOW | O_NONBLOCK | O_NOCTTY | O_CLOEXEC;
  Descriptor file(checked(::openat(folder.get(), name.c_str(), flags, 0666), path));
  checked(::fstat(file.get(), &status), path);
  require_file(status, path);
  return file;
}

Descriptor Location::open_folder() const {
  Descriptor opened(::openat(folder.get(), name.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
  if (opened.get() >= 0) return opened;
  const int error = errno;
  if (error == ENOTDIR) static_cast<void>(status());  // It has the better message for a link.
  throw Failure(path, error);
}

std::vector<std::string> Location::list() const {
  Descriptor descriptor = open_folder();
  const auto close = [](DIR* stream) { ::closedir(stream); };
  const std::unique_ptr<DIR, decltype(close)> stream(::fdopendir(descriptor.get()));
  if (!stream) throw Failure(path, errno);
  descriptor.release();

  std::vector<std::string> names;
  for (const dirent* entry = nullptr; (errno = 0, entry = ::readdir(stream.get())) != nullptr;) {
    const std::string_view entry_name = entry->d_name;
    if (entry_name != "." && entry_name != "..") names.emplace_back(entry_name);
  }
  if (errno != 0) throw Failure(path, errno);
  std::sort(names.begin(), names.end());
  return names;
}

Location locate(Host host, std::string_view path, Purpose purpose) {
  if (path.empty()) throw Failure("\"\"", ENOENT);
  const std::vector<std::string_view> names = split_path(path);
  Location location{open_root(host, path, purpose), ".", std::string(path)};
  for (const std::string_view name : names) {
    if (location.name != ".") location.folder = location.open_folder();
    location.name = name;
  }
  return location;
}

bool is_unmade_root(Host host, std::string_view path) {
  if (path.empty() || !split_path(path).empty()) return false;
  const auto data_folder = host.data_folder(false);
  struct stat status {};
  return !data_folder || (::lstat((*data_folder + '/' + root_name).c_str(), &status) != 0 && errno == ENOENT);
}

}  // namespace mote::fs
