// The commands that compile programs without running them.
#include "cli/commands.hpp"
#include "kernel/base/error.hpp"
#include "kernel/runtime/compilers.hpp"

namespace mote::cli {
namespace {

constexpr int compile_error = static_cast<int>(Failure::program);

}  // namespace

int check_programs(const Arguments& arguments, Console& console) {
  const auto prepared = prepare(arguments.options, console);
  const Setup& setup = *prepared;
  Compilers compilers(setup, console);
  int status = 0;
  for (const std::string& path : std::span(arguments.words).subspan(1)) {
    try {
      if (!compilers.build({path})) status = std::max(status, compile_error);
    } catch (const Error& error) {
      console.message(error.what());
      status = std::max(status, static_cast<int>(error.failure()));
    }
  }
  return status;
}

int compile_program(const Arguments& arguments, Console& console) {
  const std::string& path = arguments.words[1];
  const std::string output =
      !arguments.output.empty() ? arguments.output : path.substr(0, path.size() - suffix_of(path).size()) + ".tcb";
  if (file_exists(path) && real_path(output) == real_path(path)) {
    fail(Failure::usage, output, "this is the program itself; give another name with -o");
  }
  const auto prepared = prepare(arguments.options, console);
  const Setup& setup = *prepared;
  const auto program = Compilers(setup, console).build({path});
  if (!program) return compile_error;
  try {
    replace_file(output, program->file);
  } catch (const FileError& problem) {
    fail(Failure::usage, output, "cannot write it: ", problem.what());
  }
  return 0;
}

}  // namespace mote::cli
