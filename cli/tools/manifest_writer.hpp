#pragma once

#include "kernel/setup/manifest.hpp"

namespace mote::cli {

/// As one file that extends no other. References to the environment stay references. Paths are written as they are.
std::string write_manifest(const Manifest& manifest);

}  // namespace mote::cli
