// An image that is linked into a slot. Its functions are lowered when they are first needed.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "kernel/engine/linkage.hpp"
#include "kernel/engine/native.hpp"

namespace mote::engine {

/// One line of a call stack.
struct CallSite {
  std::string function;
  std::string place;  // "file:line"

  bool operator==(const CallSite&) const = default;
};

class Unit final : public LoweredUnit {
 public:
  /// The image must have been verified.
  Unit(SharedImage image, Linkage linkage, LoweringOptions options);
  Unit(const Unit&) = delete;
  Unit& operator=(const Unit&) = delete;
  ~Unit() = default;

  [[nodiscard]] const Image& image() const override { return image_; }
  [[nodiscard]] const SharedImage& shared_image() const { return shared_image_; }

  /// The function, ready to run, as are all that it can call.
  const Routine& routine(std::uint32_t function);

  /// Appends the call sites that a step of this unit stands for, innermost first: several if it was inlined.
  void describe(const Step* step, std::vector<CallSite>& stack) const;
  /// Null if the step is another unit's.
  [[nodiscard]] const Routine* find(const Step* step) const;

  /// Has the JIT compile each routine that is lowered from now on.
  void compile_all(const Jit& jit);
  /// As NativeUnit::notice.
  bool notice(const Jit& jit, const Routine& routine, std::int64_t fuel);

  std::span<Routine> routines() override { return routines_; }
  Draft redraft(Routine& routine) override;
  [[nodiscard]] Handler leaving_handler() const override;

 private:
  struct PendingCall {
    Step* step;
    std::uint32_t function;
  };

  void require(std::uint32_t function);
  const std::vector<const Routine*>& table(std::uint32_t index);
  Draft draft_of(Routine& routine, std::size_t& allowance) const;
  void lower(Routine& routine);
  void assemble(Draft& draft, Routine& routine);

  SharedImage shared_image_;
  const Image& image_ = *shared_image_;
  Linkage linkage_;
  LoweringOptions options_;
  std::size_t inlining_allowance_ = 0;
  std::vector<Routine> routines_;
  std::vector<std::vector<const Routine*>> tables_;
  std::vector<std::uint32_t> to_lower_;
  std::vector<PendingCall> to_link_;
  std::unique_ptr<NativeUnit> native_;
  bool compiles_all_ = false;
};

}  // namespace mote::engine
