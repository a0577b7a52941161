#include "board/board.hpp"

#include "linux/backend.hpp"
#include "notation.hpp"
#include "sim/simulation.hpp"

namespace mote::gpio {
namespace {

bool simulates(Host host) { return host.is_sealed() || host.setting("backend") == "sim"; }

}  // namespace

Board::Board(Host table)
    : host(table),
      backend(simulates(host) ? std::make_unique<Simulation>(host, observers) : make_linux_backend(host)),
      simulation(simulates(host) ? static_cast<Simulation*>(backend.get()) : nullptr),
      pwm_range(static_cast<int>(host.integer_setting("pwm_range"))),
      pins(host, *backend),
      ports(host, pins, simulation != nullptr ? &simulation->nets : nullptr),
      lights(host, *backend, pins, ports) {}

Simulation& Board::simulated() const {
  if (simulation == nullptr) fail("this needs the simulated board, and gpio.backend is linux");
  return *simulation;
}

void Board::claim_address(const Owner& owner, int bus, int address) {
  check_i2c(bus, address);
  const Owner* holder = i2c_claims.try_emplace({bus, address}, &owner).first->second;
  if (holder != &owner)
    fail("the address 0x", hex_number(address, 2), " on I2C bus ", bus, " is claimed by ", holder->name);
}

void Board::release_all(const Owner& owner) {
  lights.release_all(owner);
  pins.release_all(owner);
  std::erase_if(i2c_claims, [&](const auto& claim) { return claim.second == &owner; });
}

}  // namespace mote::gpio
