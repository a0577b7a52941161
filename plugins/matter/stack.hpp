// The layers, put together.
#pragma once

#include "clusters/root.hpp"
#include "interaction/actions.hpp"
#include "interaction/subscriptions.hpp"

namespace mote::matter {

class Stack {
 public:
  /// From what was saved, or afresh for "". Throws a Failure if that cannot be read.
  Stack(Platform& platform, View saved, Product description);
  Stack(const Stack&) = delete;
  Stack& operator=(const Stack&) = delete;
  ~Stack();

  /// Counts the start, and opens the window if there is no fabric. False if it has none and cannot save its code.
  bool start();

  Product product;
  Store store;
  Node node;
  AwaitPrograms await_programs = [](const std::function<void(bool)>& done) { done(true); };
  // Conversations end with the sessions, and look at the rest as they do.
  std::unique_ptr<Sessions> sessions;
  Commissioning commissioning{node.platform, store, *sessions};
  Handshakes handshakes{node.platform, store, *sessions, commissioning};
  Subscriptions subscriptions{node, *sessions};

 private:
  std::unique_ptr<Conversation> greet(const Session& session, const Message& first);
};

}  // namespace mote::matter
