// A server with a lamp and a thermometer, a clock that stands still, and no network.
#pragma once

#include <array>

#include "crypto/keys.hpp"
#include "server/session.hpp"

namespace mote::homekit {

struct Home final : Surroundings, Driver {
  explicit Home(const Records& records) : server(*this, records, "Home") {
    server.bridge.offer("p", *this,
                        {{"", "Lamp", accessory_type::light, 15}, {"", "Room", accessory_type::temperature, 1}}, {});
  }

  [[nodiscard]] Duration now() const override { return time; }
  void compute(std::function<void()> job, std::function<void()> done) override {
    job();
    completions.push_back(std::move(done));
  }
  void save(Octets state, std::function<void(bool)> done) override {
    saved = std::move(state);
    completions.emplace_back([done] { done(true); });
  }
  void log(const std::string& /*text*/) override {}
  void announce() override {}

  [[nodiscard]] float load(std::size_t device, std::size_t variable) const override {
    return values.at(device).at(variable);
  }
  void store(std::size_t device, std::size_t variable, float value) override { values.at(device).at(variable) = value; }
  void report(std::size_t /*device*/, std::size_t /*variable*/, float /*value*/, Done done) override {
    completions.emplace_back([done] { done(true); });
  }

  Duration time{};
  Octets saved;
  std::array<std::array<float, 4>, 2> values{};
  std::vector<std::function<void()>> completions;
  Server server;
};

/// A connection to it.
class Visit {
 public:
  explicit Visit(Home& home) : session(std::make_shared<Session>(home.server, [] {})), home_(home) {}

  /// Pairs as an administrator and is verified, without the handshakes.
  Visit(Home& home, const Octets& controller) : Visit(home) {
    home.server.records.pairings[controller] = {Octets(key_size, 'k'), true};
    session->secure(controller, "secret");
    sending_.emplace(hkdf("secret", "Control-Salt", "Control-Write-Encryption-Key"));
    receiving_.emplace(hkdf("secret", "Control-Salt", "Control-Read-Encryption-Key"));
  }

  /// These give all that the server sends until it has nothing left to do.
  Octets send(View plain) {
    session->take(sending_ ? sending_->wrap(plain) : Octets(plain));
    return listen();
  }
  Octets ask(View line, View body) {
    return send(concat(line, " HTTP/1.1\r\nContent-Length: ", body.size(), "\r\n\r\n", body));
  }
  Octets listen() {
    Octets heard;
    do {
      session->advance();
      for (const auto& completion : std::exchange(home_.completions, {})) completion();
      heard += receiving_ ? receiving_->unwrap(session->output) : std::exchange(session->output, "");
    } while (!home_.completions.empty() || session->due().value_or(Duration::max()) <= home_.time);
    return heard;
  }

  std::shared_ptr<Session> session;

 private:
  Home& home_;
  std::optional<Frames> sending_;
  std::optional<Frames> receiving_;
};

}  // namespace mote::homekit
