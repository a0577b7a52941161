#include "terminals/telnet.hpp"

#include <arpa/inet.h>
#include <netdb.h>
#include <sys/socket.h>

#include "mote/cpp/failure.hpp"
#include "shell.hpp"

namespace mote::bitlash {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_clients = 8;
constexpr std::size_t largest_backlog = 4 << 20;
constexpr Duration time_to_log_in = 30s;
/// A wrong password keeps its place among the clients for this long, which limits guessing.
constexpr Duration penalty = 1s;

// RFC 854
enum Code : std::uint8_t {
  end_of_file = 236,
  end_of_option = 240,
  interruption = 244,
  option = 250,
  will,
  will_not,
  do_it,
  do_not,
  command
};
/// RFC 860. After an interrupt, a client shows nothing until this has been answered.
constexpr char timing_mark = 6;

bool is_same(std::string_view given, std::string_view secret) {
  std::size_t difference = given.size() ^ secret.size();
  for (std::size_t at = 0; at < given.size(); ++at)
    difference |= static_cast<unsigned char>(given[at] ^ secret[at % secret.size()]);
  return difference == 0;
}

bool is_loopback(const sockaddr& address) {
  if (address.sa_family == AF_INET6)
    return IN6_IS_ADDR_LOOPBACK(&reinterpret_cast<const sockaddr_in6&>(address).sin6_addr);
  return ntohl(reinterpret_cast<const sockaddr_in&>(address).sin_addr.s_addr) >> 24 == IN_LOOPBACKNET;
}

}  // namespace

class TelnetServer::Client final : public Terminal {
 public:
  Client(TelnetServer& server, Descriptor socket)
      : Terminal(server.shell_, true), server_(server), socket_(std::move(socket)) {}

  void open() override {
    watch();
    is_admitted_ = !server_.password_;
    if (is_admitted_) return Terminal::open();
    write("Password: ");
    ending_.start(shell().host.now() + time_to_log_in);
  }

  void write(std::string_view bytes) override {
    if (output_.size() > largest_backlog) return close();
    if (output_.empty()) sending_.start(shell().host.now());
    for (const char byte : bytes) {
      if (byte == '\n') output_ += '\r';
      output_.append(byte == static_cast<char>(command) ? 2 : 1, byte);
    }
  }

  void note_fault(std::string_view fault) override { write(concat(fault, "\n")); }

 private:
  void watch() {
    const std::uint32_t events = (has_ended || is_refused_ ? 0 : MOTE_READABLE) | (output_.empty() ? 0 : MOTE_WRITABLE);
    events != 0 ? watch_.start(socket_.get(), events) : watch_.stop();
  }

  void send() {
    const ssize_t count = ::send(socket_.get(), output_.data(), output_.size(), MSG_NOSIGNAL);
    const bool has_failed = count < 0 && errno != EAGAIN;
    output_.erase(0, has_failed ? output_.size() : std::max<ssize_t>(count, 0));
    if (has_failed) close();
    watch();
  }

  void serve(std::uint32_t events) {
    if ((events & MOTE_WRITABLE) != 0) send();
    if ((events & MOTE_READABLE) == 0 || is_refused_) return;
    std::array<char, 4096> buffer;
    const ssize_t count = ::recv(socket_.get(), buffer.data(), buffer.size(), 0);
    if (count < 0 && errno == EAGAIN) return;
    if (count > 0) return take(decode({buffer.data(), static_cast<std::size_t>(count)}));
    has_ended = true;
    watch();
    is_admitted_ ? end_input() : close();
  }

  /// Every option is refused.
  void answer(std::uint8_t request, char subject) {
    const Code code = request == will ? do_not : subject == timing_mark ? will : will_not;
    if (request == will || request == do_it) output_ += {static_cast<char>(command), static_cast<char>(code), subject};
  }

  void obey(std::uint8_t code, std::string& text) {
    if (code == interruption) text += '\3';
    if (code == end_of_file) close();
    if (code == option || code == end_of_option) is_in_option_ = code == option;
    before_ = code >= will ? code : 0;
  }

  /// Leaves one byte for each line end.
  std::string decode(std::string_view bytes) {
    std::string text;
    for (const char byte : bytes) {
      const auto code = static_cast<std::uint8_t>(byte);
      const std::uint8_t before = std::exchange(before_, 0);
      if (before >= will && before <= do_not) {
        answer(before, byte);
      } else if (before == command && code != command) {
        obey(code, text);
      } else if (code == command && before != command) {
        before_ = code;
      } else if (!is_in_option_ && !(before == '\r' && (byte == '\n' || byte == '\0'))) {
        text += byte == '\r' ? '\n' : byte;
        before_ = byte == '\r' ? code : 0;
      }
    }
    output_.size() > largest_backlog ? close() : watch();
    return text;
  }

