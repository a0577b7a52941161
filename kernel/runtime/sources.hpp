// The source files of one compilation: finding, confining and decoding them.
#pragma once

#include <list>
#include <string>

#include "kernel/setup/setup.hpp"
#include "mote/language.h"

namespace mote {

class Sources {
 public:
  Sources(const Setup& setup, const std::string& program, bool is_confined);

  /// The result is valid as long as this object.
  mote_source add(const std::string& path, std::string bytes);
  /// As `include` in mote_compilation.
  const char* include(const std::string& from, std::string_view name, mote_source& source);

  /// Every path at which an included file was looked for.
  [[nodiscard]] const std::vector<std::string>& tried() const { return tried_; }

 private:
  struct File {
    std::string path;
    std::string identity;
    std::string text;

    [[nodiscard]] mote_source view() const { return {path.c_str(), identity.c_str(), text.data(), text.size()}; }
  };

  [[nodiscard]] bool may_read(const std::string& identity) const;
  [[nodiscard]] std::vector<std::string> candidates(const std::string& from, std::string_view name) const;

  const Setup& setup_;
  std::string root_;  // what a leading slash stands for
  /// A program among the scripts' files may have been put there by anyone, and must not read beyond them.
  bool is_confined_ = false;
  std::list<File> files_;
  std::size_t total_size_ = 0;
  std::vector<std::string> tried_;
  std::string problem_;
};

}  // namespace mote
