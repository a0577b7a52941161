// The wording of faults and of warnings about running code.
#pragma once

#include <string>

#include "kernel/engine/machine.hpp"
#include "kernel/runtime/linked_code.hpp"

namespace mote {

/// What a fault of the interpreter's, or a lenient read that missed, means to the program's author.
std::string explain(engine::Stop stop, const engine::Machine& machine);

/// "file:line: fault: message", and the call stack of these active steps.
std::string describe_fault(const LinkedCode& code, const std::vector<const engine::Step*>& steps,
                           std::string_view message);

}  // namespace mote
