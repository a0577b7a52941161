// Keeps programs' paths inside the folder `fs` of the data folder.
//
// `..` is resolved in the text of a path, and what remains is walked one name at a time, from descriptor to descriptor
// and through no symbolic link. So nothing that changes on the disk meanwhile can lead a walk outside. openat2 could do
// this in one call, but older kernels and emulators lack it. All functions throw a Failure.
#pragma once

#include <sys/stat.h>

#include <string>
#include <string_view>
#include <vector>

#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/host.hpp"

namespace mote::fs {

inline constexpr std::size_t deepest_path = 32;

/// A name in a folder inside the root. It need not exist. The root itself is "." in the root.
struct Location {
  Descriptor folder;
  std::string name;
  std::string path;  // as the program wrote it, for messages

  /// Fails for anything but a regular file or a folder.
  [[nodiscard]] struct stat status() const;
  /// Opens a regular file with the flags of open(2), and never waits for a FIFO or wakes a device.
  [[nodiscard]] Descriptor open_file(int flags) const;
  [[nodiscard]] Descriptor open_folder() const;
  /// The names in this folder, sorted.
  [[nodiscard]] std::vector<std::string> list() const;
};

enum class Purpose {
  inspect,  // a root that does not exist yet is left so
  create,
};

Location locate(Host host, std::string_view path, Purpose purpose = Purpose::inspect);

/// To programs the root always exists, though it is made only when something is first written.
bool is_unmade_root(Host host, std::string_view path);

}  // namespace mote::fs
