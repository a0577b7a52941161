#pragma once

#include <string>

#include "kernel/bytecode/image.hpp"

namespace mote {

/// A listing of a verified image, for people to read.
std::string disassemble(const Image& image);

}  // namespace mote
