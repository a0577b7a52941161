#include "sim/simulation.hpp"

namespace mote::gpio {
namespace {

class TimerPacer final : public Pacer {
 public:
  TimerPacer(Host host, Duration first, Action action)
      : host_(host), action_(std::move(action)), due_(host.now() + first), timer_(host, [this] { tick(); }) {
    timer_.start(due_);
  }

 private:
  void tick() {
    due_ = std::max(due_ + action_(), host_.now());
    timer_.start(due_);
  }

  Host host_;
  Action action_;
  Duration due_;
  Timer timer_;
};

}  // namespace

Simulation::Simulation(Host host, const Observers& observers) : nets(host, observers), host_(host) {}

void Simulation::add_parts() {
  parts = make_parts(host_);
  for (const Part& part : parts) {
    if (part.bus != MOTE_BUS_SPI || !part.pin) continue;
    nets.attach(*part.pin, [&part](bool level) {
      if (part.chip() != nullptr) level ? part.chip()->end() : static_cast<void>(part.chip()->begin(false));
    });
  }
}

std::shared_ptr<SpiBus> Simulation::bit_banged_spi(SpiLines lines) {
  return std::make_shared<SimulatedSpi>(parts, nets, std::move(lines));
}

std::unique_ptr<Pacer> Simulation::pace(Duration first, Pacer::Action action) {
  return std::make_unique<TimerPacer>(host_, first, std::move(action));
}

Part& Simulation::part(std::string_view name) {
  std::string names;
  for (Part& known : parts) {
    if (known.name == name) return known;
    names += concat(names.empty() ? "" : ", ", known.name);
  }
  fail("there is no device '", name, "'; ", names.empty() ? "add it under gpio.devices" : "the board has " + names);
}

}  // namespace mote::gpio
