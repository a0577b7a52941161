// usage: hostile_calls PACK FIRST_SEED END_SEED
//
// Makes the calls of each seed in one runtime, and prints each before it is made. A call may fault, or wait for ever.
// It may not crash, hold up the runtime, or touch the fences between its arrays.
#include <unistd.h>

#include <iostream>

#include "kernel/bytecode/verifier.hpp"
#include "kernel/runtime/runtime.hpp"
#include "tests/fuzz/surroundings.hpp"
#include "tests/plugins/hostile/calls.hpp"

// Null without the sanitizer.
// NOLINTBEGIN(bugprone-reserved-identifier, readability-identifier-naming)
extern "C" [[gnu::weak]] void __asan_poison_memory_region(const volatile void* start, std::size_t size);
extern "C" [[gnu::weak]] void __asan_unpoison_memory_region(const volatile void* start, std::size_t size);
// NOLINTEND(bugprone-reserved-identifier, readability-identifier-naming)

namespace mote::hostile {
namespace {

constexpr std::size_t calls_per_seed = 150;
constexpr Time time_per_call = 5'000;
constexpr Time time_at_the_end = 60'000;
constexpr unsigned seconds_of_a_hang = 30;

/// Without a sanitizer, it still notices a write.
class Fences {
 public:
  Fences(const Calls& calls, LinkedCode& code) {
    for (std::size_t index = 0; index < calls.contents.size(); ++index) {
      const PlacedGlobal& global = code.globals()[index];
      spans_.emplace_back(global.data + calls.contents[index].size(), global.data + global.declaration.size);
      if (__asan_poison_memory_region != nullptr)
        __asan_poison_memory_region(spans_.back().data(), spans_.back().size());
    }
  }
  Fences(const Fences&) = delete;
  Fences& operator=(const Fences&) = delete;

  ~Fences() {
    for (const std::span<std::byte> span : spans_) {
      if (__asan_unpoison_memory_region != nullptr) __asan_unpoison_memory_region(span.data(), span.size());
      if (std::ranges::any_of(span, [](std::byte byte) { return byte != std::byte{}; })) {
        std::cerr << "a builtin has written outside its array\n";
        std::abort();
      }
    }
  }

 private:
  std::vector<std::span<std::byte>> spans_;
};

void run_until(Runtime& runtime, Time span, const std::function<bool()>& is_done) {
  for (const Time deadline = runtime.clock().now() + span; !is_done() && runtime.step(deadline);) {
  }
}

/// Makes calls in a new slot until that ends. Returns the number of the next.
std::size_t make_calls_from(std::size_t next, const Calls& calls, const SharedImage& image, Runtime& runtime) {
  Slot& slot = runtime.start({"calls.tcb"}, image);
  for (std::size_t index = 0; index < calls.contents.size(); ++index)
    std::ranges::copy(calls.contents[index], reinterpret_cast<char*>(slot.code().globals()[index].data));
  const Fences fences(calls, slot.code());
  for (; next < calls.descriptions.size() && slot.takes_work(); ++next) {
    std::cout << calls.descriptions[next] << '\n' << std::flush;
    ::alarm(seconds_of_a_hang);
    const auto is_done = std::make_shared<bool>(false);
    slot.fire(static_cast<std::int32_t>(next), MOTE_FIRE_TASK, {}, [is_done](bool, mote_scalar) { *is_done = true; });
    run_until(runtime, time_per_call, [&] { return *is_done; });
  }
  if (slot.takes_work()) run_until(runtime, time_at_the_end, [&] { return slot.has_ended(); });
  slot.request_stop();
  while (!slot.has_ended() && runtime.step(never)) {
  }
  return next;
}

void try_pack(const std::string& name, std::uint32_t first_seed, std::uint32_t end_seed) {
  Options options = fuzz::options_for("full", true);
  options.has_virtual_time = true;
  options.assignments = {"limits.stop_time=10ms", "limits.file_size=1MB"};
  const auto setup = std::make_shared<const Setup>(options);
  fuzz::SilentConsole console;
  for (std::uint32_t seed = first_seed; seed < end_seed; ++seed) {
    std::cout << "seed " << seed << '\n';
    const Calls calls = make_calls(setup->catalogue.find(name)->index, calls_per_seed, seed);
    verify(calls.image);
    const auto image = std::make_shared<const Image>(calls.image);
    {
      Runtime runtime(setup, console);
      for (std::size_t next = 1; next < calls.descriptions.size();) next = make_calls_from(next, calls, image, runtime);
    }
    std::filesystem::remove_all(options.data_folder);
  }
}

}  // namespace
}  // namespace mote::hostile

int main(int count, char** arguments) try {
  if (count != 4) throw std::invalid_argument("usage: hostile_calls PACK FIRST_SEED END_SEED");
  mote::hostile::try_pack(arguments[1], std::stoul(arguments[2]), std::stoul(arguments[3]));
  return 0;
} catch (const std::exception& problem) {
  std::cerr << problem.what() << '\n';
  return 1;
}
