// The files of an assembled build, and how they are written.
#pragma once

#include <sys/types.h>

#include <map>
#include <string>

namespace mote::cli {

/// Each function throws an Error.
class Bundle {
 public:
  static constexpr mode_t plain = 0644;
  static constexpr mode_t executable = 0755;

  void add(const std::string& path, std::string content, mode_t mode = plain);
  void copy(const std::string& path, const std::string& from, mode_t mode = plain);
  /// Without symbols and debugging information.
  void copy_binary(const std::string& path, const std::string& from);
  [[nodiscard]] bool has(const std::string& path) const { return files_.contains(path); }
  [[nodiscard]] std::size_t size_under(std::string_view prefix) const;

  /// Refuses a folder that holds anything, unless it was assembled. There it replaces the files of the last time, and
  /// keeps all others.
  void write(const std::string& folder) const;
  /// Of the files as `write` left them, under the name `top`.
  void write_tarball(const std::string& folder, const std::string& top, const std::string& tarball) const;

 private:
  struct File {
    std::string content;
    mode_t mode;
  };

  std::map<std::string, File> files_;
};

}  // namespace mote::cli
