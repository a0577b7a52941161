// The programs' files, whole. Each function throws a Failure.
#pragma once

#include "mote/cpp/failure.hpp"

namespace mote::sml {

inline constexpr const char* descriptor_path = "/sml_meter.def";

/// Nothing if it cannot be opened, with the reason in `problem`.
std::optional<std::string> try_to_read(Host host, const std::string& path, std::string& problem);
std::string read_file(Host host, const std::string& path);
bool file_exists(Host host, const std::string& path);
/// In one step.
void replace_file(Host host, const std::string& path, std::string_view bytes);
/// By the system's path, as the manifest gives one.
std::string read_system_file(const std::string& path);

}  // namespace mote::sml
