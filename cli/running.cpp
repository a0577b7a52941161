// The commands that run programs, and those that give a console command.
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include <csignal>

#include "cli/commands.hpp"
#include "kernel/base/error.hpp"
#include "kernel/control/control.hpp"
#include "kernel/control/control_socket.hpp"
#include "kernel/control/daemon_console.hpp"
#include "kernel/control/plans.hpp"
#include "kernel/control/systemd.hpp"
#include "kernel/control/watcher.hpp"

namespace mote::cli {
namespace {

/// Standard input is read once `main` has had the time to add its commands, or after this long if it goes on computing.
constexpr Time longest_input_delay = 100'000;

/// A runtime that takes signals, and commands on standard input.
class Process {
 public:
  Process(std::shared_ptr<const Setup> setup, Console& console, bool is_daemon)
      : signals_(catch_signals(is_daemon)), runtime_(std::move(setup), console) {
    runtime_.loop().watch({}, signals_.get(), MOTE_READABLE, [this, is_daemon](std::uint32_t /*events*/) {
      signalfd_siginfo signal{};
      if (::read(signals_.get(), &signal, sizeof signal) <= 0) return;
      if (is_daemon && signal.ssi_signo == SIGHUP) return reload();
      if (is_daemon) systemd::notify("STOPPING=1");
      runtime_.request_stop();
    });
    runtime_.when_idle([this] { read_input(); });
    runtime_.loop().start_timer({}, longest_input_delay, 0, 0, [this] { read_input(); });
    runtime_.stay_while([this, is_daemon] {
      return is_daemon || (input_ && !input_->has_ended() && !runtime_.clock().is_virtual() &&
                           runtime_.commands().has_any_of_a_slot());
    });
  }

  Runtime& runtime() { return runtime_; }
  /// For when a pack reads it.
  void leave_input() { reads_input_ = false; }
  Control& control() { return control_; }

 private:
  void read_input() {
    if (!input_ && reads_input_) input_.emplace(runtime_, Descriptor(::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)), false);
  }

  void reload() {
    systemd::notify(concat("RELOADING=1\nMONOTONIC_USEC=", Clock::real_time()));
    control_.reload_manifest([this](const std::string& problem) {
      if (!problem.empty()) runtime_.console().message(problem);
      runtime_.log(MOTE_LOG_INFO, problem.empty() ? "the manifest has been read again"
                                                  : "the manifest was not taken, and nothing has changed");
      systemd::notify("READY=1");
    });
  }

  Descriptor signals_;
  Runtime runtime_;
  Control control_{runtime_};
  std::optional<Session> input_;
  bool reads_input_ = true;
};

/// Each slot with persistent variables holds a descriptor.
void allow_many_descriptors() {
  rlimit limit{};
  if (::getrlimit(RLIMIT_NOFILE, &limit) != 0) return;
  limit.rlim_cur = limit.rlim_max;
  ::setrlimit(RLIMIT_NOFILE, &limit);
}

std::string command_of(const Arguments& arguments) {
  std::string command = join({arguments.words.begin() + 1, arguments.words.end()}, " ");
  if (trim(command).empty() || command.find('\n') != std::string::npos)
    fail(Failure::usage, "mote", "a command is one line, such as 'TinyC'");
  return command;
}

/// Gives the exit status.
int show_reply(const std::string& reply, Console& console) {
  if (!reply.empty()) console.print(reply + '\n');
  return reply.starts_with(R"({"Command":"Error")") || reply.starts_with(R"({"Command":"Unknown")") ? 1 : 0;
}

}  // namespace

int run_program(const Arguments& arguments, Console& console) {
  const std::string& path = arguments.words[1];
  if (arguments.watches && arguments.options.has_virtual_time)
    fail(Failure::usage, "mote", "--watch works in real time; leave out --virtual-time");
  auto setup = prepare(arguments.options, console);
  const SlotChoice choice = setup->manifest.slot_for(path);
  std::optional<Program> program;
  if (!arguments.watches || !file_exists(path)) {
    program = Compilers(*setup, console).build({path});
    if (!program) return static_cast<int>(Failure::program);
  }

  Process process(std::move(setup), console, false);
  Runtime& runtime = process.runtime();
  std::optional<Watcher> watcher;
  if (program) {
    runtime.start(choice, std::move(program->image));
  } else {
    watcher.emplace(runtime, process.control().changes(), 0, choice);
  }
  runtime.run(arguments.duration);
  const SlotEntry* entry = runtime.slots().find(0);
  if (entry == nullptr) return static_cast<int>(Failure::program);
  return entry->slot ? entry->slot->exit_status() : 0;
}

int run_shell(const Arguments& arguments, Console& console) {
  Options options = arguments.options;
  options.assignments.emplace_back("bitlash.terminal=true");
  auto setup = prepare(options, console);
  if (!Compilers(*setup, console).build({"shell.btl", ""})) return static_cast<int>(Failure::setup);
  Process process(std::move(setup), console, false);
  process.leave_input();
  process.runtime().run(arguments.duration);
  return 0;
}

int serve(const Arguments& arguments, Console& /*console*/) {
  DaemonConsole console;
  Options options = options_with_operand(arguments);
  options.installed_packs = Opening::copied;
  auto setup = prepare(options, console);
  check_slots(setup->manifest);
  const Compilers checked(*setup, console);
  allow_many_descriptors();

  const ControlSocket socket(options.data_folder);
  Process process(std::move(setup), console, true);
  Runtime& runtime = process.runtime();
  process.control().start_slots();
  const ControlServer server(runtime, socket);
  systemd::feed_watchdog(runtime);
  systemd::notify("READY=1");
  runtime.log(MOTE_LOG_INFO, concat("serving '", runtime.setup().manifest.name, "' from ", runtime.data_folder()));
  runtime.run(arguments.duration);
  return runtime.stores().has_unsaved() ? static_cast<int>(Failure::fault) : 0;
}

int send_command(const Arguments& arguments, Console& console) {
  return show_reply(ControlSocket::ask(arguments.options.data_folder, command_of(arguments)), console);
}

int do_command(const Arguments& arguments, Console& console) {
  const std::string command = command_of(arguments);
  // Otherwise it would, say, take a daemon's place on the broker.
  Options options = arguments.options;
  options.starts_packs = false;
  Process process(prepare(options, console), console, false);
  Runtime& runtime = process.runtime();
  int status = 1;
  runtime.commands().execute(&process, command, Command::Origin::owner,
                             [&](const std::string& reply, bool /*is_quiet*/) {
                               status = show_reply(reply, console);
                               runtime.request_stop();
                             });
  runtime.stay_while([] { return true; });
  runtime.run(arguments.duration);
  runtime.commands().remove_all(&process);
  return status;
}

}  // namespace mote::cli
