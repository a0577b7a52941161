// The commands that take programs.
#include <sys/signalfd.h>
#include <unistd.h>

#include <csignal>

#include "cli/commands.hpp"
#include "kernel/base/error.hpp"
#include "kernel/bytecode/disassembler.hpp"
#include "kernel/runtime/runtime.hpp"

namespace mote::cli {
namespace {

constexpr int compile_error = static_cast<int>(Failure::program);

/// Turns the signals that end a run into a descriptor. Threads that packs start later inherit the mask.
Descriptor catch_stop_signals() {
  sigset_t signals{};
  ::sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // Under nohup, a hang-up is meant to be ignored.
    struct sigaction action {};
    ::sigaction(number, nullptr, &action);
    if (number != SIGHUP || action.sa_handler != SIG_IGN) ::sigaddset(&signals, number);
  }
  ::sigprocmask(SIG_BLOCK, &signals, nullptr);
  return Descriptor(::signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK));
}

/// The slot that the manifest has for this program, if any, may name its store.
SlotChoice choose_slot(const Manifest& manifest, const std::string& path) {
  for (const SlotChoice& slot : manifest.slots) {
    if (real_path(slot.program) == real_path(path)) return {path, slot.store};
  }
  return {path};
}

}  // namespace

Setup prepare(const Arguments& arguments, Console& console) {
  Setup setup(arguments.options);
  for (const std::string& warning : setup.catalogue.warnings()) console.message("mote: warning: " + warning);
  return setup;
}

int run_program(const Arguments& arguments, Console& console) {
  const std::string& path = arguments.words[1];
  const Setup setup = prepare(arguments, console);
  Compilers compilers(setup, console);
  auto program = compilers.build({path});
  if (!program) return compile_error;

  // A closed pipe or a file size limit must end in an error that is handled, with the variables saved.
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
  const Descriptor signals = catch_stop_signals();
  Runtime runtime(setup, console);
  runtime.loop().watch({}, signals.get(), MOTE_READABLE, [&](std::uint32_t /*events*/) {
    signalfd_siginfo signal{};
    if (::read(signals.get(), &signal, sizeof signal) > 0) runtime.request_stop();
  });
  const Slot& slot = runtime.start(choose_slot(setup.manifest, path), std::move(program->image));
  runtime.run(arguments.duration);
  return slot.exit_status();
}

int check_programs(const Arguments& arguments, Console& console) {
  const Setup setup = prepare(arguments, console);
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
  const Setup setup = prepare(arguments, console);
  const auto program = Compilers(setup, console).build({path});
  if (!program) return compile_error;
  try {
    replace_file(output, program->file);
  } catch (const FileError& problem) {
    fail(Failure::usage, output, "cannot write it: ", problem.what());
  }
  return 0;
}

int disassemble_program(const Arguments& arguments, Console& console) {
  const Setup setup = prepare(arguments, console);
  const auto program = Compilers(setup, console).build({arguments.words[1]});
  if (!program) return compile_error;
  console.print(disassemble(program->image));
  return 0;
}

}  // namespace mote::cli
