// A scenario file, checked as far as that is possible without the packs. docs/testing.md describes it.
#pragma once

#include <optional>

#include "kernel/runtime/clock.hpp"
#include "kernel/setup/manifest.hpp"

namespace mote::cli {

/// Its nodes are the entries of maps, so their keys are the words that say what to do or to expect.
struct ScenarioStep {
  std::string place;
  std::optional<Time> at{};
  Time after = 0;
  std::vector<Node> actions{};
  std::vector<Node> expected{};
  std::optional<Time> within{};
  std::vector<Node> forbidden{};
  Time forbidden_for = never;
};

struct Scenario {
  /// Throws an Error that names the line.
  Scenario(std::string file, const std::string& home);

  std::string path;
  std::string folder;
  std::string name;
  std::vector<Mention> programs;
  std::optional<Mention> manifest;
  Amendment amendment;
  std::vector<std::string> defines;
  std::optional<Time> start;
  Time duration = 0;  // at least
  /// The contents of the programs' files at the start, by path.
  std::vector<std::pair<std::string, std::string>> files;
  std::vector<Node> given;
  std::vector<Node> forbidden;
  std::vector<ScenarioStep> steps;
};

/// The value in YAML's flow style.
std::string flow_text(const Node& node);
/// "1h 5m 2.25s".
std::string time_text(Time time);

}  // namespace mote::cli
