// The runtime's own compilers, for uploads and the IDE.
#include "mote/services/compilers.h"
#include "routes/routes.hpp"

namespace mote::web {
namespace {

struct Job {
  const Files& files;
  Compilation result{};
};

void report(void* user, const mote_diagnostic* diagnostic) noexcept {
  constexpr std::array severities{"error", "warning", "note"};
  Job& job = *static_cast<Job*>(user);
  const std::string file = job.files.shortened(diagnostic->file);
  const std::string message = job.files.shortened(diagnostic->message);
  JsonObject members;
  members.add_text("file", file).add_number("line", diagnostic->line).add_number("column", diagnostic->column);
  members.add_text("severity", severities.at(std::min<std::size_t>(diagnostic->severity, MOTE_NOTE)));
  job.result.diagnostics.push_back(members.add_text("message", message).text());
  if (diagnostic->severity != MOTE_ERROR) return;
  const std::string place = diagnostic->line > 0 ? concat(":", diagnostic->line, ":", diagnostic->column) : "";
  job.result.errors += concat(job.result.errors.empty() ? "" : "\n", file, place, ": error: ", message);
}

void emit(void* user, const std::uint8_t* image, std::size_t size) noexcept {
  static_cast<Job*>(user)->result.image.assign(reinterpret_cast<const char*>(image), size);
}

void list(void* user, const char* listing) noexcept {
  Job& job = *static_cast<Job*>(user);
  job.result.listing = job.files.shortened(listing);
}

}  // namespace

Compilation compile(const Site& site, const std::string& path, std::string_view text, bool wants_listing) {
  Job job{site.files};
  const std::string checked = checked_path(path);
  const mote_compile_request request{.size = sizeof request,
                                     .path = checked.c_str(),
                                     .text = text.empty() ? "" : text.data(),
                                     .length = text.size(),
                                     .user = &job,
                                     .report = report,
                                     .emit = emit,
                                     .list = wants_listing ? list : nullptr,
                                     .is_among_files = true};
  const auto* compilers = site.host.find_service<mote_compilers>(MOTE_COMPILERS_SERVICE, MOTE_COMPILERS_VERSION);
  job.result.is_sound = compilers->compile(site.host.table(), &request);
  return std::move(job.result);
}

}  // namespace mote::web
