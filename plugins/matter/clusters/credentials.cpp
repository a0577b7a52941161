// Operational Credentials: attestation, and joining and leaving fabrics (Core, 11.18).
#include "clusters/root.hpp"

namespace mote::matter {
namespace {

enum Joining : std::uint8_t {
  attest,
  attestation_response,
  give_chain,
  chain_response,
  request_signing,
  signing_response,
  add_certificate,
  update_certificate,
  certificate_response,
  update_label,
  remove_fabric,
  add_root,
};
enum Outcome : std::uint8_t {
  fine,
  invalid_key,
  invalid_certificate = 3,
  missing_request,
  table_full,
  invalid_administrator,
  fabric_conflict = 9,
  label_conflict,
  invalid_index
};

constexpr std::size_t nonce_size = 32;

Value response(Outcome outcome, FabricIndex index = 0) {
  return structure({{0, outcome}, {1, outcome == fine ? Value(index) : Value()}});
}

class Registry final : public Behaviour {
 public:
  Registry(Cluster& target, const Root& root) : root_(root), store_(root.endpoint.node.store) {
    add_attributes(target);
    const auto offer = [this, &target](Joining command, std::optional<Id> answer,
                                       Value (Registry::*run)(const Value&, Subject&, const Session&),
                                       std::uint8_t flags = 0) {
      target.commands[command] = {[this, run](const Value& fields, Subject& subject, Session* session) {
                                    if (session == nullptr) throw Refusal(Status::unsupported_access);
                                    return (this->*run)(fields, subject, *session);
                                  },
                                  Privilege::administer, answer, flags};
    };
    offer(attest, attestation_response, &Registry::attestation);
    offer(give_chain, chain_response, &Registry::chain);
    offer(request_signing, signing_response, &Registry::new_key);
    offer(add_root, {}, &Registry::take_root);
    offer(add_certificate, certificate_response, &Registry::join);
    offer(update_certificate, certificate_response, &Registry::update, Command::by_fabric);
    offer(remove_fabric, certificate_response, &Registry::leave);
    add_for_fabric(target, update_label, Privilege::administer, certificate_response,
                   [this](const Value& fields, Fabric& fabric) { return relabel(fabric, fields[0].as_text(32)); });
  }

 private:
  void add_attributes(Cluster& target) {
    Attribute& certificates = add_list_by_fabric(target, 0, [](const Fabric& fabric) {
      const Credentials& own = fabric.credentials;
      return std::vector{
          structure({{1, bytes(own.certificate)}, {2, own.intermediate.empty() ? null() : bytes(own.intermediate)}})};
    });
    certificates.to_read = Privilege::administer;
    certificates.sensitive = UINT32_MAX;
    add_list_by_fabric(target, 1, [](const Fabric& fabric) {
      const Identity& own = fabric.identity();
      return std::vector{structure(
          {{1, bytes(own.root_key)}, {2, fabric.vendor}, {3, own.fabric}, {4, own.node}, {5, text(fabric.label)}})};
    });
    target.add_constant(2, most_fabrics);
    target.add_computed(3, [this](const Subject& /*subject*/) { return store_.fabrics.size(); });
    target.add_computed(4, [this](const Subject& /*subject*/) {
      Value roots = array_of(store_.fabrics, [](const auto& entry) { return bytes(entry.second.credentials.root); });
      const auto& pending = root_.commissioning.fail_safe;
      return roots.push(pending && !pending->root.empty() && !pending->has_certificate ? bytes(pending->root)
                                                                                       : Value());
    });
    target.add_computed(5, [](const Subject& subject) { return subject.fabric; });
  }

  /// The caller's, while it may still take a certificate.
  [[nodiscard]] FailSafe& fail_safe(const Subject& subject) const {
    auto& armed = root_.commissioning.fail_safe;
    if (!armed || armed->fabric != subject.fabric) throw Refusal(Status::failsafe_required);
    if (armed->has_certificate) throw Refusal(Status::constraint_error);
    return *armed;
  }

  [[nodiscard]] Value attested(const Value& elements, const Session& session) const {
    const Octets encoded = elements.encode();
    return structure(
        {{0, bytes(encoded)}, {1, bytes(root_.product.attestation.key.sign(encoded + session.challenge))}});
  }

  static const Value& nonce_in(const Value& fields) {
    if (fields[0].as_bytes().size() != nonce_size) throw Refusal(Status::invalid_command);
    return fields[0];
  }

  Value attestation(const Value& fields, Subject& /*subject*/, const Session& session) {
    return attested(structure({{1, bytes(root_.product.attestation.declaration)}, {2, nonce_in(fields)}, {3, 0}}),
                    session);
  }

  Value chain(const Value& fields, Subject& /*subject*/, const Session& /*session*/) {
    if (fields[0].as() != 1 && fields[0].as() != 2) throw Refusal(Status::invalid_command);
    return structure({{0, bytes(fields[0].as() == 1 ? root_.product.attestation.dac : root_.product.attestation.pai)}});
  }

