#include <unistd.h>

#include "builtins/builtins.hpp"
#include "mote/cpp/commands.hpp"
#include "terminals/telnet.hpp"

namespace mote::bitlash {
namespace {

constexpr auto settings = std::array{
    setting("terminal", MOTE_SETTING_FLAG, "false", "Whether standard input is the prompt. `mote shell` sets this."),
    setting("listen", MOTE_SETTING_TEXT, nullptr,
            "An address and a port for telnet clients, such as `127.0.0.1:2323`."),
    setting("password", MOTE_SETTING_TEXT, nullptr, "What they must type first. Any address but loopback needs one."),
};

/// One line from the command `Bitlash`, whose reply has its output.
class Request final : public Terminal {
 public:
  Request(Shell& shell, mote_id command) : Terminal(shell, false), command_(command) {}

  void give(std::string_view line) {
    input = line;
    has_ended = true;
    open();
  }
  void write(std::string_view bytes) override { output_ += bytes.substr(0, longest_input - output_.size()); }
  void complain(const std::string& message) override { error_ = message; }
  void note_fault(std::string_view fault) override { error_ = fault; }

  /// Lets go of it.
  std::function<void()> done;

 private:
  void close() override {
    const Host host = shell().host;
    error_.empty() ? reply(host, command_, JsonObject().add_text("Bitlash", output_).text())
                   : command_service(host).refuse(host.table(), command_, error_.c_str());
    std::function{done}();
  }

  mote_id command_;
  std::string output_;
  std::string error_;
};

class State : public Shell {
 public:
  explicit State(Host table) : Shell(table) {
    if (const auto address = host.setting("listen")) server_.emplace(*this, *address);
    if (!host.flag_setting("terminal") || host.is_sealed()) return;
    standard_input_ =
        ::isatty(STDIN_FILENO) != 0 && ::isatty(STDOUT_FILENO) != 0 ? make_keyboard(*this) : make_pipe(*this);
    standard_input_->open();
  }

 private:
  void take(const mote_command& command) {
    keys = concat(command.payload, "\n");
    if (runner() != nullptr && runner()->offer_input(nullptr)) return reply(host, command.id, R"({"Bitlash":""})");
    keys.clear();
    const auto request = requests_.emplace(requests_.end(), std::make_shared<Request>(*this, command.id));
    (*request)->done = [this, request] { requests_.erase(request); };
    (*request)->give(command.payload);
  }

  std::optional<TelnetServer> server_;
  std::shared_ptr<Terminal> standard_input_;
  std::list<std::shared_ptr<Request>> requests_;
  AddedCommand command_{host, "Bitlash", std::bind_front(&State::take, this)};
};

}  // namespace
}  // namespace mote::bitlash

const mote_pack* mote_describe_pack() {
  using namespace mote::bitlash;
  static const mote::Pack<State, Runner> pack({.name = "bitlash", .version = MOTE_VERSION},
                                              {control_builtins(), printing_builtins()}, settings);
  return pack.description();
}
