#include "cli/frame.hpp"

#include <fcntl.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <array>
#include <climits>
#include <csignal>

#include "kernel/base/error.hpp"

namespace mote::cli {
namespace {

/// A file that took the number of a closed standard stream would be read or written in its place.
void open_standard_streams() {
  for (int number = STDIN_FILENO; number <= STDERR_FILENO; ++number) {
    if (::fcntl(number, F_GETFD) < 0) ::open("/dev/null", O_RDWR);
  }
}

/// All else lies beside the program, so an installation can be moved.
void find_installation(Arguments& arguments, std::string_view own_folder) {
  std::array<char, PATH_MAX> program{};
  std::string root = folder_of({program.data(), static_cast<std::size_t>(std::max<ssize_t>(
                                                    ::readlink("/proc/self/exe", program.data(), program.size()), 0))});
  for (std::size_t depth = split(own_folder, '/').size(); depth > 0; --depth) root = folder_of(root);
  arguments.options.home = resolve_path(root, "lib/mote");
  const std::string manifest = resolve_path(root, assembled_manifest);
  if (!arguments.has("--manifest") && file_exists(manifest)) arguments.options.manifest = manifest;
}

}  // namespace

int run_main(std::span<char* const> words, std::string_view own_folder,
             const std::function<int(Arguments, Console&)>& command) {
  open_standard_streams();
  StandardConsole console;
  try {
    Arguments arguments = parse_arguments(words);
    find_installation(arguments, own_folder);
    const int status = command(std::move(arguments), console);
    if (console.finish()) return status;
  } catch (const Error& error) {
    console.message(error.what());
    return static_cast<int>(error.failure());
  } catch (const std::bad_alloc&) {
    console.message("mote: error: out of memory");
  } catch (const std::exception& error) {
    console.message(concat("mote: error: ", error.what()));
  }
  return static_cast<int>(Failure::fault);
}

Descriptor catch_signals(bool is_daemon) {
  // A closed pipe, a file size limit or a terminal that belongs to another job must end in an error that is handled.
  for (const int number : {SIGPIPE, SIGXFSZ, SIGTTIN}) std::signal(number, SIG_IGN);
  sigset_t signals{};
  ::sigemptyset(&signals);
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    // Under nohup, a hang-up is not meant to end anything.
    struct sigaction action {};
    ::sigaction(number, nullptr, &action);
    if (number != SIGHUP || is_daemon || action.sa_handler != SIG_IGN) ::sigaddset(&signals, number);
  }
  ::sigprocmask(SIG_BLOCK, &signals, nullptr);
  return Descriptor(::signalfd(-1, &signals, SFD_CLOEXEC | SFD_NONBLOCK));
}

std::string root_of(const Options& options) { return folder_of(folder_of(options.home)); }

Options options_with_operand(const Arguments& arguments) {
  Options options = arguments.options;
  if (arguments.words.size() < 2) return options;
  if (arguments.has("--manifest")) fail(Failure::usage, "mote", "the manifest is given twice; leave out --manifest");
  options.manifest = arguments.words[1];
  return options;
}

std::shared_ptr<const Setup> prepare(const Options& options, Console& console) {
  auto setup = std::make_shared<const Setup>(options);
  for (const std::string& warning : setup->catalogue.warnings()) console.message("mote: warning: " + warning);
  return setup;
}

}  // namespace mote::cli
