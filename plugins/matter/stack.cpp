#include "stack.hpp"

#include "clusters/groups.hpp"

namespace mote::matter {

Stack::Stack(Platform& platform, View saved, Product description)
    : product(std::move(description)),
      store(platform, saved),
      node(platform, store),
      sessions(std::make_unique<Sessions>(
          platform, [this](const Session& session, const Message& first) { return greet(session, first); })) {
  commissioning.passcode = store.passcode;
  commissioning.discriminator = store.discriminator;
  commissioning.on_change = [this] {
    refresh_root(node);
    node.platform.announce();
  };
  sessions->on_end = [this](std::uint16_t id) {
    subscriptions.end_session(id);
    if (commissioning.fail_safe && commissioning.fail_safe->session == id) commissioning.expire();
  };
  node.on_change = [this] { subscriptions.wake(); };

  const auto endpoint = std::make_shared<Endpoint>(node, 0);
  const Root root{*endpoint, product, *sessions, commissioning};
  endpoint->add_type(device_type::root_node, 3);
  add_information(root);
  add_access_control(root);
  add_commissioning(root);
  add_credentials(root);
  add_group_keys(*endpoint);
  node.publish(endpoint);
}

Stack::~Stack() {
  commissioning.on_change = [] {};
  sessions.reset();
}

bool Stack::start() {
  constexpr Id start_up = 0;
  constexpr Id boot_reason = 3;
  ++store.boots;
  store.touch();
  node.at(0, cluster::basic_information).emit(start_up, structure({{0, 1}}));
  node.at(0, cluster::general_diagnostics).emit(boot_reason, structure({{0, 0}}));
  // A paired node must not go off the air for a full disk. The store tries again; if the node restarts before that has
  // succeeded, it uses this run's event numbers once more.
  if (!store.flush() && store.fabrics.empty()) return false;
  store.fabrics.empty() ? commissioning.open(commissioning.own_window(), commissioning.window_time)
                        : node.platform.announce();
  return true;
}

std::unique_ptr<Conversation> Stack::greet(const Session& session, const Message& first) {
  if (!session.is_secure()) return handshakes.greet(first);
  if (first.protocol != Protocol::interaction) return nullptr;
  return first.opcode == read_request || first.opcode == subscribe_request ? subscriptions.converse()
                                                                           : converse_of_actions(node, await_programs);
}

}  // namespace mote::matter
