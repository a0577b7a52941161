// A descriptor's >F and >S sections, which run as Scripter code in the pack's helper slot.
#pragma once

#include "mote/cpp/host.hpp"

namespace mote::sml {

class DescriptorCode {
 public:
  explicit DescriptorCode(Host host) : host_(host) {}

  /// Replaces what runs, unless that is the same. Gives the number of sections; or -1, with the reason logged.
  int run(const std::string& path, std::string_view descriptor);

 private:
  bool start(const std::string& path, const std::string& source) const;  // NOLINT(modernize-use-nodiscard)

  Host host_;
  std::string source_;
  bool has_failed_ = false;
};

}  // namespace mote::sml
