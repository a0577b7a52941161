#include <unistd.h>

#include <array>
#include <cerrno>
#include <cstring>

#include "cli/commands.hpp"
#include "kernel/base/error.hpp"
#include "kernel/base/files.hpp"

namespace mote::cli {
namespace {

struct Command {
  std::string_view name;
  std::string_view operands;
  std::size_t least;
  std::size_t most;
  unsigned scopes;
  int (*run)(const Arguments&, Console&);  // null for a tool
  std::string_view summary;
  std::string_view examples;
};

constexpr unsigned listing_scopes = setup_scope | data_scope | listing_scope;
constexpr unsigned program_scopes = setup_scope | data_scope | compile_scope;
constexpr unsigned running_scopes = program_scopes | run_scope | engine_scope;

constexpr auto commands = std::to_array<Command>({
    {"run", "FILE", 1, 1, running_scopes | watch_scope | scenario_scope, run_program,
     "Run a program until nothing is scheduled",
     "  mote run heating.tc --watch\n"
     "  mote run heating.tc --virtual-time --at 2026-01-15T06:00:00 --for 1d\n"},
    {"check", "FILE...", 1, SIZE_MAX, program_scopes, check_programs, "Compile programs and report what is wrong",
     "  mote check heating.tc --set limits=esp32\n"},
    {"compile", "FILE", 1, 1, program_scopes | output_scope, compile_program, "Write a program as bytecode",
     "  mote compile heating.tc -o heating.tcb\n"},
    {"disasm", "FILE", 1, 1, program_scopes, nullptr, "List a program's bytecode", "  mote disasm heating.tcb\n"},
    {"serve", "[MANIFEST]", 0, 1, running_scopes, serve, "Run a manifest's packs and slots as a daemon",
     "  mote serve cellar.yaml --data /var/lib/cellar\n"},
    {"ctl", "COMMAND...", 1, SIZE_MAX, data_scope, send_command, "Send a console command to the daemon",
     "  mote ctl TinyCRun 1 /heating.tc --data /var/lib/cellar\n"},
    {"do", "COMMAND...", 1, SIZE_MAX, setup_scope | data_scope | run_scope, do_command,
     "Give one console command without a daemon", "  mote do Status 5\n"},
    {"shell", "", 0, 0, setup_scope | data_scope | run_scope | engine_scope, run_shell, "Type Bitlash at a prompt",
     "  mote shell --manifest raspberry-pi\n"},
    {"test", "PATH...", 1, SIZE_MAX, setup_scope | compile_scope | engine_scope | test_scope, nullptr,
     "Run scenarios on simulated hardware, in virtual time",
     "  mote test examples --junit results.xml --coverage lcov.info\n"},
    {"packs", "", 0, 0, listing_scopes | packs_scope, list_packs, "List the packs",
     "  mote packs --manifest slim\n"
     "  mote packs --from-firmware user_config_override.h\n"},
    {"builtins", "[NAME]", 0, 1, listing_scopes, nullptr, "Describe all builtins, one, or one pack's",
     "  mote builtins fileOpen\n"},
    {"assemble", "[MANIFEST]", 0, 1, program_scopes | output_scope | assemble_scope, nullptr,
     "Make a build with only what a manifest asks for",
     "  mote assemble cellar.yaml -o cellar --tar cellar.tar.gz\n"
     "  mote assemble --for-program heating.tc -o heating\n"},
    {"new-pack", "DIR", 1, 1, new_pack_scope, nullptr, "Start a pack of your own",
     "  mote new-pack greeter --language c\n"},
});

const Command& find_command(std::string_view name) {
  const auto* command = std::ranges::find(commands, name, &Command::name);
  if (command != commands.end()) return *command;
  NearestName nearest(name);
  for (const Command& known : commands) nearest.consider(known.name);
  if (!suffix_of(name).empty()) fail(Failure::usage, "mote", "a command comes first, as in 'mote run ", name, "'");
  fail(Failure::usage, "mote", "unknown command '", name, "'",
       nearest.best().empty() ? "; see 'mote --help'" : nearest.hint());
}

std::string general_help() {
  std::string list;
  std::string examples;
  for (const Command& command : commands) {
    std::string line = concat("  ", command.name, ' ', command.operands);
    line.resize(24, ' ');
    list += concat(line, command.summary, '\n');
    examples += command.examples;
  }
  return concat("mote runs the scripts of IoT devices on Linux.\n\nUsage: mote COMMAND [OPTION...]\n\nCommands:\n",
                list, "\nOptions:\n", describe_options(running_scopes | scenario_scope), "\nExamples:\n", examples,
                "\nExit status: what main returns, or 64 usage, 65 compile error or bad bytecode, 70 fault,\n"
                "78 manifest or pack error. A scenario that fails gives 1.\n");
}

std::string command_help(const Command& command) {
  return concat(command.summary, ".\n\nUsage: mote ", command.name, " [OPTION...] ", command.operands, "\n\nOptions:\n",
                describe_options(command.scopes), "\nExamples:\n", command.examples);
}

/// What only authors need is a program of its own, which an assembled build leaves out.
[[noreturn]] void run_tools(const Arguments& arguments, char** words) {
  const std::string path = arguments.options.home + "/tools";
  ::execv(path.c_str(), words);
  fail(Failure::setup, "mote", "this needs a full mote, for an assembled build has no tools; cannot run ", path, ": ",
       std::strerror(errno));
}

int dispatch(Arguments arguments, Console& console, char** command_line) {
  std::vector<std::string>& words = arguments.words;
  if (arguments.wants_version) {
    console.print(concat("mote " MOTE_VERSION " (pack ABI ", MOTE_ABI_VERSION, ")\n"));
    return 0;
  }
  if (!words.empty() && words[0] == "help") {
    arguments.wants_help = true;
    words.erase(words.begin());
  }
  if (arguments.wants_help) {
    console.print(words.empty() ? general_help() : command_help(find_command(words[0])));
    return 0;
  }
  if (words.empty()) fail(Failure::usage, "mote", "a command is missing\n\n", trim(general_help()));

  const Command& command = find_command(words[0]);
  if (words.size() - 1 < command.least || words.size() - 1 > command.most) {
    fail(Failure::usage, "mote", "usage: mote ", command.name, " [OPTION...] ", command.operands);
  }
  for (const auto& [name, scope] : arguments.given) {
    if ((scope & command.scopes) == 0) fail(Failure::usage, "mote", "'", command.name, "' does not take ", name);
  }
  const bool has_tool_option =
      std::ranges::count(arguments.given, packs_scope, &Arguments::Given::scope) > 0 || !arguments.scenario.empty();
  if (command.run == nullptr || has_tool_option || arguments.wants_markdown) run_tools(arguments, command_line);
  return command.run(arguments, console);
}

}  // namespace
}  // namespace mote::cli

int main(int count, char** words) {
  return mote::cli::run_main({words + 1, words + count}, "bin",
                             [&](mote::cli::Arguments arguments, mote::Console& console) {
                               return mote::cli::dispatch(std::move(arguments), console, words);
                             });
}
