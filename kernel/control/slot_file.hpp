// /tinyc.cfg, in which the firmware keeps the programs of its slots: a line of "FILE,AUTOEXEC" for each.
#pragma once

#include <map>
#include <string>

#include "kernel/runtime/slot_table.hpp"

namespace mote {

struct SlotFile {
  struct Line {
    std::string program;  // below the programs' folder
    bool autoexec = false;
  };

  /// A missing file is an empty one. Throws an Error.
  static SlotFile read(const std::string& programs_folder);
  /// Throws an Error.
  void write(const std::string& programs_folder) const;

  std::map<SlotNumber, Line> lines;
  bool shows_info = false;
  /// The other lines that start with `_`, which are written back as they are.
  std::string other_settings;
};

/// The path of a program that is named as programs name files, if it exists and lies within their folder.
std::optional<std::string> find_in_programs_folder(const std::string& programs_folder, std::string_view name);

}  // namespace mote
