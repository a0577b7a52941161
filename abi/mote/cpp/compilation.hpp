// Compiling a text that a pack has. See mote/services/compilers.h.
#pragma once

#include "mote/cpp/host.hpp"
#include "mote/services/compilers.h"

namespace mote {

class Compilation {
 public:
  struct Error {
    std::uint32_t line = 0;
    std::uint32_t column = 0;
    std::string message;
  };

  /// `path` is for messages. The texts must outlive this. Unless it logs its messages, only the first error is kept.
  Compilation(Host host, const char* language, const std::string& path, std::string_view text, bool logs = false)
      : host_(host), compilers_(*host.find_service<mote_compilers>(MOTE_COMPILERS_SERVICE, MOTE_COMPILERS_VERSION)) {
    request_.path = path.c_str();
    request_.text = text.empty() ? "" : text.data();
    request_.length = text.size();
    request_.user = this;
    request_.report = logs ? nullptr : &Compilation::report;
    request_.language = language;
  }
  Compilation(const Compilation&) = delete;
  Compilation& operator=(const Compilation&) = delete;
  ~Compilation() = default;

  /// Empty if there were errors.
  std::vector<std::uint8_t> image() {
    request_.emit = [](void* user, const std::uint8_t* bytes, std::size_t size) noexcept {
      static_cast<Compilation*>(user)->image_.assign(bytes, bytes + size);
    };
    compilers_.compile(host_.table(), &request_);
    return std::move(image_);
  }

  /// The function that runs the text; or -1.
  std::int32_t link(const Slot& slot, bool is_transient) {
    request_.is_transient = is_transient;
    return compilers_.link(host_.table(), slot.handle(), &request_);
  }

  Error error;

 private:
  static void report(void* user, const mote_diagnostic* found) noexcept {
    Error& first = static_cast<Compilation*>(user)->error;
    if (found->severity == MOTE_ERROR && first.message.empty()) first = {found->line, found->column, found->message};
  }

  Host host_;
  const mote_compilers& compilers_;
  mote_compile_request request_{.size = sizeof request_};
  std::vector<std::uint8_t> image_;
};

}  // namespace mote
