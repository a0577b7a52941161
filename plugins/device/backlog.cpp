#include "backlog.hpp"

#include <strings.h>

#include <algorithm>

#include "mote/cpp/failure.hpp"

namespace mote::device {
namespace {

using namespace std::chrono_literals;

constexpr Duration usual_pause = 200ms;
constexpr std::size_t most_parts = 4096;

/// At each `;` outside braces, without blanks around them and without empty ones.
std::vector<std::string> split_parts(std::string_view text) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (const char letter : text) {
    depth = std::max(depth + (letter == '{' ? 1 : 0) - (letter == '}' ? 1 : 0), 0);
    if (letter == ';' && depth == 0) {
      parts.emplace_back();
    } else if (!parts.back().empty() || std::isspace(static_cast<unsigned char>(letter)) == 0) {
      parts.back() += letter;
    }
  }
  std::erase(parts, "");
  return parts;
}

bool is_named(const std::string& line, std::string_view name) {
  return ::strncasecmp(line.c_str(), name.data(), name.size()) == 0 &&
         std::isalpha(static_cast<unsigned char>(line[name.size()])) == 0;
}

}  // namespace

void Backlog::add(std::string_view parts, bool pauses, bool is_quiet) {
  const std::vector<std::string> lines = split_parts(parts);
  if (parts_.size() + lines.size() > most_parts) fail("the backlog holds at most ", most_parts, " commands");
  bool skips_pause = false;
  for (const std::string& line : lines) {
    if (is_named(line, "NoDelay")) {
      skips_pause = true;
    } else if (is_named(line, "Delay")) {
      parts_.push_back({"", 100ms * std::clamp(std::strtol(&line[5], nullptr, 0), 0L, 3600L), is_quiet});
    } else {
      parts_.push_back({line, pauses && !std::exchange(skips_pause, false) ? usual_pause : 0ms, is_quiet});
    }
  }
  if (!is_busy_) go_on_after({});
}

void Backlog::go_on_after(Duration pause) {
  is_busy_ = !parts_.empty();
  if (is_busy_) timer_.start(host_.now() + pause, {}, MOTE_KEEP_ALIVE);
}

void Backlog::run_next() {
  if (parts_.empty()) return go_on_after({});
  const Part part = std::move(parts_.front());
  parts_.pop_front();
  if (part.line.empty()) return go_on_after(part.pause);
  run((part.is_quiet && !part.line.starts_with('_') ? "_" : "") + part.line,
      [this, pause = part.pause] { go_on_after(pause); });
}

void Backlog::run(const std::string& line, std::function<void()> done) {
  sender_.execute(line, [this, is_quiet = line.starts_with('_'), done = std::move(done)](const std::string& json) {
    // Nobody else would see a refusal.
    const bool is_refusal = json.starts_with(R"({"Command":)");
    if (!json.empty()) host_.log(is_quiet && !is_refusal ? MOTE_LOG_DEBUG : MOTE_LOG_INFO, "RSL: RESULT = " + json);
    if (done) done();
  });
}

}  // namespace mote::device