  void take(const std::string& text) {
    if (is_admitted_) return receive(text);
    const std::size_t end = greeting_.append(text).find('\n');
    if (end == std::string::npos && greeting_.size() < longest_text) return;
    is_admitted_ = is_same(std::string_view(greeting_).substr(0, end), server_.password_.value_or("?")) &&
                   end != std::string::npos;
    if (!is_admitted_) return refuse(penalty);
    ending_.stop();
    Terminal::open();
    receive(std::string_view(greeting_).substr(end + 1));
  }

  /// Any web page can have a browser send a request to a port of its machine, with lines of its choice.
  std::optional<std::string> take_line() override {
    auto line = is_refused_ ? std::nullopt : Terminal::take_line();
    const bool is_request =
        line && (line->ends_with(" HTTP/1.1") || line->ends_with(" HTTP/1.0") || line->starts_with("Host: "));
    if (is_request) refuse({});
    return is_request ? std::nullopt : line;
  }

  void refuse(Duration delay) {
    is_refused_ = true;
    watch();
    ending_.start(shell().host.now() + delay);
  }

  void close() override { ending_.start(shell().host.now()); }

  void end() {
    const auto self = shared_from_this();
    if (!is_admitted_) write("That is not the password.\n");
    ::send(socket_.get(), output_.data(), output_.size(), MSG_NOSIGNAL);
    // A job that waits for its input must go on.
    input.clear();
    end_input();
    std::erase_if(server_.clients_, [this](const auto& client) { return client.get() == this; });
  }

  TelnetServer& server_;
  Descriptor socket_;
  std::string output_;
  std::string greeting_;
  std::uint8_t before_ = 0;
  bool is_in_option_ = false;
  bool is_admitted_ = false;
  bool is_refused_ = false;
  Watch watch_{shell().host, [this](std::uint32_t events) { serve(events); }};
  Timer sending_{shell().host, [this] { send(); }};
  Timer ending_{shell().host, [this] { end(); }};
};

TelnetServer::TelnetServer(Shell& shell, const std::string& address)
    : shell_(shell),
      password_(shell.host.setting("password")),
      watch_(shell.host, [this](std::uint32_t /*events*/) { accept(); }),
      lifeline_(shell.host, [] {}) {
  if (password_ == "") password_.reset();
  const std::size_t colon = address.rfind(':');
  std::string name = address.substr(0, colon);
  if (name.starts_with('[') && name.ends_with(']')) name = name.substr(1, name.size() - 2);
  const addrinfo hints{.ai_flags = AI_NUMERICHOST | AI_NUMERICSERV, .ai_socktype = SOCK_STREAM};
  addrinfo* list = nullptr;
  if (colon == std::string::npos ||
      ::getaddrinfo(name == "localhost" ? "127.0.0.1" : name.c_str(), &address[colon + 1], &hints, &list) != 0)
    throw BadSetting("listen", "must be an address in numbers and a port, such as 127.0.0.1:2323");
  const std::unique_ptr<addrinfo, void (*)(addrinfo*)> found(list, ::freeaddrinfo);
  if (!password_ && !is_loopback(*found->ai_addr))
    throw BadSetting("listen",
                     "lets others in, who could then run any code; set bitlash.password, or listen on 127.0.0.1");
  if (shell.host.is_sealed()) return;

  socket_ = Descriptor(::socket(found->ai_family, SOCK_STREAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
  const int yes = 1;
  ::setsockopt(socket_.get(), SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes);
  if (::bind(socket_.get(), found->ai_addr, found->ai_addrlen) != 0 || ::listen(socket_.get(), most_clients) != 0)
    throw BadSetting("listen", concat("cannot be used: ", error_text(errno)));
  watch_.start(socket_.get(), MOTE_READABLE);
  if (!shell.host.is_virtual_time()) lifeline_.start(Duration::max(), {}, MOTE_KEEP_ALIVE);
}

void TelnetServer::accept() {
  Descriptor socket(::accept4(socket_.get(), nullptr, nullptr, SOCK_CLOEXEC | SOCK_NONBLOCK));
  if (socket.is_open() && clients_.size() < most_clients)
    clients_.emplace_back(std::make_shared<Client>(*this, std::move(socket)))->open();
}

}  // namespace mote::bitlash
