// How the native routines of a unit find each other, and how they ask for more compiling.
#pragma once

#include <cstdint>
#include <vector>

namespace mote::jit {

struct Callee {
  const void* code = nullptr;  // until it is compiled, the interpreter makes the call
  std::uint32_t stack_need = 0;
  std::int32_t cost = 0;
};

struct Links {
  std::vector<Callee> callees;                     // by function
  std::vector<std::vector<const Callee*>> tables;  // as the image's, with null for no function
  // Native code writes these as it exits.
  const Callee* wanted = nullptr;     // it would have called this one
  const Callee* misjudged = nullptr;  // what this one assumed of a loop did not hold
};

}  // namespace mote::jit
