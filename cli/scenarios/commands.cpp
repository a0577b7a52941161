#include "cli/scenarios/commands.hpp"

#include <csignal>
#include <filesystem>

#include "cli/scenarios/coverage.hpp"
#include "cli/scenarios/report.hpp"
#include "cli/scenarios/staging.hpp"
#include "kernel/base/error.hpp"

namespace mote::cli {
namespace {

namespace fs = std::filesystem;

/// As shells report an interrupt.
constexpr int interrupted_status = 128 + SIGINT;

/// A new folder, which ends with this object.
class ScratchFolder {
 public:
  ScratchFolder() : path_(fs::temp_directory_path() / "mote-test-XXXXXX") {
    if (::mkdtemp(path_.data()) == nullptr)
      fail(Failure::setup, path_, "cannot make a data folder: ", std::strerror(errno));
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

void find_scenarios(const std::string& folder, std::vector<std::string>& found) {
  for (const std::string& name : list_folder(folder)) {
    const std::string path = resolve_path(folder, name);
    std::error_code ignored;
    if (name.ends_with(".test.yaml") || name.ends_with(".test.yml")) {
      found.push_back(path);
    } else if (fs::is_directory(fs::symlink_status(path, ignored))) {
      find_scenarios(path, found);
    }
  }
}

std::vector<std::string> find_scenarios(std::span<const std::string> paths) {
  std::vector<std::string> found;
  for (const std::string& path : paths) {
    if (!file_exists(path)) fail(Failure::usage, path, "there is no such scenario or folder");
    const std::size_t before = found.size();
    if (fs::is_directory(path)) {
      find_scenarios(path, found);
    } else if (suffix_of(path) == ".yaml" || suffix_of(path) == ".yml") {
      found.push_back(path);
    }
    if (found.size() == before)
      fail(Failure::usage, path, "this is no scenario, and holds none; they are named NAME.test.yaml");
  }
  return found;
}

void write_report(const std::string& path, const std::string& content) {
  try {
    if (!path.empty()) replace_file(path, content);
  } catch (const FileError& problem) {
    fail(Failure::usage, path, "cannot write the report: ", problem.what());
  }
}

class Tester {
 public:
  explicit Tester(const Arguments& arguments) : arguments_(arguments) {}

  Result test(const std::string& path) {
    Result result{path};
    Observations observations(nullptr);
    const Time start = Clock::real_time();
    try {
      const Scenario scenario(path, arguments_.options.home);
      result.name = scenario.name;
      const auto miss = perform(scenario, arguments_.options, observations, nullptr);
      if (miss) result = {path, scenario.name, missed_status, describe(*miss)};
      result.real_time = Clock::real_time() - start;
      if (!arguments_.coverage.empty()) measure_coverage(scenario);
    } catch (const Error& error) {
      result = {path, result.name, static_cast<int>(error.failure()), error.what()};
    }
    if (result.status != 0) result.tail = observations.tail();
    return result;
  }

  [[nodiscard]] const Coverage& coverage() const { return coverage_; }

 private:
  std::optional<Miss> perform(const Scenario& scenario, Options options, Observations& observations,
                              Coverage* coverage) {
    const ScratchFolder data;
    options.data_folder = data.path();
    options.has_virtual_time = options.is_sealed = true;
    // A test needs none of a manifest's passwords.
    options.environment = Environment::optional;
    const auto setup = set_up(scenario, options, arguments_.has("--manifest"), observations);
    budget_ = setup->manifest.limits.number("budget");
    observations.subjects = compile(find_programs(scenario, *setup, observations), *setup, observations);
    write_files(scenario, data.path());
    Performance performance{scenario, setup, observations, signals_.get()};
    if (coverage != nullptr) {
      for (Subject& subject : observations.subjects) subject.image = coverage->instrument(*subject.image);
      performance.inspect = [coverage](Slot& slot) { coverage->collect(slot); };
    }
    return play(performance);
  }

  /// In a run of its own, so that the marks cannot change a verdict.
  void measure_coverage(const Scenario& scenario) {
    Options options = arguments_.options;
    options.optimizes = false;
    options.assignments.push_back(concat("limits.budget=", std::min(budget_ * Coverage::slowdown, largest_budget())));
    Observations unseen(nullptr);
    perform(scenario, options, unseen, &coverage_);
  }

  static std::int64_t largest_budget() {
    const auto limits = std::ranges::find(runtime_sections(), "limits", &RuntimeSection::name);
    return find_setting(limits->declared, "budget")->maximum;
  }

  const Arguments& arguments_;
  Descriptor signals_ = catch_signals(false);
  Coverage coverage_;
  std::int64_t budget_ = 0;  // of the latest run
};

}  // namespace

int run_scenario(const Arguments& arguments, Console& console) {
  if (arguments.watches) fail(Failure::usage, "mote", "--watch cannot be used with --scenario");
  const Scenario scenario(arguments.scenario, arguments.options.home);
  const auto setup = set_up(scenario, arguments.options, arguments.has("--manifest"), console);
  Observations observations(&console);
  observations.subjects = compile({setup->manifest.slot_for(arguments.words.at(1))}, *setup, console);
  write_files(scenario, setup->options.data_folder);
  const Descriptor signals = catch_signals(false);
  try {
    const auto miss = play({scenario, setup, observations, signals.get(), arguments.duration});
    if (miss) console.message(describe(*miss));
    return miss ? missed_status : 0;
  } catch (const Interruption&) {
    return interrupted_status;
  }
}

int test_scenarios(const Arguments& arguments, Console& console) {
  const std::vector<std::string> paths = find_scenarios(std::span(arguments.words).subspan(1));
  Tester tester(arguments);
  std::vector<Result> results;
  try {
    for (const std::string& path : paths) {
      console.print(describe(results.emplace_back(tester.test(path))));
      console.flush();
    }
  } catch (const Interruption&) {
    console.message(concat("mote: interrupted in ", paths[results.size()]));
    return interrupted_status;
  }
  console.print(tester.coverage().summary() + totals(results));
  write_report(arguments.junit, junit(results));
  write_report(arguments.coverage, tester.coverage().lcov());
  return std::ranges::max(results, {}, &Result::status).status;
}

}  // namespace mote::cli
