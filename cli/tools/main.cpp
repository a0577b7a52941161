// The mote command runs this program in its place, with arguments that it has checked.
#include "cli/scenarios/commands.hpp"
#include "cli/tools/tools.hpp"
#include "kernel/base/error.hpp"
#include "kernel/bytecode/disassembler.hpp"
#include "kernel/runtime/compilers.hpp"

namespace mote::cli {
namespace {

int disassemble_program(const Arguments& arguments, Console& console) {
  const auto prepared = prepare(arguments.options, console);
  const Setup& setup = *prepared;
  const auto program = Compilers(setup, console).build({arguments.words[1]});
  if (!program) return static_cast<int>(Failure::program);
  console.print(disassemble(*program->image));
  return 0;
}

int dispatch(const Arguments& arguments, Console& console) {
  if (arguments.words.empty()) fail(Failure::usage, "mote", "this is a part of the mote command; run that");
  const std::string& command = arguments.words[0];
  if (command == "assemble") return assemble(arguments, console);
  if (command == "run" && arguments.words.size() == 2) return run_scenario(arguments, console);
  if (command == "test" && arguments.words.size() > 1) return test_scenarios(arguments, console);
  if (command == "disasm" && arguments.words.size() == 2) return disassemble_program(arguments, console);
  if (command == "builtins" && !arguments.wants_markdown) return list_builtins(arguments, console);
  if (command == "new-pack" && arguments.words.size() == 2) return new_pack(arguments, console);
  if (!arguments.pack_to_check.empty()) return check_pack(arguments, console);
  if (!arguments.firmware_header.empty()) return convert_firmware(arguments, console);
  if (!arguments.pack_to_index.empty()) {
    PackIndex(arguments.pack_to_index, PackIndex::Trust::never, arguments.options.home).save();
    return 0;
  }
  if (arguments.words.size() > 1) fail(Failure::usage, "mote", "--markdown prints the whole page, and takes no name");
  const auto prepared = prepare(arguments.options, console);
  const Setup& setup = *prepared;
  if (arguments.wants_schema) {
    console.print(manifest_schema(setup, console));
  } else {
    console.print(command == "builtins" ? builtins_page(setup.catalogue) : settings_page(setup.catalogue));
  }
  return 0;
}

}  // namespace
}  // namespace mote::cli

int main(int count, char** words) {
  return mote::cli::run_main({words + 1, words + count}, "lib/mote", mote::cli::dispatch);
}
