// Which cells of the frame and of the globals are followed as variables, and where each is live.
#pragma once

#include <bitset>
#include <optional>
#include <unordered_map>

#include "jit/graph/graph.hpp"
#include "jit/plan/flow.hpp"

namespace mote::jit {

/// The rest stay in memory. With this bound, the work for each step is bounded too, however large its routine.
inline constexpr std::size_t most_variables = 128;
using VariableSet = std::bitset<most_variables>;

/// A number, or one of the three parts of a reference.
struct Cell {
  Region::Space space = Region::frame;
  std::int32_t offset = 0;
  Type type = Type::integer;
  /// References and packs can reach it, so memory is always up to date, and a register holds only a copy.
  bool is_shared = false;

  static Cell of(Operand operand, Type type);
  /// Its data, its size, and how much of that is writable.
  static std::array<Cell, 3> of_reference(std::int32_t offset);

  [[nodiscard]] std::uint8_t size() const { return type == Type::pointer ? sizeof(void*) : engine::number_size; }
  [[nodiscard]] Region region() const { return {space, offset, offset + size()}; }
};

constexpr Type type_of(char letter) { return letter == 'f' ? Type::real : Type::integer; }

/// The routine that is being compiled.
struct Subject {
  const Image& image;
  std::span<const engine::Routine> routines;  // of the image
  const engine::Routine& routine;
  const engine::Draft& draft;
  /// The interpreter's own, for each step.
  std::span<const engine::Handler> handlers;
};

class Plan {
 public:
  /// What a loop does with the variables.
  struct Usage {
    VariableSet assigned;
    VariableSet mentioned;  // outside the loops in it
  };

  explicit Plan(const Subject& subject);

  [[nodiscard]] std::optional<std::size_t> find(const Cell& cell) const;
  /// The cells that a call passes to its callee.
  [[nodiscard]] std::vector<Cell> arguments_of(const Operation& call) const;

  const Subject& subject;
  Flow flow;
  std::vector<Cell> variables;    // the most used first
  std::vector<VariableSet> live;  // before each step
  std::vector<Usage> usage;       // of each loop

 private:
  struct Effects {
    VariableSet reads;
    VariableSet writes;
  };

  template <class Visit>
  void for_each_cell(const Operation& step, Visit visit) const;
  void choose_variables();
  void find_live(const std::vector<Effects>& effects);

  std::unordered_map<std::uint64_t, std::size_t> numbers_;
};

}  // namespace mote::jit
