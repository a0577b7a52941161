// The commands for those who make builds and packs. Each throws an Error.
#pragma once

#include "cli/frame.hpp"

namespace mote::cli {

int assemble(const Arguments& arguments, Console& console);
int list_builtins(const Arguments& arguments, Console& console);
int new_pack(const Arguments& arguments, Console& console);
int check_pack(const Arguments& arguments, Console& console);
int convert_firmware(const Arguments& arguments, Console& console);

std::string builtins_page(const Catalogue& catalogue);
std::string settings_page(const Catalogue& catalogue);
std::string manifest_schema(const Setup& setup, Console& console);

/// Whether it can be a key in a manifest, a file's name and a word of a command.
bool is_pack_name(std::string_view name);

}  // namespace mote::cli
