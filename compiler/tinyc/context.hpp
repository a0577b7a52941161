// The state of the translation of one function, or of one constant outside all functions.
#pragma once

#include <unordered_set>

#include "compiler/ir/builder.hpp"
#include "compiler/tinyc/program.hpp"

namespace mote::tinyc {

using ir::Code;

/// Hands out locals for intermediate values. Those of one statement serve the next again.
class Temporaries {
 public:
  explicit Temporaries(ir::Builder& builder) : builder_(builder) {}

  ir::LocalId take(ValueType type);
  /// It may be larger, and holds whatever was last put there.
  ir::LocalId take_memory(std::uint32_t size);
  [[nodiscard]] std::size_t mark() const { return taken_.size(); }
  void release_to(std::size_t mark);

 private:
  ir::Builder& builder_;
  std::vector<ir::LocalId> taken_;
  std::map<ValueType, std::vector<ir::LocalId>> unused_;
};

struct Context {
  /// Where `break` or `continue` leads.
  struct Exit {
    ir::Label label;
    bool is_used = false;
  };

  /// The outermost use of a `#define` that is being translated.
  struct Expansion {
    const Expression* use = nullptr;
    std::vector<const Macro*> macros{};
  };

  /// Without a function, the code that is made is only looked at.
  explicit Context(Program& program, ir::Function* function = nullptr)
      : program(program), types(program.types), builder(program.job.module, function != nullptr ? *function : unused) {}

  /// Makes this the place of the code and the messages that follow.
  void move_to(Position place);

  template <class... Parts>
  [[noreturn]] void reject(Position place, const Parts&... parts) {
    reject_with(place, {Piece(parts)...});
  }
  [[noreturn]] void reject_with(Position place, std::initializer_list<Piece> message);
  void warn(Position place, const std::string& message);

  /// Runs `translate`. If that rejects its part of the program, the part becomes `nothing`.
  template <class Translate>
  Code attempt(Translate translate) {
    try {
      return translate();
    } catch (const Rejected&) {
      expansion = {};
      return builder.nothing();
    }
  }

  Program& program;
  Types& types;
  ir::Function unused;
  ir::Builder builder;
  Temporaries temporaries{builder};
  Scopes<Variable> names;
  std::unordered_set<std::string_view> unknown_names;  // that have had their message
  Expansion expansion;

  const Type* result = nullptr;
  /// For a function that is translated again for other arrays than it declares: the call that asked for it.
  std::optional<Position> specialised_for;
  Exit* break_exit = nullptr;
  Exit* continue_exit = nullptr;
};

}  // namespace mote::tinyc
