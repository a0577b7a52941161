// Which lines of the programs have run. It works on bytecode, so it serves every language and needs no engine's help.
#pragma once

#include <map>

#include "kernel/runtime/slot.hpp"

namespace mote::cli {

class Coverage {
 public:
  /// A marked program executes at most this many times the instructions.
  static constexpr std::int64_t slowdown = 5;

  /// A copy of the program that marks each line as it gets there, in a global of its own.
  SharedImage instrument(const Image& image);
  /// Takes the marks from a slot that ran such a copy.
  void collect(Slot& slot);

  /// A line for each file, with the lines that never ran.
  [[nodiscard]] std::string summary() const;
  /// As an LCOV tracefile.
  [[nodiscard]] std::string lcov() const;

 private:
  /// By file and line, the runs that reached it.
  std::map<std::string, std::map<std::uint32_t, std::uint32_t>> runs_;
  /// For each copy, the count that each of its marks stands for.
  std::map<SharedImage, std::vector<std::uint32_t*>> marks_;
};

}  // namespace mote::cli
