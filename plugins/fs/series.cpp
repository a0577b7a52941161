// Time series: a header line, then rows of a timestamp and numbers, separated by tabs and in order of time.
#include "builtins.hpp"
#include "failure.hpp"
#include "floats.hpp"
#include "handles.hpp"
#include "mote/cpp/timestamp.hpp"

namespace mote::fs {
namespace {

using std::chrono::local_seconds;

constexpr std::size_t longest_line = 65536;

/// False at the end of the file.
bool read_line(File& file, std::string& line) {
  const bool found = file.read_until("\n", longest_line, line);
  if (line.ends_with('\r')) line.pop_back();
  return found;
}

std::string read_header(File& file) {
  file.seek(0);
  std::string header;
  read_line(file, header);
  return header;
}

std::string_view take_field(std::string_view& line) {
  const std::string_view field = line.substr(0, line.find('\t'));
  line.remove_prefix(std::min(field.size() + 1, line.size()));
  return field;
}

std::string_view skip_fields(std::string_view line, std::int32_t count) {
  for (; count > 0 && !line.empty(); --count) take_field(line);
  return line;
}

std::optional<local_seconds> parse_minute(std::string_view text) {
  const auto stamp = parse_timestamp(text);
  if (!stamp) return std::nullopt;
  return std::chrono::floor<std::chrono::minutes>(stamp->time);
}

/// Reduces rows to the elements of a program's arrays, one array for each column.
class Extraction {
 public:
  Extraction(std::string_view header, std::int32_t first_column, std::int32_t accumulate, Rest<MutableCells> arrays)
      : first_column_(std::max(first_column, 1)),
        rows_per_element_(std::max<std::int64_t>(std::abs(std::int64_t{accumulate}), 1)),
        needs_baseline_(accumulate < 0) {
    header = skip_fields(header, first_column_);
    for (std::size_t index = 0; index < arrays.size(); ++index) {
      const bool is_absolute = take_field(header).ends_with("_a");
      columns_.push_back({arrays[index], accumulate < 0 && !is_absolute});
      capacity_ = std::min(capacity_, arrays[index].size());
    }
  }

  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] bool is_full() const { return count_ == capacity_; }

  void add(std::string_view row) {
    row = skip_fields(row, first_column_);
    for (Column& column : columns_) {
      const double value = parse_float(take_field(row));
      // A counter that falls was reset, which is no consumption.
      if (!needs_baseline_) column.sum += column.stores_rises ? std::max(value - column.previous, 0.0) : value;
      column.previous = value;
    }
    if (std::exchange(needs_baseline_, false) || ++rows_ < rows_per_element_) return;
    for (Column& column : columns_) {
      store_float(column.array, count_, static_cast<float>(std::exchange(column.sum, 0) / rows_));
    }
    rows_ = 0;
    ++count_;
  }

 private:
  struct Column {
    MutableCells array;
    bool stores_rises;
    double previous = 0;
    double sum = 0;
  };

  std::int32_t first_column_;
  std::int64_t rows_per_element_;
  bool needs_baseline_;
  std::vector<Column> columns_;
  std::size_t capacity_ = INT32_MAX;
  std::int64_t rows_ = 0;
  std::size_t count_ = 0;
};

/// Moves from the first row to where the previous search started, if no wanted row can lie before that.
Bookmark& resume(OpenFile& open, local_seconds from) {
  const struct stat status = open.file.status();
  const std::timespec modified = status.st_mtim;
  const auto& old = open.bookmark;
  if (old && old->from <= from && old->size == status.st_size && old->modified.tv_sec == modified.tv_sec &&
      old->modified.tv_nsec == modified.tv_nsec) {
    open.file.seek(old->position);
  }
  return open.bookmark.emplace(Bookmark{from, open.file.position(), status.st_size, modified});
}

template <bool Resumes>
std::int32_t extract(Call call, Handles& handles, std::int32_t handle, std::string_view from_text,
                     std::string_view to_text, std::int32_t first_column, std::int32_t accumulate,
                     Rest<MutableCells> arrays) {
  const auto from = parse_minute(from_text);
  const auto to = parse_minute(to_text);
  if (!from || !to) {
    call.warn("the range needs two timestamps, such as 2026-03-01T07:05:00 or 1.3.26 7:05");
    return 0;
  }
  return attempt(call, 0, [&] {
    OpenFile& open = handles.open_file(handle);
    if (!Resumes) open.bookmark.reset();
    Extraction extraction(read_header(open.file), first_column, accumulate, arrays);
    Bookmark& bookmark = resume(open, *from);
    bool has_started = false;
    for (std::string row; !extraction.is_full() && read_line(open.file, row);) {
      const auto time = parse_minute(row);
      if (time && *time > *to) break;
      if (time && *time >= *from) {
        has_started = true;
        extraction.add(row);
      }
      if (!has_started) bookmark.position = open.file.position();
    }
    return extraction.count();
  });
}

std::int32_t range(Call call, Handles& handles, std::int32_t handle, TextBuffer first, TextBuffer last) {
  first.assign("");
  last.assign("");
  return attempt(call, 0, [&] {
    File& file = handles.file(handle);
    read_header(file);
    std::int64_t count = 0;
    for (std::string line; read_line(file, line);) {
      std::string_view row = line;
      const std::string_view stamp = take_field(row);
      if (!parse_timestamp(stamp)) continue;
      if (count++ == 0) first.assign(stamp);
      last.assign(stamp);
    }
    return count;
  });
}

constexpr auto builtins = std::array{
    function<extract<false>>("fileExtract", "handle, from, to, column, accum, arrays",
                             "Fill one array for each data column from `column` (1 is the first) with the rows "
                             "between two stamps, and return the count. accum N averages N rows; -N averages the "
                             "rises between rows, except in columns headed *_a."),
    function<extract<true>>("fileExtractFast", "handle, from, to, column, accum, arrays",
                            "As fileExtract, but a range that starts later than the last one skips the rows before."),
    function<range>("fileRange", "handle, first, last",
                    "Copy the first and last stamp of a time series, and return its number of rows."),
};

}  // namespace

BuiltinTable series_builtins() { return builtins; }

}  // namespace mote::fs
