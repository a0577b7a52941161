#include "site/history.hpp"

#include "mote/cpp/commands.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/cpp/timestamp.hpp"
#include "mote/services/journal.h"

namespace mote::web {
namespace {

constexpr std::size_t most_entries = 2000;
constexpr std::size_t most_bytes = 256 << 10;
constexpr std::size_t longest_entry = 32 << 10;

void follow(Host host, mote_journal_reader reader, void* user) {
  host.find_service<mote_journal>(MOTE_JOURNAL_SERVICE, MOTE_JOURNAL_VERSION)->follow(host.table(), reader, user);
}

}  // namespace

History::History(Host host) : host_(host), origin_(std::max<std::int64_t>(host.wall_clock().count(), 1)) {
  const auto read = [](void* user, std::uint32_t level, const char* bytes, std::size_t count) noexcept {
    auto& self = *static_cast<History*>(user);
    // WebLog counts as the firmware does: 1 for errors, 2 for information and 3 for debugging.
    if (level <= MOTE_LOG_ERROR || level - 1 <= self.facts_.number("WebLog")) self.add(level, {bytes, count});
  };
  follow(host, read, this);
  const auto observe = [](void* user, const mote_command* /*command*/, const char* json, bool is_quiet) noexcept {
    if (!is_quiet && *json != '\0') static_cast<History*>(user)->note(concat("RSL: RESULT = ", json));
  };
  command_service(host).observe(host.table(), observe, this);
}

History::~History() { follow(host_, nullptr, nullptr); }

void History::note(const std::string& text) {
  const std::string stamp = to_text({local_time(host_)});
  const std::string fraction = concat(1000 + (host_.wall_clock().count() / 1000 % 1000 + 1000) % 1000).substr(1);
  add(MOTE_LOG_INFO, concat(stamp.substr(stamp.find('T') + 1), ".", fraction, " ", text));
}

void History::add(std::uint32_t level, std::string_view text) {
  text = text.substr(0, longest_entry);
  const bool continues = level == 0 && !is_last_read_ && entries_.back().level == 0 &&
                         entries_.back().text.size() + text.size() <= longest_entry;
  (continues ? entries_.back() : entries_.emplace_back(Entry{level})).text += text;
  is_last_read_ = false;
  for (size_ += text.size(); size_ > most_bytes || entries_.size() > most_entries; ++first_) {
    size_ -= entries_.front().text.size();
    entries_.pop_front();
  }
}

std::vector<History::Entry> History::since(std::int64_t cursor) {
  is_last_read_ = true;
  return {entries_.begin() + (knows(cursor) ? std::max(cursor, first_) - first_ : 0), entries_.end()};
}

}  // namespace mote::web
