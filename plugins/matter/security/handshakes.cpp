#include "security/handshakes.hpp"

namespace mote::matter {
namespace {

constexpr std::size_t random_size = 32;
constexpr std::size_t session_keys_size = 3 * key_size;

Value own_parameters() {
  const Patience usual;
  return structure({{1, usual.idle.count() / 1000},
                    {2, usual.active.count() / 1000},
                    {3, usual.active_for.count() / 1000},
                    {4, data_model_revision},
                    {5, interaction_revision},
                    {6, specification_version},
                    {7, 1}});
}

/// Takes its messages in their order, and answers anything else with a status.
class Handshake : public Conversation {
 public:
  Handshake(Handshakes& shared, Channel first) : shared_(shared), expected_(first) {}

  void receive(Exchange& exchange, const Message& message) final {
    if (message.opcode == status_report) return exchange.close();
    try {
      if (message.protocol != Protocol::secure_channel || message.opcode != expected_)
        throw Malformed("it is out of turn");
      // The opcodes of a handshake follow each other.
      expected_ += 2;
      step(exchange, message, Value::parse(message.payload));
    } catch (const Malformed&) {
      conclude(exchange, ChannelStatus::invalid_parameter);
    }
  }

 protected:
  virtual void step(Exchange& exchange, const Message& message, const Value& content) = 0;

  static void conclude(Exchange& exchange, ChannelStatus status) {
    exchange.send(Protocol::secure_channel, status_report, report_of(status));
    exchange.close();
  }

  void answer(Exchange& exchange, const Message& message, const Value& content) {
    const Octets payload = content.encode();
    transcript_ += message.payload + payload;
    exchange.send(Protocol::secure_channel, message.opcode + 1, payload);
  }

  /// Both kinds of first message have these at the same tags.
  void take_greeting(Exchange& exchange, const Value& content) {
    peer_id_ = content[2].as<std::uint16_t>(1);
    id_ = shared_.sessions.new_id();
    exchange.session.patience = Patience::of(content[5]);
  }

  Handshakes& shared_;
  Octets transcript_;
  std::uint16_t id_ = 0;
  std::uint16_t peer_id_ = 0;

 private:
  int expected_;
};

class Pase final : public Handshake {
 public:
  explicit Pase(Handshakes& shared) : Handshake(shared, pbkdf_request) {}
  ~Pase() override { release(); }

  [[nodiscard]] bool is_promising() const override { return is_holding_; }

 private:
  void step(Exchange& exchange, const Message& message, const Value& content) override {
    const auto& window = shared_.commissioning.window;
    if (!window || (message.opcode != pbkdf_request && window->instance != instance_))
      return conclude(exchange, ChannelStatus::invalid_parameter);
    if (!shared_.commissioning.is_listening() || (!is_holding_ && shared_.is_proving_passcode))
      return conclude(exchange, ChannelStatus::busy);
    if (message.opcode == pbkdf_request) return offer_parameters(exchange, message, content, *window);
    if (message.opcode == pake1) {
      spake_.emplace(window->verifier, "CHIP PAKE V1 Commissioning" + transcript_,
                     content[1].as_bytes(point_size, point_size));
      is_holding_ = shared_.is_proving_passcode = true;
      return answer(exchange, message, structure({{1, bytes(spake_->share)}, {2, bytes(spake_->confirmation)}}));
    }
    if (!spake_ || !is_same_secret(content[1].as_bytes(), spake_->expected)) {
      release();
      throw Malformed("the passcode is wrong");
    }
    shared_.sessions.establish(exchange.session, {Subject::Proof::passcode}, id_, peer_id_,
                               hkdf(spake_->secret, "", "SessionKeys", session_keys_size));
    spake_.reset();
    release();
    shared_.commissioning.arm(0, Commissioning::usual_fail_safe, id_);
    conclude(exchange, ChannelStatus::success);
  }

  void offer_parameters(Exchange& exchange, const Message& message, const Value& content, const Window& window) {
    const Octets& random = content[1].as_bytes(random_size, random_size);
    if (content[3].as() != 0) throw Malformed("there is only the passcode 0");
    take_greeting(exchange, content);
    const Value parameters =
        content[4].as_bool() ? Value() : structure({{1, window.verifier.iterations}, {2, bytes(window.verifier.salt)}});
    instance_ = window.instance;
    answer(exchange, message,
           structure({{1, bytes(random)},
                      {2, bytes(random_bytes(random_size))},
                      {3, id_},
                      {4, parameters},
                      {5, own_parameters()}}));
  }

  /// Whoever has had the confirmation has had a guess, whether or not it goes on.
  void release() {
    if (std::exchange(is_holding_, false)) shared_.is_proving_passcode = false;
    if (std::exchange(spake_, std::nullopt)) shared_.commissioning.count_failure();
  }

