// All that a pack written in C++ includes. A whole pack:
//
//   std::int32_t twice(std::int32_t value) { return value * 2; }
//   constexpr auto builtins = std::array{mote::function<twice>("twice", "value", "Double a number.")};
//
//   const mote_pack* mote_describe_pack() {
//     static const mote::Pack<> pack({.name = "example", .version = "1.0"}, {builtins});
//     return pack.description();
//   }
#pragma once

#include <initializer_list>
#include <iterator>
#include <vector>

#include "mote/cpp/builtins.hpp"
#include "mote/pack.h"

namespace mote {

/// Part of a pack's builtins. A large pack has one table in each source file.
using BuiltinTable = std::span<const mote_builtin>;

constexpr mote_setting setting(const char* key, mote_setting_type type, const char* fallback, const char* doc,
                               std::int64_t minimum = 0, std::int64_t maximum = 0) {
  return {sizeof(mote_setting), type, key, fallback, doc, nullptr, minimum, maximum};
}

constexpr mote_setting choice(const char* key, const char* choices, const char* fallback, const char* doc) {
  return {sizeof(mote_setting), MOTE_SETTING_TEXT, key, fallback, doc, choices, 0, 0};
}

struct PackIdentity {
  const char* name = "";
  const char* version = "";
  const char* required_packs = nullptr;
  std::uint32_t flags = 0;
};

/// Builds a pack's description. The life cycle is that of the two state classes, whose constructors may throw.
template <std::derived_from<PackState> State = PackState, std::derived_from<SlotState> PerSlot = SlotState>
class Pack {
 public:
  Pack(PackIdentity identity, std::initializer_list<BuiltinTable> tables, std::span<const mote_setting> settings = {}) {
    for (const BuiltinTable table : tables) std::copy(table.begin(), table.end(), std::back_inserter(builtins_));
    description_ = {
        .size = sizeof(mote_pack),
        .abi_version = MOTE_ABI_VERSION,
        .name = identity.name,
        .version = identity.version,
        .required_packs = identity.required_packs,
        .builtins = builtins_.data(),
        .settings = settings.data(),
        .builtin_count = static_cast<std::uint32_t>(builtins_.size()),
        .setting_count = static_cast<std::uint32_t>(settings.size()),
        .flags = identity.flags,
        .load = &load,
        .unload = [](void* pack) { delete &loaded(pack); },
        .start_slot = &start_slot,
        .slot_ready = [](void* pack, void* slot) { loaded(pack).host.guard([&] { per_slot(slot).ready(); }); },
        .stop_slot = [](void* /*pack*/, void* slot) { delete &per_slot(slot); },
        .global_written = &global_written,
        .services_changed = [](void* pack) { loaded(pack).host.guard([&] { state(pack).services_changed(); }); },
        .load_providers = [](void* pack) { return loaded(pack).host.guard([&] { state(pack).load_providers(); }); },
    };
  }

  [[nodiscard]] const mote_pack* description() const { return &description_; }

 private:
  struct Loaded final : State {
    explicit Loaded(Host table) : State(table), host(table) {}
    Host host;
  };

  static PackState& state(void* pack) { return *static_cast<PackState*>(pack); }
  static Loaded& loaded(void* pack) { return static_cast<Loaded&>(state(pack)); }
  static SlotState& per_slot(void* slot) { return *static_cast<SlotState*>(slot); }

  static bool load(const mote_host* host, void** pack) {
    return Host(host).guard([&] { *pack = static_cast<PackState*>(new Loaded(Host(host))); });
  }

  static bool start_slot(void* pack, mote_slot* handle, void** slot) {
    const Host host = loaded(pack).host;
    return host.guard([&] { *slot = static_cast<SlotState*>(new PerSlot(Slot(host, handle), loaded(pack))); });
  }

  static void global_written(void* pack, void* slot, std::int32_t global) {
    loaded(pack).host.guard([&] { per_slot(slot).global_written(global); });
  }

  std::vector<mote_builtin> builtins_;
  mote_pack description_{};
};

}  // namespace mote
