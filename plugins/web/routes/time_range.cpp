#include "routes/time_range.hpp"

#include <algorithm>

namespace mote::web {
namespace {

constexpr std::size_t longest_stamp = 40;

/// A URL has a hyphen or a plus where the German notation has a blank.
std::optional<Timestamp> parse_bound(std::string text) {
  if (text.find('.') < text.find('-'))
    std::ranges::replace_if(
        text, [](char letter) { return letter == '-' || letter == '+'; }, ' ');
  return parse_timestamp(text);
}

}  // namespace

std::optional<TimeRange> TimeRange::parse(std::string_view text) {
  const std::size_t mark = text.find('_');
  if (mark == std::string_view::npos) return std::nullopt;
  const std::string end(text.substr(mark + 1));
  const auto from = parse_bound(std::string(text.substr(0, mark)));
  const auto to = parse_bound(end);
  if (!from || !to) return std::nullopt;
  TimeRange range;
  range.from_ = from->time;
  constexpr std::array spans{86'400, 60, 1};
  range.to_ = to->time + std::chrono::seconds(spans.at(std::min<std::size_t>(std::ranges::count(end, ':'), 2)) - 1);
  return range;
}

void TimeRange::decide(std::string_view start) {
  const auto stamp = parse_timestamp(start.substr(0, longest_stamp).substr(start.starts_with('"') ? 1 : 0));
  keeps_row_ = stamp && stamp->time >= from_ && stamp->time <= to_;
}

void TimeRange::filter(std::string_view bytes, std::string& kept) {
  while (!bytes.empty()) {
    const std::size_t end = bytes.find('\n');
    const bool ends_row = end != std::string_view::npos;
    std::string_view piece = ends_row ? bytes.substr(0, end + 1) : bytes;
    bytes.remove_prefix(piece.size());
    if (!keeps_row_) {
      if (!start_.empty() || !ends_row) piece = start_ += piece;
      if (!ends_row && piece.size() < longest_stamp) return;
      decide(piece);
    }
    if (*keeps_row_) kept += piece;
    start_.clear();
    if (ends_row) keeps_row_.reset();
  }
}

void TimeRange::finish(std::string& kept) {
  decide(start_);
  if (*keeps_row_) kept += start_;
}

}  // namespace mote::web
