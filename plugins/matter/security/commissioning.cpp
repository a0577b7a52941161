#include "security/commissioning.hpp"

namespace mote::matter {

void Commissioning::open(Window opened, Duration time) {
  window = std::move(opened);
  window_end_.start(time);
  on_change();
}

void Commissioning::close() {
  window_end_.stop();
  if (std::exchange(window, std::nullopt)) on_change();
}

void Commissioning::count_failure() {
  constexpr int most_failures = 20;
  if (!window || ++window->failures < most_failures) return;
  platform_.log(concat("commissioning has failed ", most_failures, " times, perhaps for a wrong code"));
  close();
}

void Commissioning::arm(FabricIndex fabric, Duration time, std::uint16_t session) {
  if (!fail_safe) fail_safe = FailSafe{fabric, platform_.now() + longest_fail_safe, session};
  fail_safe_end_.start(std::min(time, fail_safe->latest_end - platform_.now()));
}

void Commissioning::disarm() {
  fail_safe.reset();
  fail_safe_end_.stop();
  sessions_.expire([](const Session& session) { return session.subject.proof == Subject::Proof::passcode; });
  on_disarm();
  on_change();
}

void Commissioning::expire() {
  if (!fail_safe) return;
  if (Fabric* fabric = store_.find(fail_safe->fabric); fabric != nullptr && fail_safe->has_certificate) {
    platform_.log("commissioning was not completed, and is undone");
    sessions_.expire([fabric](const Session& session) { return session.subject.fabric == fabric->index; });
    if (auto replaced = std::exchange(fabric->replaced, std::nullopt)) fabric->credentials = *std::move(replaced);
    if (fabric->is_pending) store_.fabrics.erase(fail_safe->fabric);
  }
  disarm();
}

bool Commissioning::complete() {
  Fabric* fabric = fail_safe ? store_.find(fail_safe->fabric) : nullptr;
  if (fabric == nullptr) return false;
  const bool was_pending = std::exchange(fabric->is_pending, false);
  auto replaced = std::exchange(fabric->replaced, std::nullopt);
  store_.touch();
  if (!store_.flush()) {
    fabric->is_pending = was_pending;
    fabric->replaced = std::move(replaced);
    return false;
  }
  if (was_pending)
    platform_.log(concat("commissioned into fabric ", fabric->index, ", by the vendor 0x", hex_of(fabric->vendor, 2)));
  close();
  disarm();
  return true;
}

void Commissioning::remove_fabric(FabricIndex index) {
  if (fail_safe && fail_safe->fabric == index) expire();
  if (window && window->opener == index) window->opener = 0;
  sessions_.expire([index](const Session& session) { return session.subject.fabric == index; });
  if (store_.fabrics.erase(index) > 0) platform_.log(concat("fabric ", index, " is removed"));
  store_.touch();
  store_.fabrics.empty() && !window ? open(own_window(), window_time) : on_change();
}

}  // namespace mote::matter
