// One client's socket. Each turn does a bounded piece of work, so that no client holds up the loop.
#pragma once

#include "http/syntax.hpp"
#include "mote/cpp/descriptor.hpp"

namespace mote::web {

/// What the connections of a server share.
struct Surroundings {
  Host host;
  Descriptor poller;  // of epoll
  Duration idle_time;
};

class Connection {
 public:
  /// `admit` gets each request after its head. It responds, or gives the exchange a handler.
  Connection(const Surroundings& surroundings, Descriptor socket, std::string peer, const Handler& admit);
  Connection(const Connection&) = delete;
  Connection& operator=(const Connection&) = delete;
  ~Connection() { close(); }

  /// For what epoll has reported.
  void take_turn(std::uint32_t events);
  /// For when the deadline has passed.
  void expire();
  void close();

  [[nodiscard]] bool is_closed() const { return state_ == State::closed; }
  [[nodiscard]] bool awaits_handler() const { return state_ == State::handling; }
  [[nodiscard]] Duration deadline() const { return deadline_; }

 private:
  enum class State : std::uint8_t { reading, handling, writing, draining, closed };

  void expect_request();
  void receive();
  void parse();
  void admit();
  void begin_response(Response response);
  void send();
  void refill();
  void take_from_feed();
  void end_response();
  void renew_deadline() { deadline_ = surroundings_.host.now() + surroundings_.idle_time; }
  void update_interest();

  const Surroundings& surroundings_;
  Descriptor socket_;
  std::string peer_;
  const Handler& admit_;
  State state_ = State::reading;
  Duration deadline_{};
  std::uint32_t interest_ = 0;

  std::string input_;
  bool has_unparsed_input_ = false;
  bool is_input_at_end_ = false;
  RequestParser parser_;
  Pending exchange_;

  std::string output_;
  std::size_t sent_ = 0;
  Response::Source source_;
  std::shared_ptr<Feed> feed_;
  bool is_chunked_ = false;
  bool keeps_alive_ = false;
};

}  // namespace mote::web
