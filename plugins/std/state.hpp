// What the pack keeps between calls.
#pragma once

#include <array>
#include <map>
#include <variant>

#include "mote/cpp/host.hpp"
#include "schedule.hpp"

namespace mote::standard {

/// The SplitMix64 generator: quick and well spread, but not for keys.
class RandomNumbers {
 public:
  explicit RandomNumbers(Host host);
  std::uint64_t next();

 private:
  std::uint64_t state_ = 0;
};

using SharedValue = std::variant<std::int32_t, float, std::string>;

/// What all slots of a runtime have in common.
struct Common : PackState {
  explicit Common(Host host);

  RandomNumbers random;
  std::map<std::string, SharedValue, std::less<>> shares;
  std::size_t most_shares;
  std::size_t longest_shared_text;
  Duration loop_period;
};

struct Program : SlotState {
  Program(const Slot& slot, const Common& common) : schedule(slot, common.loop_period) {}
  void ready() override { schedule.start(); }

  Schedule schedule;
  /// When each countdown timer expires, on the clock of `millis`. A stopped one has expired long ago.
  std::array<std::chrono::milliseconds, 4> deadlines{};
};

/// One of the services that the runtime itself offers.
template <class Table>
const Table& runtime_service(Host host, const char* name, std::uint32_t version) {
  const auto* table = host.find_service<Table>(name, version);
  if (table == nullptr) throw Fault(std::string("this runtime lacks the service ") + name);
  return *table;
}

}  // namespace mote::standard
