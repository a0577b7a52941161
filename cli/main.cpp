#include <array>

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
  int (*run)(const Arguments&, Console&);
  std::string_view summary;
  std::string_view examples;
};

constexpr unsigned program_scopes = setup_scope | compile_scope;

constexpr std::array<Command, 6> commands{{
    {"run", "FILE", 1, 1, program_scopes | run_scope, run_program, "Run a program until nothing is scheduled",
     "  mote run heating.tc\n"
     "  mote run heating.tc --virtual-time --at 2026-01-15T06:00:00 --for 1d\n"},
    {"check", "FILE...", 1, SIZE_MAX, program_scopes, check_programs, "Compile programs and report what is wrong",
     "  mote check heating.tc --set limits=esp32\n"},
    {"compile", "FILE", 1, 1, program_scopes | output_scope, compile_program, "Write a program as bytecode",
     "  mote compile heating.tc -o heating.tcb\n"},
    {"disasm", "FILE", 1, 1, program_scopes, disassemble_program, "List a program's bytecode",
     "  mote disasm heating.tcb\n"},
    {"packs", "", 0, 0, setup_scope | listing_scope | index_scope, list_packs, "List the packs",
     "  mote packs --manifest slim\n"},
    {"builtins", "[NAME]", 0, 1, setup_scope | listing_scope, list_builtins,
     "Describe all builtins, one, or one pack's", "  mote builtins fileOpen\n"},
}};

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
    line.resize(20, ' ');
    list += concat(line, command.summary, '\n');
    examples += command.examples;
  }
  return concat("mote runs the scripts of IoT devices on Linux.\n\nUsage: mote COMMAND [OPTION...]\n\nCommands:\n",
                list, "\nOptions:\n", describe_options(program_scopes | run_scope), "\nExamples:\n", examples,
                "\nExit status: what main returns, or 64 usage, 65 compile error or bad bytecode, 70 fault,\n"
                "78 manifest or pack error.\n");
}

std::string command_help(const Command& command) {
  return concat(command.summary, ".\n\nUsage: mote ", command.name, " [OPTION...] ", command.operands, "\n\nOptions:\n",
                describe_options(command.scopes), "\nExamples:\n", command.examples);
}

/// Packs, languages and manifests lie beside the program, so an installation can be moved.
std::string find_home() { return folder_of(folder_of(real_path("/proc/self/exe").value_or("."))) + "/lib/mote"; }

int dispatch(Arguments arguments, Console& console) {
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
  arguments.options.home = find_home();
  return command.run(arguments, console);
}

}  // namespace
}  // namespace mote::cli

int main(int count, char** words) {
  mote::StandardConsole console;
  try {
    const int status = mote::cli::dispatch(mote::cli::parse_arguments({words + 1, words + count}), console);
    if (console.finish()) return status;
  } catch (const mote::Error& error) {
    console.message(error.what());
    return static_cast<int>(error.failure());
  } catch (const std::bad_alloc&) {
    console.message("mote: error: out of memory");
  } catch (const std::exception& error) {
    console.message(mote::concat("mote: error: ", error.what()));
  }
  return static_cast<int>(mote::Failure::fault);
}
