#pragma once

#include "driver/driver.hpp"
#include "mote/pack.hpp"

namespace mote::sml {

/// A program whose variables can fill the descriptor's placeholders.
class Program final : public SlotState {
 public:
  Program(const Slot& slot, Driver& driver) : driver_(driver), slot_(slot) { driver.programs.push_back(slot); }
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() override {
    std::erase_if(driver_.programs, [this](const Slot& other) { return other.handle() == slot_.handle(); });
    driver_.embed({slot_.handle(), "", "", false});
  }

  void ready() override { driver_.site(); }

 private:
  Driver& driver_;
  Slot slot_;
};

/// As `smlWrite`, but it throws a Failure where that warns. False if the request cannot be sent now.
bool send_request(Driver& driver, std::int32_t number, std::string_view hex);

BuiltinTable meter_builtins();

}  // namespace mote::sml
