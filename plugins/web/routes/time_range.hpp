// The rows of a log file whose first column lies between two times.
#pragma once

#include "mote/cpp/timestamp.hpp"

namespace mote::web {

/// It looks at every row, for a clock that was set back or not yet set leaves a file out of order.
class TimeRange {
 public:
  /// From FROM_TO, or nothing if that is not what it is. TO stands for all of its day, minute or second.
  static std::optional<TimeRange> parse(std::string_view text);

  /// Appends what it keeps of the file's next bytes, which need not end with a row. The first line is always kept.
  void filter(std::string_view bytes, std::string& kept);
  /// After the last.
  void finish(std::string& kept);

 private:
  void decide(std::string_view start);

  std::chrono::local_seconds from_;
  std::chrono::local_seconds to_;
  std::string start_;  // of a row that is too short to tell so far
  std::optional<bool> keeps_row_ = true;
};

}  // namespace mote::web
