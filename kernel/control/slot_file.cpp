#include "kernel/control/slot_file.hpp"

#include "kernel/base/error.hpp"
#include "kernel/base/unicode.hpp"

namespace mote {
namespace {

constexpr std::size_t largest_file = 1 << 20;
constexpr SlotNumber firmware_slots = 6;
constexpr std::string_view info_key = "_info";

std::string path_in(const std::string& programs_folder) { return programs_folder + "/tinyc.cfg"; }

}  // namespace

SlotFile SlotFile::read(const std::string& programs_folder) {
  const std::string path = path_in(programs_folder);
  std::string text;
  try {
    if (file_exists(path) && !lies_within(path, programs_folder))
      throw FileError("it is a link out of the programs' folder");
    text = decode_text(read_file_if_present(path, largest_file).value_or(""));
  } catch (const FileError& problem) {
    fail(Failure::setup, path, "cannot read it: ", problem.what());
  }
  SlotFile file;
  SlotNumber number = 0;
  for (const std::string_view line : split(text, '\n')) {
    const std::size_t comma = std::min(line.rfind(','), line.size());
    const std::string_view name = trim(line.substr(0, comma));
    const bool is_set = trim(line.substr(std::min(comma + 1, line.size()))) == "1";
    if (name == info_key) {
      file.shows_info = is_set;
    } else if (name.starts_with('_')) {
      file.other_settings += concat(line, '\n');
    } else if (const SlotNumber slot = number++; !name.empty()) {
      file.lines[slot] = {std::string(name), is_set};
    }
  }
  return file;
}

void SlotFile::write(const std::string& programs_folder) const {
  std::string text;
  const SlotNumber count = std::max(firmware_slots, lines.empty() ? 0 : lines.rbegin()->first + 1);
  for (SlotNumber number = 0; number < count; ++number) {
    const auto line = lines.find(number);
    text += line != lines.end() ? concat(line->second.program, line->second.autoexec ? ",1\n" : ",0\n") : ",0\n";
  }
  try {
    make_folders(programs_folder);
    replace_file(path_in(programs_folder), concat(text, info_key, shows_info ? ",1\n" : ",0\n", other_settings));
  } catch (const FileError& problem) {
    fail(Failure::setup, path_in(programs_folder), "cannot write it: ", problem.what());
  }
}

std::optional<std::string> find_in_programs_folder(const std::string& programs_folder, std::string_view name) {
  for (const std::string_view volume : {"/ffs/", "/sdfs/", "/"}) {
    if (!name.starts_with(volume)) continue;
    name.remove_prefix(volume.size());
    break;
  }
  const std::string path = concat(programs_folder, '/', name);
  return lies_within(path, programs_folder) ? std::optional(path) : std::nullopt;
}

}  // namespace mote
