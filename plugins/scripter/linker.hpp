// Code that a script is given while it runs, compiled against its variables.
#pragma once

#include <map>
#include <set>

#include "mote/cpp/host.hpp"

namespace mote::scripter {

class Linker {
 public:
  explicit Linker(const Slot& slot) : slot_(slot) {}

  /// The function that runs the text, which must be called at once. `path` is for messages. Throws a Failure with the
  /// first error.
  std::int32_t link(const std::string& path, const std::string& text);

 private:
  struct Outcome {
    std::int32_t function = -1;
    std::string error;
  };

  [[nodiscard]] Outcome compile(const std::string& path, const std::string& text, bool is_transient) const;

  Slot slot_;
  /// Code stays in the slot only once it has come twice, for most texts with a value in them never come again.
  std::set<std::size_t> seen_;
  std::map<std::string, Outcome> kept_;
  std::size_t kept_size_ = 0;
};

}  // namespace mote::scripter
