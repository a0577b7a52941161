// An image that is linked into a slot. Its functions are lowered when they are first needed.
#pragma once

#include <string>
#include <vector>

#include "kernel/engine/linkage.hpp"
#include "kernel/engine/routine.hpp"

namespace mote::engine {

struct Draft;

/// One line of a call stack.
struct CallSite {
  std::string function;
  std::string place;  // "file:line"

  bool operator==(const CallSite&) const = default;
};

class Unit {
 public:
  /// The image must have been verified.
  Unit(SharedImage image, Linkage linkage, LoweringOptions options);
  Unit(const Unit&) = delete;
  Unit& operator=(const Unit&) = delete;
  ~Unit() = default;

  [[nodiscard]] const Image& image() const { return image_; }
  [[nodiscard]] const SharedImage& shared_image() const { return shared_image_; }

  /// The function, ready to run, as are all that it can call.
  const Routine& routine(std::uint32_t function);

  /// Appends the call sites that a step of this unit stands for, innermost first: several if it was inlined.
  void describe(const Step* step, std::vector<CallSite>& stack) const;

 private:
  struct PendingCall {
    Step* step;
    std::uint32_t function;
  };

  void require(std::uint32_t function);
  const std::vector<const Routine*>& table(std::uint32_t index);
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
};

}  // namespace mote::engine
