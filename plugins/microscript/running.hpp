// What the pack keeps for one runtime, and for one script.
#pragma once

#include "board.hpp"
#include "mote/cpp/device.hpp"
#include "outbox.hpp"
#include "page.hpp"
#include "regulators.hpp"
#include "schedule.hpp"

namespace mote::microscript {

struct Controller : PackState {
  explicit Controller(Host table) : host(table) {}

  void load_providers() override { board.connect(); }
  void services_changed() override {
    board.follow_services();
    telegram.follow_services();
  }

  Host host;
  Facts facts{host};
  Board board{host};
  Telegram telegram{host};
};

struct Running : SlotState {
  Running(const Slot& handle, Controller& shared) : slot(handle), controller(shared) {}
  ~Running() override {
    slot.host().guard([&] { controller.board.release(slot.handle()); });
  }

  void ready() override { schedule.open(); }

  Slot slot;
  Controller& controller;
  Schedule schedule{slot};
  Outbox outbox{slot};
  Page page{slot.name()};
  std::vector<Regulators> regulators;  // by the numbers that the compiler has given their ids
  /// The input whose value in SENSOR the script is fetching.
  Channel* awaited = nullptr;
  /// What it has subscribed to.
  std::string key_topic;
  std::string attribute_filter;
  std::string uplink_filter;
};

}  // namespace mote::microscript
