#include "cli/scenarios/vocabulary.hpp"

#include "kernel/base/error.hpp"

namespace mote::cli {
namespace {

/// `words` are those that need no pack, and `what` is what they all are.
const mote_step_kind& find_kind(Runtime& runtime, const Node& node, std::string_view prefix, std::string_view what,
                                std::vector<std::string> words) {
  const std::string service = concat(prefix, node.key);
  if (const void* kind = runtime.packs().load_service(service, MOTE_SCENARIO_VERSION))
    return *static_cast<const mote_step_kind*>(kind);
  for (const CataloguedPack& pack : runtime.setup().catalogue.packs()) {
    for (const std::string& offered : pack.index.services) {
      if (offered == service && !pack.is_enabled)
        fail(Failure::setup, node.key_place, "'", node.key, "' needs the pack '", pack.index.name,
             "', which the manifest leaves out");
      if (offered.starts_with(prefix) && offered != service) words.push_back(offered.substr(prefix.size()));
    }
  }
  NearestName nearest(node.key);
  for (const std::string& word : words) nearest.consider(word);
  fail(Failure::setup, node.key_place, "'", node.key, "' is no ", what,
       nearest.best().empty() ? concat("; there are ", join(words, ", ")) : nearest.hint());
}

}  // namespace

const mote_step_kind& find_stimulus(Runtime& runtime, const Node& node) {
  if (node.key == "command" || node.key == "restart")
    fail(Failure::setup, node.key_place, "'", node.key, "' needs a running program, so it belongs in a step");
  return find_kind(runtime, node, MOTE_STIMULUS_PREFIX, "key of a step",
                   {"at", "after", "expect", "within", "never", "for", "command", "restart"});
}

const mote_step_kind& find_expectation(Runtime& runtime, const Observations& observations, const Node& node) {
  if (const mote_step_kind* own = observations.find(node.key)) return *own;
  if (node.key == "within" || node.key == "for")
    fail(Failure::setup, node.key_place, "'", node.key, "' belongs to the step, beside 'expect' or 'never'");
  return find_kind(runtime, node, MOTE_EXPECTATION_PREFIX, "expectation", observations.words());
}

}  // namespace mote::cli
