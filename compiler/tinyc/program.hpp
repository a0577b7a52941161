// What the translation of all functions shares.
#pragma once

#include "compiler/front/language.hpp"
#include "compiler/tinyc/demands.hpp"
#include "compiler/tinyc/functions.hpp"
#include "compiler/tinyc/globals.hpp"
#include "compiler/tinyc/macros.hpp"
#include "compiler/tinyc/memo.hpp"
#include "compiler/tinyc/parser.hpp"

namespace mote::tinyc {

/// Scratch memory for joined texts, some of which are array parameters and so of unknown length.
struct OpenBuffer {
  ir::Function* function;
  ir::LocalId local;
  std::uint64_t known_bytes;
  std::uint32_t unknown_parts;
};

struct Program {
  explicit Program(compiler::Job& job) : job(job), diagnostics(job.diagnostics) {}

  compiler::Job& job;
  Diagnostics& diagnostics;
  Macros macros{diagnostics};
  Syntax syntax;
  Parser parser{syntax, diagnostics};
  Types types;
  Globals globals{*this};
  Functions functions{*this};
  Demands demands;

  std::size_t depth = 0;  // of the recursion through expressions and the definitions that they need
  Memo<const Type*> declared_types{diagnostics, depth};
  Memo<const Expression*> macro_values{diagnostics, depth};
  Memo<std::int32_t> enum_values{diagnostics, depth};

  std::vector<OpenBuffer> open_buffers;
  std::uint64_t longest_text = 0;  // of the arrays that could hold one
};

}  // namespace mote::tinyc
