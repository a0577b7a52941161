#include "cli/arguments.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <ctime>

#include "kernel/base/error.hpp"

namespace mote::cli {
namespace {

using Text = const std::string&;

Time parse_start_time(Text text) {
  const auto time = parse_local_time(text);
  if (!time)
    fail(Failure::usage, "mote", "--at takes a local time from 1970 on, such as 2026-01-15T12:00:00, not '", text, "'");
  return *time;
}

Time parse_run_time(Text text) {
  const auto duration = parse_duration(text);
  if (!duration) fail(Failure::usage, "mote", "--for takes a number and one of ms, s, m, h and d, not '", text, "'");
  return *duration;
}

void add_define(Arguments& arguments, Text define) {
  const std::string name = define.substr(0, define.find('='));
  const auto is_name_part = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_'; };
  if (name.empty() || std::isdigit(static_cast<unsigned char>(name[0])) != 0 ||
      !std::ranges::all_of(name, is_name_part)) {
    fail(Failure::usage, "mote", "-D takes NAME or NAME=VALUE, not '", define, "'");
  }
  arguments.options.defines.push_back(define);
}

struct Option {
  std::string_view name;
  std::string_view value;  // empty if it takes none
  unsigned scope;          // 0 for every command
  std::string_view help;
  void (*apply)(Arguments&, Text);
};

// clang-format off
constexpr auto options = std::to_array<Option>({
    {"--manifest", "NAME_OR_FILE", setup_scope, "The packs, languages and limits to use (default: full)",
     [](Arguments& to, Text value) { to.options.manifest = value; }},
    {"--set", "PACK.KEY=VALUE", setup_scope, "Change one setting of the manifest",
     [](Arguments& to, Text value) { to.options.assignments.push_back(value); }},
    {"--pack-path", "DIR", setup_scope, "Look for packs here first",
     [](Arguments& to, Text value) { to.options.pack_path.push_back(value); }},
    {"--data", "DIR", data_scope, "Where files and variables are kept (default: ./mote-data)",
     [](Arguments& to, Text value) { to.options.data_folder = value; }},
    {"-I", "DIR", compile_scope, "Look for included files here too",
     [](Arguments& to, Text value) { to.options.include_path.push_back(value); }},
    {"-D", "NAME[=VALUE]", compile_scope, "Define a name, as #define does", add_define},
    {"--no-optimize", "", compile_scope, "Compile and run the program as it is written",
     [](Arguments& to, Text) { to.options.optimizes = false; }},
    {"--virtual-time", "", run_scope, "Jump from each event to the next instead of waiting",
     [](Arguments& to, Text) { to.options.has_virtual_time = true; }},
    {"--at", "TIME", run_scope, "Start the clock at a local time, such as 2026-01-15T12:00:00",
     [](Arguments& to, Text value) { to.options.start_time = parse_start_time(value); }},
    {"--for", "DURATION", run_scope, "Stop after, say, 3500ms, 10s, 5m, 2h or 1d",
     [](Arguments& to, Text value) { to.duration = parse_run_time(value); }},
    {"--engine", "NAME", engine_scope, "What runs the bytecode: interpreter, jit, or auto for the JIT where code is hot",
     [](Arguments& to, Text value) { to.options.engine = parse_engine(value, Failure::usage, "mote"); }},
    {"--watch", "", watch_scope, "Start the program again whenever it or an include is saved",
     [](Arguments& to, Text) { to.watches = true; }},
    {"--scenario", "FILE", scenario_scope, "Give the program a scenario's stimuli, and check its expectations",
     [](Arguments& to, Text value) { to.scenario = value; }},
    {"--junit", "FILE", test_scope, "Write the results as JUnit XML",
     [](Arguments& to, Text value) { to.junit = value; }},
    {"--coverage", "FILE", test_scope, "Show which lines ran, and write that as an LCOV tracefile",
     [](Arguments& to, Text value) { to.coverage = value; }},
    {"-o", "OUT", output_scope, "The file or the folder to write",
     [](Arguments& to, Text value) { to.output = value; }},
    {"--json", "", listing_scope, "Print JSON", [](Arguments& to, Text) { to.wants_json = true; }},
    {"--markdown", "", listing_scope, "Print a reference page", [](Arguments& to, Text) { to.wants_markdown = true; }},
    {"--check", "PATH", packs_scope, "Tell what is wrong with the pack in that folder",
     [](Arguments& to, Text value) { to.pack_to_check = value; }},
    {"--index", "DIR", packs_scope, "Write the pack.index of the pack in DIR",
     [](Arguments& to, Text value) { to.pack_to_index = value; }},
    {"--from-firmware", "HEADER", packs_scope, "Print a manifest for the USE_ flags of a Tasmota build",
     [](Arguments& to, Text value) { to.firmware_header = value; }},
    {"--schema", "", packs_scope, "Print a JSON Schema for manifests",
     [](Arguments& to, Text) { to.wants_schema = true; }},
    {"--for-program", "FILE", assemble_scope, "Take only what this program needs; without -o, print that manifest",
     [](Arguments& to, Text value) { to.for_program = value; }},
    {"--tar", "FILE", assemble_scope, "Write a tarball too, compressed as its suffix says",
     [](Arguments& to, Text value) { to.tarball = value; }},
    {"--language", "c++|c", new_pack_scope, "What the pack is written in (default: c++)",
     [](Arguments& to, Text value) { to.language = value; }},
    {"--help", "", 0, "Show help, for one command if it is given", [](Arguments& to, Text) { to.wants_help = true; }},
    {"-h", "", 0, "", [](Arguments& to, Text) { to.wants_help = true; }},
    {"--version", "", 0, "Show the version", [](Arguments& to, Text) { to.wants_version = true; }},
});
// clang-format on

const Option& find_option(std::string_view name) {
  const auto* option = std::ranges::find(options, name, &Option::name);
  if (option != options.end()) return *option;
  NearestName nearest(name);
  for (const Option& known : options) nearest.consider(known.name);
  fail(Failure::usage, "mote", "unknown option '", name, "'",
       nearest.best().empty() ? "; see 'mote --help'" : nearest.hint());
}

}  // namespace

std::optional<Time> parse_local_time(const std::string& text) {
  for (const char* format :
       {"%Y-%m-%dT%H:%M:%S", "%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M", "%Y-%m-%d %H:%M", "%Y-%m-%d"}) {
    std::tm local{};
    const char* end = ::strptime(text.c_str(), format, &local);
    if (end == nullptr || *end != '\0') continue;
    const int day = local.tm_mday;
    local.tm_isdst = -1;
    const std::time_t seconds = std::mktime(&local);
    if (seconds >= 0 && local.tm_mday == day) return Time{seconds} * 1'000'000;
  }
  return std::nullopt;
}

bool Arguments::has(std::string_view option) const { return std::ranges::count(given, option, &Given::name) > 0; }

Arguments parse_arguments(std::span<char* const> words) {
  Arguments arguments;
  for (auto next = words.begin(); next != words.end();) {
    const std::string_view word = *next++;
    if (word == "--") {
      arguments.words.insert(arguments.words.end(), next, words.end());
      break;
    }
    if (word.size() < 2 || !word.starts_with('-') || std::isdigit(static_cast<unsigned char>(word[1])) != 0) {
      arguments.words.emplace_back(word);
      continue;
    }

    // The value is attached, as in --for=1s and -DDEBUG, or is the next word.
    const bool is_long = word.starts_with("--");
    const Option& option = find_option(word.substr(0, is_long ? word.find('=') : 2));
    const bool is_attached = word.size() > option.name.size();
    if (is_attached && option.value.empty()) fail(Failure::usage, "mote", option.name, " takes no value");
    std::string value;
    if (is_attached) {
      value = word.substr(option.name.size() + (is_long ? 1 : 0));
    } else if (!option.value.empty() && next != words.end()) {
      value = *next++;
    }
    if (value.empty() && !option.value.empty())
      fail(Failure::usage, "mote", option.name, " needs a value: ", option.value);
    option.apply(arguments, value);
    if (option.scope != 0) arguments.given.push_back({std::string(option.name), static_cast<Scope>(option.scope)});
  }
  return arguments;
}

std::string describe_options(unsigned scopes) {
  constexpr std::size_t help_column = 28;
  std::string text;
  for (const Option& option : options) {
    if (option.help.empty() || (option.scope != 0 && (option.scope & scopes) == 0)) continue;
    std::string line = concat("  ", option.name, ' ', option.value);
    line.resize(help_column, ' ');
    text += concat(line, option.help, '\n');
  }
  return text;
}

}  // namespace mote::cli
