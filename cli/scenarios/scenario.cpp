#include "cli/scenarios/scenario.hpp"

#include "cli/arguments.hpp"
#include "kernel/base/error.hpp"
#include "kernel/base/files.hpp"
#include "mote/cpp/transcript.hpp"

namespace mote::cli {
namespace {

constexpr std::size_t largest_given_file = 256 << 20;

Time read_duration(const Node& node) {
  const auto duration = parse_duration(node.as_text());
  if (!duration)
    fail(Failure::setup, node.place, "'", node.key, "' is a duration such as 250ms, 30s, 5m, 2h or 1d, not '",
         node.text, "'");
  return *duration;
}

const std::vector<Node>& entries_of(const Node& node, std::string_view example) {
  if (node.kind != Node::Kind::map || node.children.empty())
    fail(Failure::setup, node.place, "'", node.key, "' needs 'key: value' pairs, such as ", example);
  return node.children;
}

std::vector<Node> read_forbidden(const Node& node) {
  if (const Node* fault = node.find("fault"))
    fail(Failure::setup, fault->key_place, "any fault fails a scenario, unless it is expected");
  return entries_of(node, "{output: error}");
}

void read_step_key(const Node& entry, ScenarioStep& step) {
  if (entry.key == "at") {
    step.at = read_duration(entry);
  } else if (entry.key == "after") {
    step.after = read_duration(entry);
  } else if (entry.key == "within") {
    step.within = read_duration(entry);
  } else if (entry.key == "for") {
    step.forbidden_for = read_duration(entry);
  } else if (entry.key == "expect") {
    step.expected = entries_of(entry, "{pin: {2: high}}");
  } else if (entry.key == "never") {
    step.forbidden = read_forbidden(entry);
  } else {
    step.actions.push_back(entry);
  }
}

ScenarioStep read_step(const Node& node) {
  if (node.kind != Node::Kind::map || node.children.empty())
    fail(Failure::setup, node.place, "a step has 'key: value' pairs, such as {at: 1s, pin: {4: low}}");
  ScenarioStep step{node.place};
  for (const Node& entry : node.children) read_step_key(entry, step);

  const auto refuse = [&](std::string_view key, bool is_wrong, std::string_view reason) {
    if (node.find(key) != nullptr && is_wrong) fail(Failure::setup, node.find(key)->key_place, "'", key, "' ", reason);
  };
  refuse("after", step.at.has_value(), "cannot stand beside 'at'; keep one of them");
  refuse("within", step.expected.empty(), "needs an 'expect' in its step");
  refuse("for", step.forbidden.empty(), "needs a 'never' in its step; to let time pass, write 'after'");
  refuse("for", step.forbidden_for == 0, "must be longer than 0");
  refuse("restart", step.actions.size() > 1, "needs a step without other stimuli");
  if (const Node* restart = node.find("restart")) refuse("restart", !restart->as_flag(), "can only be true");
  if (const Node* command = node.find("command"))
    refuse("command", trim(command->as_text()).empty() || command->text.find('\n') != std::string::npos, "is one line");
  return step;
}

std::vector<ScenarioStep> read_steps(const Node& list) {
  if (list.kind != Node::Kind::list)
    fail(Failure::setup, list.place, "'steps' needs a list, with '- ' before each step");
  std::vector<ScenarioStep> steps;
  Time earliest = 0;
  for (const Node& node : list.children) {
    const ScenarioStep& step = steps.emplace_back(read_step(node));
    if (step.at.value_or(earliest) < earliest)
      fail(Failure::setup, node.find("at")->place, "the steps before this one last until ", time_text(earliest),
           "; keep steps in the order of their times");
    earliest = step.at.value_or(after(earliest, step.after));
  }
  return steps;
}

std::pair<std::string, std::string> read_given_file(const Node& entry, const std::string& folder) {
  const std::vector<std::string_view> parts = split(entry.key, '/');
  if (parts.empty() || parts.back().empty() || std::ranges::count(parts, "..") > 0)
    fail(Failure::setup, entry.key_place, "'", entry.key, "' is no path of a file inside the programs' folder");
  if (entry.kind == Node::Kind::text) return {entry.key, entry.as_text()};
  const Node* source = entry.find("file");
  if (source == nullptr || entry.children.size() > 1)
    fail(Failure::setup, entry.place, "a file is its text, or {file: PATH}");
  try {
    return {entry.key, read_file(resolve_path(folder, source->as_text()), largest_given_file)};
  } catch (const FileError& problem) {
    fail(Failure::setup, source->place, "cannot read ", source->text, ": ", problem.what(),
         "; paths are relative to the scenario");
  }
}

Node read_root(const std::string& path, const std::string& home) {
  try {
    Node root = parse_document(read_file(path, largest_document), path, home);
    root.expect_keys({"name", "program", "manifest", "packs", "pack_path", "limits", "persist", "log", "defines",
                      "start", "for", "files", "given", "never", "steps"});
    return root;
  } catch (const FileError& problem) {
    fail(Failure::usage, path, "cannot read the scenario: ", problem.what());
  }
}

void read_key(const Node& entry, Scenario& scenario) {
  const std::string& key = entry.key;
  if (key == "name") {
    scenario.name = entry.as_text();
  } else if (key == "program") {
    for (const std::string& name : entry.as_texts())
      scenario.programs.push_back({resolve_path(scenario.folder, name), entry.place});
  } else if (key == "manifest") {
    const std::string file = resolve_path(scenario.folder, entry.as_text());
    scenario.manifest = {suffix_of(entry.text).empty() ? entry.text : file, entry.place};
  } else if (key == "defines") {
    scenario.defines = entry.as_texts();
  } else if (key == "start") {
    scenario.start = parse_local_time(entry.as_text());
    if (!scenario.start)
      fail(Failure::setup, entry.place, "'start' is a local time such as 2026-01-15T12:00:00, not '", entry.text, "'");
  } else if (key == "for") {
    scenario.duration = read_duration(entry);
  } else if (key == "files") {
    for (const Node& file : entries_of(entry, "{/limit.txt: '21'}"))
      scenario.files.push_back(read_given_file(file, scenario.folder));
  } else if (key == "given") {
    scenario.given = entries_of(entry, "{pin: {4: high}}");
  } else if (key == "never") {
    scenario.forbidden = read_forbidden(entry);
  } else if (key == "steps") {
    scenario.steps = read_steps(entry);
  } else {
    scenario.amendment.keys.children.push_back(entry);
  }
}

}  // namespace

Scenario::Scenario(std::string file, const std::string& home)
    : path(std::move(file)), folder(folder_of(path)), amendment{{}, folder} {
  const Node root = read_root(path, home);
  for (const Node& entry : root.children) read_key(entry, *this);
  if (forbidden.empty() && std::ranges::all_of(steps, [](const ScenarioStep& step) {
        return step.expected.empty() && step.forbidden.empty();
      })) {
    const Node* list = root.find("steps");
    fail(Failure::setup, list != nullptr ? list->key_place : path + ":1:1",
         "the scenario expects nothing; give it a step with 'expect' or 'never'");
  }
}

std::string flow_text(const Node& node) {
  if (node.kind == Node::Kind::nothing) return "null";
  if (node.kind == Node::Kind::text) {
    const bool is_plain = !node.text.empty() && std::ranges::all_of(node.text, [](unsigned char letter) {
      return std::isalnum(letter) != 0 ||
             std::string_view("._-#").find(static_cast<char>(letter)) != std::string_view::npos;
    });
    return is_plain ? node.text : scenario::in_quotes(node.text);
  }
  const bool is_map = node.kind == Node::Kind::map;
  std::vector<std::string> items;
  for (const Node& child : node.children) items.push_back(concat(is_map ? child.key + ": " : "", flow_text(child)));
  return concat(is_map ? '{' : '[', join(items, ", "), is_map ? '}' : ']');
}

std::string time_text(Time time) {
  constexpr Time second = 1'000'000;
  std::vector<std::string> parts;
  for (const auto& [unit, length] : {std::pair{'d', 86'400 * second}, {'h', 3600 * second}, {'m', 60 * second}}) {
    if (time >= length) parts.push_back(concat(time / length, unit));
    time %= length;
  }
  const bool is_short = parts.empty() && time > 0 && time < second;
  if (time > 0 || parts.empty())
    parts.push_back(scenario::number_text(static_cast<double>(time) / (is_short ? 1e3 : 1e6)) +
                    (is_short ? "ms" : "s"));
  return join(parts, " ");
}

}  // namespace mote::cli
