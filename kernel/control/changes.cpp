#include "kernel/control/changes.hpp"

#include "kernel/base/error.hpp"

namespace mote {
namespace {

SlotPlan as_it_is(const SlotEntry* entry) {
  if (entry == nullptr) return {};
  return {entry->definition, entry->is_active() ? entry->image() : nullptr};
}

void carry_out(SlotTable& slots, SlotNumber number, const SlotPlan& plan) {
  if (!plan.definition || plan.forgets) slots.remove(number);
  if (plan.definition) slots.define(number, *plan.definition);
  if (plan.image) slots.start(number, *plan.definition, plan.image);
}

/// Each before those that it requires.
template <class Predicate>
std::vector<ClosedPack> close_packs(Packs& packs, Predicate is_to_close) {
  std::vector<std::string> names;
  for (const LoadedPack& pack : packs.loaded()) {
    if (is_to_close(pack.name())) names.insert(names.begin(), pack.name());
  }
  std::vector<ClosedPack> closed;
  closed.reserve(names.size());
  for (const std::string& name : names) closed.push_back(packs.close(name));
  return closed;
}

}  // namespace

void Changes::request(std::function<Change()> plan, Done done) {
  requests_.push_back({std::move(plan), std::move(done)});
  if (requests_.size() == 1) runtime_.defer({}, [this] { begin(); });
}

void Changes::begin() {
  try {
    change_ = requests_.front().plan();
  } catch (const Error& error) {
    return finish(error.what());
  }
  for (const auto& [number, plan] : change_.slots) way_back_.slots[number] = as_it_is(runtime_.slots().find(number));
  add_users();
  stop_slots();
}

bool Changes::add_users() {
  bool has_added = false;
  for (const auto& [number, entry] : runtime_.slots().entries()) {
    const auto is_used = [&slot = entry.slot](const std::string& pack) { return slot->uses(pack); };
    if (!entry.is_running() || std::ranges::none_of(change_.packs_to_close, is_used)) continue;
    if (!change_.slots.contains(number)) change_.slots[number] = way_back_.slots[number] = as_it_is(&entry);
    has_added = true;
  }
  return has_added;
}

void Changes::stop_slots() {
  std::vector<SlotNumber> numbers;
  for (const auto& [number, plan] : change_.slots) numbers.push_back(number);
  // Another slot may restart while these stop.
  runtime_.slots().stop(std::move(numbers), [this] { add_users() ? stop_slots() : commit(); });
}

void Changes::commit() {
  if (runtime_.is_stopping()) return finish("mote: error: the runtime is stopping");
  if (change_.setup) way_back_.setup = runtime_.shared_setup();
  std::vector<ClosedPack> closed =
      close_packs(runtime_.packs(), [&](const std::string& name) { return change_.packs_to_close.contains(name); });
  std::set<std::string> kept;
  for (const LoadedPack& pack : runtime_.packs().loaded()) kept.insert(pack.name());
  std::string problem;
  try {
    if (change_.setup) runtime_.replace_setup(change_.setup);
    apply(change_);
  } catch (const Error& error) {
    problem = error.what();
    undo(kept, std::move(closed));
  }
  finish(problem);
}

void Changes::apply(const Change& change) {
  SlotTable& slots = runtime_.slots();
  for (const std::string& name : change.packs_to_open)
    runtime_.packs().require({runtime_.setup().catalogue.find(name)});
  for (const auto& [number, plan] : change.slots) carry_out(slots, number, plan);
  for (const auto& [number, definition] : change.definitions) slots.define(number, definition);
}

/// The slots that the change has started have not run yet, so they can simply be dropped.
void Changes::undo(const std::set<std::string>& kept, std::vector<ClosedPack> closed) {
  const auto attempt = [&](const auto& step) {
    try {
      step();
    } catch (const Error& error) {
      runtime_.console().message(error.what());
    }
  };
  for (const auto& [number, plan] : change_.slots) {
    const SlotEntry* entry = runtime_.slots().find(number);
    if (entry != nullptr && entry->is_running()) runtime_.slots().remove(number);
  }
  close_packs(runtime_.packs(), [&](const std::string& name) { return !kept.contains(name); });
  if (way_back_.setup) attempt([&] { runtime_.replace_setup(way_back_.setup); });
  for (; !closed.empty(); closed.pop_back()) attempt([&] { runtime_.packs().open(std::move(closed.back())); });
  for (const auto& slot : way_back_.slots) attempt([&] { carry_out(runtime_.slots(), slot.first, slot.second); });
}

void Changes::finish(const std::string& problem) {
  change_ = {};
  way_back_ = {};
  const Done done = std::move(requests_.front().done);
  requests_.pop_front();
  if (!requests_.empty()) runtime_.defer({}, [this] { begin(); });
  done(problem);
}

}  // namespace mote
