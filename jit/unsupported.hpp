#pragma once

#include <exception>

namespace mote::jit {

/// The routine is beyond some limit of the JIT, and stays with the interpreter.
class Unsupported : public std::exception {};

}  // namespace mote::jit
