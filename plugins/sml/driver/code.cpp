#include "driver/code.hpp"

#include "descriptor/scanner.hpp"
#include "mote/services/compilers.h"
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
  std::string image;
  mote_compile_request request{};
  request.size = sizeof request;
  request.path = path.c_str();
  request.text = source.data();
  request.length = source.size();
  request.user = &image;
  request.emit = [](void* user, const std::uint8_t* bytes, std::size_t size) noexcept {
    static_cast<std::string*>(user)->assign(bytes, bytes + size);
  };
  request.language = "scripter";
  const bool is_compiled =
      source.empty() || host_.find_service<mote_compilers>(MOTE_COMPILERS_SERVICE, MOTE_COMPILERS_VERSION)
                            ->compile(host_.table(), &request);
  const auto* bytes = image.empty() ? nullptr : reinterpret_cast<const std::uint8_t*>(image.data());
  return host_.find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION)
             ->set_helper(host_.table(), path.c_str(), bytes, image.size()) &&
         is_compiled;
}

}  // namespace mote::sml
