// What a fuzz target gives to the runtime in the place of a terminal and a command line.
#pragma once

#include <filesystem>

#include "kernel/runtime/console.hpp"
#include "kernel/setup/setup.hpp"

namespace mote::fuzz {

class SilentConsole final : public Console {
 public:
  void print(std::string_view /*bytes*/) override {}
  bool flush() override { return true; }
  void message(std::string_view /*text*/) override {}
};

/// The data folder is in the working folder, which run_fuzzer.py makes a temporary one.
inline Options options_for(const char* manifest, bool optimizes) {
  return {.home = MOTE_HOME,
          .manifest = manifest,
          .data_folder = std::filesystem::absolute("fuzz-data"),
          .optimizes = optimizes};
}

}  // namespace mote::fuzz
