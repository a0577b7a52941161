#include "linker.hpp"

#include "mote/cpp/failure.hpp"
#include "mote/services/compilers.h"

namespace mote::scripter {
namespace {

constexpr std::size_t most_seen = 1024;
constexpr std::size_t most_kept = 256;
constexpr std::size_t most_kept_bytes = 64 << 10;

}  // namespace

std::int32_t Linker::link(const std::string& path, const std::string& text) {
  const auto known = kept_.find(text);
  Outcome outcome;
  if (known != kept_.end()) {
    outcome = known->second;
  } else {
    if (seen_.size() == most_seen) seen_.clear();
    const bool keeps = !seen_.insert(std::hash<std::string>()(text)).second && kept_.size() < most_kept &&
                       kept_size_ + text.size() <= most_kept_bytes;
    outcome = compile(path, text, !keeps);
    if (keeps) kept_size_ += kept_.emplace(text, outcome).first->first.size();
  }
  if (outcome.function < 0) fail(outcome.error);
  return outcome.function;
}

Linker::Outcome Linker::compile(const std::string& path, const std::string& text, bool is_transient) const {
  Outcome outcome;
  mote_compile_request request{};
  request.size = sizeof request;
  request.path = path.c_str();
  request.text = text.data();
  request.length = text.size();
  request.user = &outcome;
  request.report = [](void* user, const mote_diagnostic* found) noexcept {
    std::string& error = static_cast<Outcome*>(user)->error;
    if (found->severity != MOTE_ERROR || !error.empty()) return;
    error = concat(*found->file == '(' ? "" : concat(found->file, ":", found->line, ": "), found->message);
  };
  request.is_transient = is_transient;
  request.language = "scripter";
  const Host host = slot_.host();
  outcome.function = host.find_service<mote_compilers>(MOTE_COMPILERS_SERVICE, MOTE_COMPILERS_VERSION)
                         ->link(host.table(), slot_.handle(), &request);
  return outcome;
}

}  // namespace mote::scripter
