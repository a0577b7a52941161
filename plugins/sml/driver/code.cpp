#include "driver/code.hpp"

#include "descriptor/scanner.hpp"
#include "mote/cpp/compilation.hpp"
#include "mote/services/slots.h"

namespace mote::sml {

int DescriptorCode::run(const std::string& path, std::string_view descriptor) {
  // The other lines stay as empty ones, so that messages have the file's numbers.
  std::string source;
  int sections = 0;
  bool is_code = false;
  for (Scanner lines{descriptor}; !lines.rest.empty(); source += '\n') {
    const std::string_view line = trimmed(lines.field('\n'));
    const bool is_periodic = line.starts_with(">F") || line.starts_with(">S");
    if (line.starts_with('>') || line.starts_with('#')) is_code = !line.starts_with(">M") && line != "#";
    if (is_periodic) ++sections;
    if (is_code) source += line;
  }
  source = sections > 0 ? source + ">M\n" : "";
  if (std::exchange(source_, source) != source) has_failed_ = !start(path, source);
  return has_failed_ ? -1 : sections;
}

bool DescriptorCode::start(const std::string& path, const std::string& source) const {
  const std::vector<std::uint8_t> image =
      source.empty() ? std::vector<std::uint8_t>() : Compilation(host_, "scripter", path, source, true).image();
  const auto& slots = *host_.find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
  return slots.set_helper(host_.table(), path.c_str(), image.empty() ? nullptr : image.data(), image.size()) &&
         image.empty() == source.empty();
}

}  // namespace mote::sml
