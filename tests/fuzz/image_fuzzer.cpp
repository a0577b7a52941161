// Any bytes must be refused, or else run without touching memory outside their slot. The sanitizer cannot see
// into native code, so that must end in exactly the interpreter's state.
#include "kernel/base/bytes.hpp"
#include "kernel/base/error.hpp"
#include "kernel/bytecode/disassembler.hpp"
#include "kernel/runtime/runtime.hpp"
#include "tests/fuzz/image_mutator.hpp"
#include "tests/fuzz/surroundings.hpp"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" std::size_t LLVMFuzzerMutate(char* data, std::size_t size, std::size_t room);

namespace mote::fuzz {
namespace {

constexpr Envelope envelope{"\x89TCB", 1};
constexpr std::size_t header_size = 12;
constexpr std::size_t checksum_size = 4;
constexpr int most_turns = 4;
/// One mutation in this many works on the bytes, for the decoder's sake.
constexpr unsigned byte_mutation_share = 8;

/// The image in a file whose header and checksum may be wrong.
std::optional<Image> load(std::string_view file) {
  if (file.size() < header_size + checksum_size) return std::nullopt;
  try {
    return load_image(envelope.seal(file.substr(header_size, file.size() - header_size - checksum_size)), "input.tcb");
  } catch (const Error&) {
    return std::nullopt;
  }
}

Setup small_setup(bool optimizes, Engine engine) {
  Options options = options_for("slim", optimizes);
  options.assignments = {"limits.memory=256KB", "limits.stack=64KB", "limits.call_depth=256",
                         "limits.budget=20000", "limits.tasks=4",    "limits.stop_time=2ms"};
  options.engine = engine;
  options.has_virtual_time = true;
  options.start_time = 0;
  return Setup(std::move(options));
}

class Transcript final : public Console {
 public:
  void print(std::string_view bytes) override { text += bytes; }
  bool flush() override { return true; }
  void message(std::string_view line) override { text += line; }

  std::string text;
};

/// Returns what it has printed and logged, and the slot's memory.
std::string run(const Setup& setup, const Image& image) {
  Transcript console;
  try {
    Runtime runtime(std::make_shared<const Setup>(setup), console);
    LinkedCode& code = runtime.start({"input.tcb"}, std::make_shared<const Image>(image)).code();
    for (int turn = 0; turn < most_turns && runtime.step(never); ++turn) {
    }
    console.text.append(reinterpret_cast<const char*>(code.memory()), code.memory_used());
  } catch (const Error&) {
    // It needs another pack, or more memory.
  }
  std::filesystem::remove_all(setup.options.data_folder);
  return console.text;
}

}  // namespace
}  // namespace mote::fuzz

// NOLINTBEGIN(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const char* data, std::size_t size) {
  using namespace mote::fuzz;
  static const std::array setups{
      std::pair(small_setup(true, mote::Engine::interpreter), small_setup(true, mote::Engine::jit)),
      std::pair(small_setup(false, mote::Engine::interpreter), small_setup(false, mote::Engine::jit))};
  const auto image = load({data, size});
  if (!image) return 0;
  mote::disassemble(*image);
  for (const auto& [interpreted, native] : setups) {
    if (run(interpreted, *image) != run(native, *image)) std::abort();
  }
  return 0;
}

extern "C" std::size_t LLVMFuzzerCustomMutator(char* data, std::size_t size, std::size_t room, unsigned seed) {
  using namespace mote::fuzz;
  auto image = seed % byte_mutation_share != 0 ? load({data, size}) : std::nullopt;
  const std::string file = image ? mote::encode_image(mutate(std::move(*image), seed)) : "";
  if (file.empty() || file.size() > room) return LLVMFuzzerMutate(data, size, room);
  return file.copy(data, room);
}
// NOLINTEND(readability-identifier-naming)
