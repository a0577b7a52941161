// Any text must give either diagnostics or an image that the verifier accepts.
#include "kernel/runtime/compilers.hpp"
#include "tests/fuzz/surroundings.hpp"

#ifndef MOTE_FUZZED_FILE
#define MOTE_FUZZED_FILE "/input.tc"
#endif

namespace mote::fuzz {
namespace {

class Target {
 public:
  Target() {
    std::filesystem::create_directories(folder_);
    // libFuzzer must see the language's counters before it starts.
    compile("");
  }

  /// The Error for an image that the verifier refuses is not caught, and so counts as a crash.
  void compile(std::string_view text) {
    if (looks_like_bytecode(text)) return;
    bool has_error = false;
    const auto report = [&](const mote_diagnostic& diagnostic) {
      has_error = has_error || diagnostic.severity == MOTE_ERROR;
      console_.message(render(diagnostic));
    };
    if (compilers_.build({folder_ + MOTE_FUZZED_FILE, std::string(text), {}, report}).has_value() == has_error)
      std::abort();
  }

 private:
  Setup setup_{options_for("full", true)};
  /// A program among the scripts' files can include nothing outside them.
  std::string folder_ = setup_.options.data_folder + "/fs";
  SilentConsole console_;
  Compilers compilers_{setup_, console_};
};

Target& target() {
  static Target instance;
  return instance;
}

}  // namespace
}  // namespace mote::fuzz

// NOLINTBEGIN(readability-identifier-naming)
extern "C" int LLVMFuzzerInitialize(int* /*count*/, char*** /*arguments*/) {
  mote::fuzz::target();
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  mote::fuzz::target().compile({data, size});
  return 0;
}
// NOLINTEND(readability-identifier-naming)
