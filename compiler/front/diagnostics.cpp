#include "compiler/front/diagnostics.hpp"

#include "kernel/base/unicode.hpp"

namespace mote::compiler {

std::uint32_t Diagnostics::add_file(const mote_source& source) {
  files_.push_back(source);
  return static_cast<std::uint32_t>(files_.size() - 1);
}

std::string Diagnostics::place(Position position) const {
  return concat(files_[position.file].path, ':', position.line);
}

Position Diagnostics::start_of(SourceLine source) const {
  const std::string_view text(files_[source.file].text, files_[source.file].length);
  std::size_t offset = 0;
  for (std::uint32_t line = 1; line < source.line; ++line) offset = text.find('\n', offset) + 1;
  return {source.file, source.line, static_cast<std::uint32_t>(offset)};
}

bool Diagnostics::add(Message&& message) {
  const Position at = message.position;
  return messages_.try_emplace({at.file, at.line, at.offset, message.severity}, std::move(message)).second;
}

void Diagnostics::error(Position position, std::string message) {
  if (add({position, MOTE_ERROR, std::move(message)}) && ++errors_ == most_errors) throw Abandoned{};
  if (++reported_errors_ == most_reported_errors) throw Abandoned{};
}

void Diagnostics::warning(Position position, std::string message) {
  if (warnings_ < most_warnings && add({position, MOTE_WARNING, std::move(message)})) ++warnings_;
}

void Diagnostics::reject(Position position, std::string message) {
  error(position, std::move(message));
  throw Rejected{};
}

void Diagnostics::abandon(Position position, std::string message) {
  error(position, std::move(message));
  throw Abandoned{};
}

void Diagnostics::deliver(const mote_compilation& compilation) const {
  const auto report = [&](Position at, mote_severity severity, const std::string& message) {
    const mote_source& file = files_[at.file];
    const std::string_view text(file.text, file.length);
    const std::size_t start = text.substr(0, at.offset).rfind('\n') + 1;
    const std::string line(text.substr(start, text.find('\n', start) - start));
    const auto column = static_cast<std::uint32_t>(column_after(text.substr(start, at.offset - start)));
    const mote_diagnostic diagnostic{sizeof diagnostic, severity,    file.path, at.line, column,
                                     message.c_str(),   line.c_str()};
    compilation.report(compilation.context, &diagnostic);
  };
  for (const auto& [key, message] : messages_) report(message.position, message.severity, message.text);
  if (errors_ >= most_errors) report({}, MOTE_NOTE, concat("stopped after ", errors_, " errors"));
}

Nesting::Nesting(std::size_t& depth, std::size_t limit, Diagnostics& diagnostics, Position position, const char* what)
    : depth_(depth) {
  if (depth_ >= limit) diagnostics.abandon(position, concat(what, " nest more than ", limit, " deep"));
  ++depth_;
}

}  // namespace mote::compiler
