// The stack with a clock that is moved by hand, and a peer that has proved the passcode.
#pragma once

#include "model/catalogue.hpp"
#include "stack.hpp"

namespace mote::matter {

class Rig final : public Platform {
 public:
  explicit Rig(const Attestation& attestation) : stack(*this, "", {"rig", "1", attestation}) {
    const Octets keys(3 * key_size, 'k');
    stack.sessions->establish(peer, {Subject::Proof::passcode}, 1, 1, keys);
    peer.subject.proof = Subject::Proof::passcode;
    peer.peer_id = 1;
    peer.sending_key = keys.substr(0, key_size);
  }

  Endpoint& add(EndpointNumber number, Id type) {
    const auto endpoint = std::make_shared<Endpoint>(stack.node, number);
    add_device_type(*endpoint, type);
    endpoint->on_command = [this](Id /*cluster*/, Id /*command*/) { ++commands; };
    stack.node.publish(endpoint);
    return *endpoint;
  }

  void pass(Duration time) {
    const Duration end = now_ + time;
    for (; due_ <= end; ring()) now_ = std::max(now_, std::exchange(due_, Duration::max()));
    now_ = end;
  }

  [[nodiscard]] Duration now() const override { return now_; }
  [[nodiscard]] Duration wall_clock() const override { return now_; }
  void send(const PeerAddress& /*to*/, View packet) override { sent.emplace_back(now_, packet); }
  bool save(View state) override { return saved = state, true; }
  void log(const std::string& /*text*/) override {}
  void wake_at(Duration due) override { due_ = due; }
  void announce() override {}
  [[nodiscard]] Value interfaces() const override { return array(); }

 private:
  Duration now_{};
  Duration due_ = Duration::max();

 public:
  std::vector<std::pair<Duration, Octets>> sent;
  Octets saved;
  int commands = 0;
  Session peer{*this};
  Stack stack;
};

}  // namespace mote::matter
