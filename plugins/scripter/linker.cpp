#include "linker.hpp"

#include "mote/cpp/compilation.hpp"
#include "mote/cpp/failure.hpp"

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
  Compilation compilation(slot_.host(), "scripter", path, text);
  const std::int32_t function = compilation.link(slot_, is_transient);
  const auto& [line, column, message] = compilation.error;
  return {function, concat(path.starts_with('(') ? "" : concat(path, ":", line, ": "), message)};
}

}  // namespace mote::scripter
