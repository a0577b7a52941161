// What every language does around its front end.
#pragma once

#include "compiler/front/builtins.hpp"
#include "compiler/front/diagnostics.hpp"
#include "compiler/ir/module.hpp"

namespace mote::compiler {

struct Job {
  const mote_compilation& request;
  Builtins builtins;
  Diagnostics diagnostics{};  // its first file is the program
  ir::Module module{};
};

/// Has `translate` fill the job's module, and hands the image or the errors to the runtime.
void compile(const mote_compilation& request, const char* language, void (*translate)(Job& job)) noexcept;

}  // namespace mote::compiler
