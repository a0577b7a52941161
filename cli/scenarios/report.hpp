// The results of scenarios, for people and as JUnit XML.
#pragma once

#include "cli/scenarios/player.hpp"

namespace mote::cli {

struct Result {
  std::string path;
  std::string name{};
  /// 0, 1 for a miss, or the status of an Error.
  int status = 0;
  std::string problem{};
  /// The last that the programs printed and logged.
  std::string tail{};
  Time real_time = 0;
};

inline constexpr int missed_status = 1;

/// With the scenario's line, the time, and expected against actual.
std::string describe(const Miss& miss);
std::string describe(const Result& result);
std::string totals(const std::vector<Result>& results);
std::string junit(const std::vector<Result>& results);

}  // namespace mote::cli
