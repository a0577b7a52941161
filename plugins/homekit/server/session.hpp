// One connection: bytes in, and bytes out. It answers one request at a time.
#pragma once

#include "security/exchanges.hpp"
#include "server/server.hpp"
#include "wire/frames.hpp"
#include "wire/http.hpp"

namespace mote::homekit {

/// It is owned by a shared_ptr, so that work that outlasts it can tell.
class Session : public std::enable_shared_from_this<Session> {
 public:
  using Continuation = std::function<void(Session&)>;

  /// `wake` says that `output`, `due` or `is_over` may have changed. It must not call back.
  Session(Server& owner, std::function<void()> wake);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session();

  // For the connection

  void take(View bytes);
  /// If not, it has enough that it has yet to get to.
  [[nodiscard]] bool wants_input() const;
  /// When `advance` has something to do.
  [[nodiscard]] std::optional<Duration> due() const;
  /// Deals with at most one request, so that no controller holds up the loop.
  void advance();
  /// If so, the connection is closed after `output`.
  [[nodiscard]] bool is_over() const { return has_ended_ && !(is_answering_ && owes_last_answer_); }

  // For the server and the requests

  [[nodiscard]] bool is_verified() const { return outgoing_.has_value(); }
  [[nodiscard]] const Octets& controller() const { return controller_; }
  /// From here on all is encrypted.
  void secure(Octets controller, View secret);
  void end();
  /// The request at hand is answered even if the session ends meanwhile.
  void promise_answer() { owes_last_answer_ = true; }
  /// Each request gets exactly one.
  void respond(const Response& response);
  /// Has `answer` called then, unless there has been a response.
  void respond_by(Duration due, Continuation answer);
  /// These go on with `then` unless the session is over. What `job` throws fails the request.
  void compute(std::function<void()> job, Continuation then);
  void save(std::function<void(Session&, bool is_saved)> then);
  /// A characteristic has changed. Who has written it knows that.
  void notice(Address address, bool is_own_write);

  Server& server;
  /// The connection removes what it has sent.
  Octets output;
  std::set<Address> subscriptions;
  /// The transaction and the end of a timed write that has been prepared.
  std::optional<std::pair<std::uint64_t, Duration>> prepared;
  std::shared_ptr<PairSetup> setup;
  Duration setup_start{};
  std::shared_ptr<PairVerify> verification;

 private:
  void guard(const Continuation& action);
  void take_request();
  void route(const Request& request);
  void send_events();
  void send(View plain);

  std::function<void()> wake_;
  Octets received_;
  Octets decrypted_;
  RequestReader reader_;
  std::optional<Frames> incoming_;
  std::optional<Frames> outgoing_;
  Octets controller_;
  bool has_unread_ = false;
  bool is_answering_ = false;
  bool owes_last_answer_ = false;
  bool has_ended_ = false;
  std::optional<std::pair<Duration, Continuation>> deadline_;
  std::set<Address> news_;
  Duration next_events_{};
};

}  // namespace mote::homekit