  Value new_key(const Value& fields, Subject& subject, const Session& session) {
    const Value& nonce = nonce_in(fields);
    if (fields[1].is_true() && subject.proof != Subject::Proof::certificate) throw Refusal(Status::invalid_command);
    FailSafe& pending = fail_safe(subject);
    pending.is_key_for_update = fields[1].is_true();
    return attested(structure({{1, bytes(signing_request(pending.key.emplace(KeyPair::generate())))}, {2, nonce}}),
                    session);
  }

  Value take_root(const Value& fields, Subject& subject, const Session& session) {
    FailSafe& pending = fail_safe(subject);
    if (!pending.root.empty() && pending.root != fields[0].as_bytes()) throw Refusal(Status::constraint_error);
    try {
      verify_root(fields[0].as_bytes(), session.platform.seconds_since_2000());
    } catch (const Malformed& problem) {
      session.platform.log(concat("a root is refused: ", problem.what()));
      throw Refusal(Status::invalid_command);
    }
    pending.root = fields[0].as_bytes();
    refresh_root(root_.endpoint.node);
    return {};
  }

  /// Fills in the credentials for a certificate of the pending key.
  Outcome check(Credentials& credentials, const Value& fields, const FailSafe& pending, bool is_update) const {
    if (!pending.key) return missing_request;
    if (pending.is_key_for_update != is_update) throw Refusal(Status::constraint_error);
    Platform& platform = root_.endpoint.node.platform;
    credentials = {credentials.root, fields[1] ? fields[1].as_bytes() : "", fields[0].as_bytes(), *pending.key};
    try {
      credentials.identity = verify_chain(credentials.root, credentials.intermediate, credentials.certificate,
                                          platform.seconds_since_2000());
    } catch (const Malformed& problem) {
      platform.log(concat("a certificate for the node is refused: ", problem.what()));
      return invalid_certificate;
    }
    return credentials.identity.key == credentials.key.point ? fine : invalid_key;
  }

  Value join(const Value& fields, Subject& subject, const Session& /*session*/) {
    constexpr std::uint64_t by_certificate = 2;
    FailSafe& pending = fail_safe(subject);
    Fabric fabric{0, {pending.root}, fields[2].as_bytes(key_size, key_size), fields[4].as<std::uint16_t>()};
    const std::uint64_t administrator = fields[3].as();
    if (const Outcome outcome = check(fabric.credentials, fields, pending, false)) return response(outcome);
    if (store_.fabrics.size() >= most_fabrics) return response(table_full);
    if (!is_operational_node(administrator) && !is_tag_subject(administrator)) return response(invalid_administrator);
    if (std::ranges::any_of(store_.fabrics,
                            [&](const auto& entry) { return entry.second.compressed_id() == fabric.compressed_id(); }))
      return response(fabric_conflict);

    const Value entry =
        structure({{1, Privilege::administer}, {2, by_certificate}, {3, array({administrator})}, {4, null()}});
    fabric.tables[Fabric::access_entries].push_back(entry);
    fabric.is_pending = pending.has_certificate = true;
    fabric.index = pending.fabric = store_.new_index();
    store_.fabrics.emplace(fabric.index, fabric);
    if (subject.proof == Subject::Proof::passcode) subject.fabric = fabric.index;
    announce_entry(root_.endpoint, {Subject::Proof::passcode, fabric.index}, entry);
    root_.commissioning.on_change();
    return response(fine, fabric.index);
  }

  Value update(const Value& fields, Subject& subject, const Session& session) {
    FailSafe& pending = fail_safe(subject);
    if (!pending.root.empty()) throw Refusal(Status::constraint_error);
    Fabric& fabric = store_.fabrics.at(subject.fabric);
    Credentials credentials{fabric.credentials.root};
    if (const Outcome outcome = check(credentials, fields, pending, true)) return response(outcome);
    if (credentials.identity.fabric != fabric.identity().fabric) return response(invalid_certificate);
    fabric.replaced = std::exchange(fabric.credentials, credentials);
    pending.has_certificate = true;
    root_.sessions.expire(
        [&](const Session& each) { return each.subject.fabric == fabric.index && &each != &session; });
    root_.commissioning.on_change();
    return response(fine, fabric.index);
  }

  Value relabel(Fabric& fabric, const std::string& label) {
    for (const auto& [index, other] : store_.fabrics) {
      if (index != fabric.index && other.label == label && !label.empty()) return response(label_conflict);
    }
    fabric.label = label;
    store_.touch();
    refresh_root(root_.endpoint.node);
    return response(fine, fabric.index);
  }

  Value leave(const Value& fields, Subject& /*subject*/, const Session& /*session*/) {
    const auto index = fields[0].as<FabricIndex>();
    if (store_.find(index) == nullptr) return response(invalid_index);
    root_.commissioning.remove_fabric(index);
    return response(fine, index);
  }

  Root root_;
  Store& store_;
};

}  // namespace

void add_credentials(const Root& root) {
  Cluster& target = root.endpoint.add(cluster::operational_credentials, 1);
  target.behaviour = std::make_unique<Registry>(target, root);
}

}  // namespace mote::matter
