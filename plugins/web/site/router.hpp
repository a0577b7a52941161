// From a request's path to its handler.
#pragma once

#include <list>

#include "site/guard.hpp"

namespace mote::web {

struct Route {
  std::string path;  // with a * at its end for all that start with the rest
  Access access = Access::action;
  Handler handle{};
  /// Sees the head of an admitted request. It may allow a larger body, or give it a sink and another handler.
  Handler prepare{};
  bool refuses_in_json = false;
  bool is_stream = false;
  /// A program's route wins over this one, unless that function says that the request is meant for it.
  bool (*insists)(const Request&) = nullptr;
};

class Router {
 public:
  explicit Router(Host host) : guard(host) {}

  /// Gives 0 if the path is taken.
  mote_id add(Route route);
  void remove(mote_id route) { routes_.erase(route); }

  /// For a request whose head has come. It responds, or gives the exchange its handler.
  void admit(const Pending& exchange);
  [[nodiscard]] bool leads_to_stream(const Request& request) const;
  /// For a whole request that needs no check.
  void serve(const Pending& exchange);

  Guard guard;

 private:
  /// Or 0.
  [[nodiscard]] mote_id find(const Request& request) const;
  void prepare(const Pending& exchange, mote_id id, bool is_checked);

  mote_id last_id_ = 0;
  std::map<mote_id, Route> routes_;
};

}  // namespace mote::web
