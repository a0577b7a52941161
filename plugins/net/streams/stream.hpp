// A connection that carries bytes: TCP, TLS, or a scenario's peer.
#pragma once

#include "base/reach.hpp"
#include "base/stage.hpp"
#include "mote/cpp/descriptor.hpp"

namespace mote::net {

/// As `tcpDisconnectReason` numbers them.
enum class StreamState : std::uint8_t { connecting, open, peer_closed, timed_out, failed, closed };

/// No function blocks.
class Stream {
 public:
  using Condition = std::function<bool(const Stream&)>;
  using Done = std::function<void(Stream&, bool holds)>;

  explicit Stream(Host runtime) : host(runtime) {}
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  virtual ~Stream();

  [[nodiscard]] StreamState state() const { return state_; }
  [[nodiscard]] bool is_open() const { return state_ == StreamState::open; }
  /// Why it has failed.
  [[nodiscard]] const std::string& problem() const { return problem_; }
  /// What has arrived and was not taken. It stays when the peer has gone.
  [[nodiscard]] const std::string& input() const { return input_; }
  [[nodiscard]] bool is_full() const { return input_.size() >= capacity; }
  std::string take(std::size_t most);

  /// Takes in what has arrived.
  virtual void refresh() {}
  /// False if it is not connected. A peer that has only finished sending still gets the bytes.
  virtual bool send(std::string_view bytes) = 0;
  [[nodiscard]] virtual bool is_sending() const { return false; }
  /// False if the system refuses it.
  virtual bool set_option(int /*level*/, int /*option*/, int /*value*/) { return is_open(); }

  /// Calls `done` once: when the condition holds, the time has passed or the stream has ended; but not at once.
  void await(Condition condition, std::optional<Duration> limit, Done done);

 protected:
  static constexpr std::size_t capacity = 64 << 10;

  void receive(std::string_view bytes) { input_ += bytes; }
  void set_state(StreamState state, std::string problem = "");
  /// Looks at the waits from the loop.
  void changed();

  Host host;

 private:
  struct Wait {
    Condition condition;
    Done done;
    std::optional<Timer> limit;
  };

  void end(std::list<Wait>::iterator wait);
  void look();

  StreamState state_ = StreamState::connecting;
  std::string problem_;
  std::string input_;
  std::list<Wait> waits_;
  Timer look_{host, [this] { look(); }};
};

std::unique_ptr<Stream> connect_socket(Host host, Reach& reach, const std::string& name, int port, Duration limit,
                                       bool has_tls);
std::unique_ptr<Stream> adopt_socket(Host host, Reach& reach, Descriptor socket);
/// The peer must outlive it.
std::unique_ptr<Stream> connect_peer(Host host, Peer& peer);

}  // namespace mote::net