  std::string instance_;
  bool is_holding_ = false;
  std::optional<Spake> spake_;
};

/// It answers an offer of resumption with the whole handshake.
class Case final : public Handshake {
 public:
  explicit Case(Handshakes& shared) : Handshake(shared, sigma1) {}
  ~Case() override { shared_.randoms.erase(random_); }

  [[nodiscard]] bool is_promising() const override { return !random_.empty(); }

 private:
  void step(Exchange& exchange, const Message& message, const Value& content) override {
    if (message.opcode == sigma3) return take_proof(exchange, message, content);
    const Octets& random = content[1].as_bytes(random_size, random_size);
    const Fabric* fabric = addressee(random, content[3].as_bytes());
    if (fabric == nullptr) return conclude(exchange, ChannelStatus::no_shared_roots);
    if (!shared_.randoms.insert(random).second) return conclude(exchange, ChannelStatus::busy);
    random_ = random;
    take_greeting(exchange, content);
    peer_point_ = content[4].as_bytes(point_size, point_size);
    prove(exchange, message, *fabric);
  }

  [[nodiscard]] const Fabric* addressee(View random, View destination) const {
    for (const auto& [index, fabric] : shared_.store.fabrics) {
      const Identity& own = fabric.identity();
      if (is_same_secret(destination,
                         hmac(fabric.protection_key(),
                              concat(random, own.root_key, little_endian(own.fabric, 8), little_endian(own.node, 8)))))
        return &fabric;
    }
    return nullptr;
  }

  static Octets signed_data(View certificate, View intermediate, View signer_point, View other_point) {
    return structure({{1, bytes(certificate)},
                      {2, intermediate.empty() ? Value() : bytes(intermediate)},
                      {3, bytes(signer_point)},
                      {4, bytes(other_point)}})
        .encode();
  }

  void prove(Exchange& exchange, const Message& message, const Fabric& fabric) {
    const Credentials& own = fabric.credentials;
    const KeyPair ephemeral = KeyPair::generate();
    const Octets random = random_bytes(random_size);
    fabric_ = fabric.index;
    certificate_ = own.certificate;
    protection_key_ = fabric.protection_key();
    point_ = ephemeral.point;
    secret_ = ephemeral.shared_secret(peer_point_);
    const Value proof =
        structure({{1, bytes(own.certificate)},
                   {2, own.intermediate.empty() ? Value() : bytes(own.intermediate)},
                   {3, bytes(own.key.sign(signed_data(own.certificate, own.intermediate, point_, peer_point_)))},
                   {4, bytes(random_bytes(key_size))}});
    const Octets key = hkdf(secret_, protection_key_ + random + point_ + sha256(message.payload), "Sigma2");
    answer(exchange, message,
           structure({{1, bytes(random)},
                      {2, id_},
                      {3, bytes(point_)},
                      {4, bytes(seal(key, "NCASE_Sigma2N", "", proof.encode()))},
                      {5, own_parameters()}}));
  }

  void take_proof(Exchange& exchange, const Message& message, const Value& content) {
    const Fabric* fabric = shared_.store.find(fabric_);
    const auto plain = unseal(hkdf(secret_, protection_key_ + sha256(transcript_), "Sigma3"), "NCASE_Sigma3N", "",
                              content[1].as_bytes());
    if (!plain || fabric == nullptr || fabric->credentials.certificate != certificate_)
      throw Malformed("it is not for this handshake");
    const Value proof = Value::parse(*plain);
    const Octets intermediate = proof[2] ? proof[2].as_bytes() : "";
    const Identity peer = verify_chain(fabric->credentials.root, intermediate, proof[1].as_bytes(),
                                       shared_.platform.seconds_since_2000());
    if (peer.fabric != fabric->identity().fabric ||
        !verify(peer.key, signed_data(proof[1].as_bytes(), intermediate, peer_point_, point_), proof[3].as_bytes()))
      throw Malformed("the peer is not of this fabric");
    const Octets keys =
        hkdf(secret_, protection_key_ + sha256(transcript_ + message.payload), "SessionKeys", session_keys_size);
    shared_.sessions
        .establish(exchange.session, {Subject::Proof::certificate, fabric_, peer.node, peer.tags}, id_, peer_id_, keys)
        .own_node = fabric->identity().node;
    conclude(exchange, ChannelStatus::success);
  }

  Octets random_;
  FabricIndex fabric_ = 0;
  Octets certificate_;
  Octets protection_key_;
  Octets point_;
  Octets peer_point_;
  Octets secret_;
};

}  // namespace

std::unique_ptr<Conversation> Handshakes::greet(const Message& first) {
  if (first.protocol != Protocol::secure_channel) return nullptr;
  if (first.opcode == pbkdf_request) return std::make_unique<Pase>(*this);
  return first.opcode == sigma1 ? std::make_unique<Case>(*this) : nullptr;
}

}  // namespace mote::matter
