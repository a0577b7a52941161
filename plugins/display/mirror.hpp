// The screen in a browser, at /display and as a panel of the IDE.
#pragma once

#include <deque>

#include "mote/cpp/routes.hpp"
#include "panel.hpp"

namespace mote::display {

class Mirror : public Panel::Observer {
 public:
  Mirror(Host host, Panel& mirrored);
  ~Mirror() override { answer_all(); }

  /// For when services have changed.
  void follow_server();
  void show(const Damage& damage) override;

 private:
  void add_routes();
  void take_request(const mote_web_request& request);
  void take_touch(const mote_web_request& request);
  /// With what has changed since that version.
  void answer(mote_id request, std::uint64_t version) const;
  void answer_all();

  Host host_;
  Routes routes_{host_, [this] { add_routes(); }};
  /// Around what each of the latest versions has changed.
  std::deque<Box> history_;
  /// Added to the versions that pages see, so that one notices a restart.
  std::uint64_t origin_;
  std::map<mote_id, std::uint64_t> waiting_;
  Timer patience_{host_, [this] { answer_all(); }};
};

}  // namespace mote::display
