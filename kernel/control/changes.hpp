// Changes to a running runtime: all of one takes effect, or none of it.
#pragma once

#include <list>
#include <set>

#include "kernel/runtime/runtime.hpp"

namespace mote {

struct SlotPlan {
  std::optional<SlotDefinition> definition;  // none to remove the slot
  SharedImage image{};                       // to start
  bool forgets = false;                      // its variables, faults and restarts
};

struct Change {
  std::shared_ptr<const Setup> setup{};
  /// With each, every loaded pack that requires it.
  std::set<std::string> packs_to_close{};
  std::vector<std::string> packs_to_open{};
  /// Each of these is stopped first. So is any other that uses a pack to close, and it is then started again as it was.
  std::map<SlotNumber, SlotPlan> slots{};
  /// These change without a stop.
  std::map<SlotNumber, SlotDefinition> definitions{};
};

/// Carries out changes one after another, since stopping a slot takes time.
class Changes {
 public:
  /// `problem` is empty if the change was made.
  using Done = std::function<void(const std::string& problem)>;

  explicit Changes(Runtime& runtime) : runtime_(runtime) {}

  /// `plan` is called when it is this change's turn. It may throw an Error.
  void request(std::function<Change()> plan, Done done);

 private:
  struct Request {
    std::function<Change()> plan;
    Done done;
  };

  void begin();
  /// False if there was none.
  bool add_users();
  void stop_slots();
  void commit();
  void apply(const Change& change);
  void undo(const std::set<std::string>& kept, std::vector<ClosedPack> closed);
  void finish(const std::string& problem);

  Runtime& runtime_;
  std::list<Request> requests_;  // the first is under way
  Change change_;
  Change way_back_;
};

}  // namespace mote
