#include "jit/plan/repetitions.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "kernel/bytecode/arithmetic.hpp"

namespace mote::jit {
namespace {

using Kind = Operation::Kind;

constexpr std::uint32_t most_rounds = 16;
// In steps: one loop when unrolled, and what all may add beyond the routine's own size.
constexpr std::uint32_t largest_unrolled = 160;
constexpr std::size_t least_growth = 400;
/// How far before its loop a counter may be set.
constexpr std::uint32_t reach = 4;

/// The steps that branch to one step.
struct Sources {
  std::uint32_t count = 0;
  std::uint32_t earliest = UINT32_MAX;
  std::uint32_t latest = 0;
};

class Finder {
 public:
  explicit Finder(const Flow& flow) : steps_(flow.steps), sources_(steps_.size()), copies_(steps_.size(), 1) {
    for (std::uint32_t index = 0; index < steps_.size(); ++index) {
      bool falls_through = !steps_[index].ends_flow();
      flow.for_each_successor(index, [&](std::uint32_t target) {
        Sources& to = sources_[target];
        if (!std::exchange(falls_through, false)) to = {to.count + 1, std::min(to.earliest, index), index};
      });
    }
  }

  /// An inner loop ends first, and so is decided first.
  std::map<std::uint32_t, Repetition> run() && {
    std::size_t growth_left = least_growth + steps_.size();
    for (std::uint32_t last = 0; last < steps_.size(); ++last) {
      const Operation& closing = steps_[last];
      const std::uint32_t first = closing.target;
      if (!closing.is(Kind::count) || first > last || last - first >= largest_unrolled || sources_[first].count != 1)
        continue;
      const auto start = start_of(closing);
      const auto rounds = start ? count_rounds(closing, *start) : std::nullopt;
      const auto size = rounds ? size_of(first, last) : std::nullopt;
      if (!size || *rounds * *size > std::min<std::size_t>(largest_unrolled, growth_left)) continue;
      growth_left -= (*rounds - 1) * *size;
      for (std::uint32_t index = first; index <= last; ++index) copies_[index] *= *rounds;
      found_[first] = {last, *rounds, *start};
    }
    return std::move(found_);
  }

 private:
  [[nodiscard]] std::optional<std::int32_t> start_of(const Operation& closing) const {
    for (std::uint32_t index = closing.target; index-- > 0 && closing.target - index <= reach;) {
      const Operation& step = steps_[index];
      if (step.ends_flow()) break;
      if (step.result == closing.left) {
        const bool is_constant = step.is(Kind::move) && step.left.is(Operand::Kind::constant);
        return is_constant ? std::optional(step.left.value) : std::nullopt;
      }
      if (sources_[index].count > 0) break;
    }
    return std::nullopt;
  }

  static std::optional<std::uint32_t> count_rounds(const Operation& closing, std::int32_t counter) {
    if (!closing.third.is(Operand::Kind::constant) || !closing.right.is(Operand::Kind::constant)) return std::nullopt;
    for (std::uint32_t rounds = 1; rounds <= most_rounds; ++rounds) {
      counter = compute(Opcode::add, counter, closing.third.value);
      if (!compare(closing.opcode, counter, closing.right.value)) return rounds;
    }
    return std::nullopt;
  }

  /// Of one round, if the loop can be unrolled.
  [[nodiscard]] std::optional<std::uint32_t> size_of(std::uint32_t first, std::uint32_t last) const {
    std::uint32_t size = 0;
    for (std::uint32_t index = first; index <= last; ++index) {
      const Operation& step = steps_[index];
      const Sources& from = sources_[index];
      const bool begins_loop = from.count > 0 && from.latest >= index && !found_.contains(index);
      const bool has_side_door = from.earliest < first || from.latest > last;
      if (has_side_door || (index != first && begins_loop) || (index != last && step.result == steps_[last].left) ||
          step.is(Kind::call) || step.is(Kind::call_indirect) || step.is(Kind::jump_table)) {
        return std::nullopt;
      }
      size += copies_[index];
    }
    return size;
  }

  const std::vector<Operation>& steps_;
  std::vector<Sources> sources_;
  std::vector<std::uint32_t> copies_;  // of each step
  std::map<std::uint32_t, Repetition> found_;
};

}  // namespace

std::map<std::uint32_t, Repetition> find_repetitions(const Flow& flow) { return Finder(flow).run(); }

}  // namespace mote::jit
