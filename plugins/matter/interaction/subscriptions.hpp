// Reads, and subscriptions with their reports (Core, 8.4 and 8.5).
#pragma once

#include "interaction/report.hpp"

namespace mote::matter {

class Subscriptions {
 public:
  Subscriptions(Node& node, Sessions& sessions) : node_(node), sessions_(sessions) {}

  /// For an exchange that begins with either request.
  std::unique_ptr<Conversation> converse();
  /// For when the node has changed.
  void wake();
  void end_session(std::uint16_t session);
  [[nodiscard]] std::size_t count() const { return all_.size(); }

 private:
  struct Subscription;
  class Reporting;

  std::shared_ptr<Subscription> subscribe(const Session& session, const Value& request, const Query& query);
  void report(const std::shared_ptr<Subscription>& subscription);

  Node& node_;
  Sessions& sessions_;
  std::list<std::shared_ptr<Subscription>> all_;
};

}  // namespace mote::matter
