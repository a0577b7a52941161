// A login at an FTP server. libcurl's client is of no use here, for it blocks while it awaits a transfer's last reply.
#pragma once

#include "ftp/replies.hpp"
#include "streams/stream.hpp"

namespace mote::net::ftp {

/// As the builtins give them.
enum class Error : std::int8_t {
  none = 0,
  no_connection = -1,
  no_network = -2,
  login_refused = -3,
  not_passive = -4,
  no_data_connection = -5,
  refused = -6,
  unconfirmed = -7,
  local_file = -8,
  busy = -9,
  no_session = -10,
};

/// Without commands it only logs in. With `give` or `take`, which may throw a Failure, it has just one.
struct Request {
  std::deque<std::string> commands{};
  /// The next piece to send, or "" after the last.
  std::function<std::string()> give{};
  std::function<void(std::string_view)> take{};
};

struct Result {
  Error error = Error::none;
  std::string problem{};
  Reply reply{};  // the latest
  std::int64_t bytes = 0;
};

class Session {
 public:
  /// Connects to that port of the server.
  using Connect = std::function<std::unique_ptr<Stream>(int port)>;
  using Done = std::function<void(const Result&)>;

  struct Login {
    int port;
    std::string user;
    std::string password;
  };

  Session(Host host, Connect connect, Login login)
      : host_(host), connect_(std::move(connect)), login_(std::move(login)) {}
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  [[nodiscard]] bool is_busy() const { return done_ != nullptr; }
  /// It must not be busy. It logs in again if the server has hung up. `done` is called from the loop.
  void run(Request request, Done done);

 private:
  using Step = std::function<void()>;

  /// `error` is the result if the server stays silent.
  void await(Stream& stream, const Stream::Condition& condition, Error error, const Step& next);
  void open(std::unique_ptr<Stream>& stream, int port, Error error, const Step& next);
  /// `next` finds the reply in the result.
  void await_reply(Error error, const Step& next);
  void ask(const std::string& command, Error error, const Step& next);
  /// Gives a step that goes on with `next` after a reply of that kind, and else ends the request.
  Step expecting(int kind, Error error, const Step& next);

  void log_in();
  void identify();
  void give_commands();
  void go_passive(bool is_extended);
  void start_transfer();
  void upload();
  void download();
  void confirm_transfer();

  void refuse(Error error);
  /// Hangs up, for nobody knows what the server will say next.
  void abandon(Error error, const std::string& problem);
  void finish(Error error, const std::string& problem);

  Host host_;
  Connect connect_;
  Login login_;
  Request request_;
  Result result_;
  Done done_;
  Duration deadline_{};
  Error error_of_silence_ = Error::none;
  Timer silence_{host_, [this] { abandon(error_of_silence_, "the FTP server has taken too long"); }};
  std::unique_ptr<Stream> control_;
  std::unique_ptr<Stream> data_;
};

}  // namespace mote::net::ftp
