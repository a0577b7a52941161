// The mote command runs this program in its place, with arguments that it has checked.
#include "cli/tools/tools.hpp"
#include "kernel/base/error.hpp"

namespace mote::cli {
namespace {

int dispatch(const Arguments& arguments, Console& console) {
  if (arguments.words.empty()) fail(Failure::usage, "mote", "this is a part of the mote command; run that");
  const std::string& command = arguments.words[0];
  if (command == "assemble") return assemble(arguments, console);
  if (command == "new-pack" && arguments.words.size() == 2) return new_pack(arguments, console);
  if (!arguments.pack_to_check.empty()) return check_pack(arguments, console);
  if (!arguments.firmware_header.empty()) return convert_firmware(arguments, console);
  if (!arguments.pack_to_index.empty()) {
    PackIndex(arguments.pack_to_index, PackIndex::Trust::never).save();
    return 0;
  }
  if (arguments.words.size() > 1) fail(Failure::usage, "mote", "--markdown prints the whole page, and takes no name");
  const Setup setup = prepare(arguments.options, console);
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
