#include "streams/stream.hpp"

#include <algorithm>

namespace mote::net {
namespace {

class PeerStream final : public Stream {
 public:
  PeerStream(Host runtime, Peer& peer) : Stream(runtime), peer_(peer) {
    if (peer.is_down || peer.connection != nullptr) {
      set_state(StreamState::failed,
                peer.is_down ? "the scenario's peer is down" : "a scenario's peer takes one connection at a time");
      return;
    }
    set_state(StreamState::open);
    peer.connection = this;
    peer.on_change = [this] { follow(); };
    follow();
  }
  PeerStream(const PeerStream&) = delete;
  PeerStream& operator=(const PeerStream&) = delete;
  ~PeerStream() override { leave(); }

  bool send(std::string_view bytes) override {
    if (is_open()) peer_.sent.append(bytes);
    return is_open();
  }

 private:
  void follow() {
    for (const std::string& bytes : std::exchange(peer_.waiting, {})) receive(bytes);
    changed();
    if (!peer_.is_down) return;
    set_state(StreamState::peer_closed);
    leave();
  }

  void leave() {
    if (peer_.connection == this) peer_.connection = nullptr;
  }

  Peer& peer_;
};

}  // namespace

Stream::~Stream() {
  state_ = StreamState::closed;
  while (!waits_.empty()) end(waits_.begin());
}

std::string Stream::take(std::size_t most) {
  std::string bytes = input_.substr(0, most);
  input_.erase(0, most);
  if (input_.size() + bytes.size() >= capacity && state_ == StreamState::open) refresh();
  return bytes;
}

void Stream::set_state(StreamState state, std::string problem) {
  state_ = state;
  problem_ = std::move(problem);
  changed();
}

void Stream::changed() {
  if (!waits_.empty()) look_.start(host.now());
}

void Stream::await(Condition condition, std::optional<Duration> limit, Done done) {
  const auto wait = waits_.emplace(waits_.end());
  wait->condition = std::move(condition);
  wait->done = std::move(done);
  if (limit) wait->limit.emplace(host, [this, wait] { refresh(), end(wait); }).start(host.now() + *limit);
  changed();
}

void Stream::end(std::list<Wait>::iterator wait) {
  const Done done = std::move(wait->done);
  // What derives from this may be gone by now.
  const bool holds = state_ != StreamState::closed && wait->condition(*this);
  waits_.erase(wait);
  done(*this, holds);
}

void Stream::look() {
  const auto wait = std::ranges::find_if(waits_, [this](const Wait& item) {
    return item.condition(*this) || (state_ > StreamState::open && !is_sending());
  });
  if (wait == waits_.end()) return;
  changed();
  end(wait);
}

std::unique_ptr<Stream> connect_peer(Host host, Peer& peer) { return std::make_unique<PeerStream>(host, peer); }

}  // namespace mote::net
