// A slot's memory, the images that are linked into it, and the packs that they use.
#pragma once

#include <list>
#include <string>
#include <vector>

#include "kernel/base/mapping.hpp"
#include "kernel/engine/unit.hpp"
#include "kernel/runtime/packs.hpp"
#include "kernel/runtime/store.hpp"

namespace mote {

/// Throws the Error that linking would, if the image does not fit a slot.
void check_memory(const Image& image, const Manifest& manifest, const std::string& path);

class LinkedCode {
 public:
  struct Attachment {
    LoadedPack* pack;
    void* state;  // that the pack keeps for this slot
  };

  /// The numbers of an image's first two functions to run.
  struct Entries {
    std::int32_t initialiser;
    std::int32_t entry;
  };

  LinkedCode(Runtime& runtime, mote_slot* slot) : runtime_(runtime), slot_(slot) {}
  LinkedCode(const LinkedCode&) = delete;
  LinkedCode& operator=(const LinkedCode&) = delete;
  ~LinkedCode() { detach_packs(); }

  /// Adds a verified image and starts the packs that it needs. Throws an Error that names `path`, and then no global
  /// or function has been added.
  Entries link(SharedImage shared, const std::string& path, bool is_transient = false);
  /// Frees the transient images that were linked last, as far as their functions come after this one.
  void unlink_transients(std::int32_t latest_in_use);
  /// Has every pack release what it holds for the slot. No code may run afterwards.
  void detach_packs();

  [[nodiscard]] const std::vector<Attachment>& packs() const { return packs_; }
  [[nodiscard]] const SharedImage& first_image() const { return units_.front().shared_image(); }
  [[nodiscard]] std::byte* memory() const { return memory_.data(); }
  [[nodiscard]] std::size_t memory_used() const { return used_; }

  // Functions are numbered through all images.
  [[nodiscard]] std::size_t function_count() const { return functions_.size(); }
  [[nodiscard]] std::int32_t find_function(std::string_view name) const;
  [[nodiscard]] const Function& function(std::int32_t number) const;
  const engine::Routine& routine(std::int32_t number);
  /// The functions that are the packs' callbacks with this flag.
  [[nodiscard]] std::vector<std::int32_t> find_callbacks(std::uint32_t flag) const;

  [[nodiscard]] const std::vector<PlacedGlobal>& globals() const { return globals_; }
  [[nodiscard]] std::int32_t find_global(const void* data) const;
  /// An image with nothing but the globals and the heads of the exported functions, for a compiler to build on.
  [[nodiscard]] std::string describe_interface() const;

  [[nodiscard]] std::vector<engine::CallSite> describe(const engine::Step* step) const;

  /// A run has spent this much fuel, and has ended at the step. Samples of these tell the JIT what is hot.
  void account(const engine::Step* step, std::int64_t fuel) {
    unsampled_ += fuel;
    if (unsampled_ >= sampling_interval_) sample(step);
  }

 private:
  /// About as much fuel as the interpreter spends in the time that opening the JIT takes.
  static constexpr std::int64_t first_sampling_interval = 1'000'000;

  struct NumberedFunction {
    engine::Unit* unit;
    std::uint32_t index;
  };

  /// How things stood before an image was linked.
  struct Mark {
    std::size_t used;
    std::size_t functions;
  };

  engine::Linkage lay_out(const Image& image, const std::string& path, std::size_t& end) const;
  void sample(const engine::Step* step);
  void attach(LoadedPack& pack, const std::string& path);

  Runtime& runtime_;
  mote_slot* slot_;
  Mapping memory_;
  std::size_t used_ = 0;
  std::vector<PlacedGlobal> globals_;  // in the order of their addresses
  std::list<engine::Unit> units_;
  std::vector<NumberedFunction> functions_;
  std::vector<Attachment> packs_;
  std::vector<Mark> transients_;  // of the last units
  std::int64_t unsampled_ = 0;
  std::int64_t sampling_interval_ = first_sampling_interval;
};

}  // namespace mote
