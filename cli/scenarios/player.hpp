// Plays one scenario against its programs.
#pragma once

#include "cli/scenarios/observations.hpp"
#include "cli/scenarios/scenario.hpp"

namespace mote::cli {

/// An expectation that was not met.
struct Miss {
  std::string place;
  Time time = 0;
  std::string expected;
  std::string actual;
};

/// Thrown when a signal has come, or nobody reads the output any more.
struct Interruption : std::exception {};

struct Performance {
  const Scenario& scenario;
  std::shared_ptr<const Setup> setup;
  /// With its subjects.
  Observations& observations;
  /// Readable when a signal has come.
  int signals = -1;
  /// The run ends then, whether the scenario is shorter or longer.
  Time limit = never;
  /// Sees each slot of a subject after it has ended. May be empty.
  std::function<void(Slot&)> inspect{};
};

/// Gives the first miss, if any. Throws an Error for a mistake in the scenario or its set-up.
std::optional<Miss> play(const Performance& performance);

}  // namespace mote::cli
