#include "driver/site.hpp"

namespace mote::sml {
namespace {

constexpr Duration examination_period = std::chrono::seconds(5);

}  // namespace

Site::Site(Host host, Descriptor read, SimulatedMeters& simulated, const InputAction& on_input,
           std::function<void(std::size_t)> on_urgent)
    : descriptor(std::move(read)), host_(host), simulated_(simulated), examination_(host, [this] { examine(); }) {
  for (std::size_t index = 0; index < descriptor.meters.size(); ++index) {
    const MeterLine& spec = descriptor.meters[index];
    if (spec.protocol == Protocol::none || !spec.problem.empty()) continue;
    if (spec.protocol == Protocol::counter) {
      counters.try_emplace(spec.number, host, descriptor, index, static_cast<int>(counters.size()) + 1, values);
    } else {
      connect(meters.emplace_back(host, descriptor, index, values, on_input));
    }
  }
  values.on_urgent = std::move(on_urgent);
  start_rates();
  if (meters.empty() && counters.empty()) return;
  examination_.start(host.now() + examination_period, examination_period);
  lifeline_.emplace(host);
}

Meter* Site::find(int number) {
  const auto meter = std::ranges::find(meters, number, [](const Meter& item) { return item.spec.number; });
  return meter != meters.end() ? &*meter : nullptr;
}

void Site::connect(Meter& meter) {
  meter.connect([&](bool can_wait, Line::Events events) {
    if (const auto found = simulated_.find(meter.spec.number); found != simulated_.end())
      return simulated_line(host_, meter.spec, found->second, std::move(events));
    if (!meter.spec.host.empty()) return tcp_line(host_, meter.spec, std::move(events));
    // Descriptors name one TX pin for several meters. A port is known by its RX pin, so that will do.
    MeterLine own = meter.spec;
    const auto has_it = [&](const MeterLine& other) {
      return other.receive_pin == own.transmit_pin ||
             (other.number < own.number && other.transmit_pin == own.transmit_pin);
    };
    if (own.transmit_pin >= 0 && std::ranges::any_of(descriptor.meters, has_it)) own.transmit_pin = own.receive_pin;
    return serial_line(host_, own, can_wait, std::move(events));
  });
}

void Site::start_rates() {
  for (std::size_t index = 0; index < values.size(); ++index) {
    const auto* rate = std::get_if<Rate>(&descriptor.metrics[index].source);
    if (rate == nullptr || !rate->value) continue;
    const auto update = [this, index] {
      values.now = host_.now();
      values.update_rate(index);
      values.conclude();
    };
    rates_.emplace_back(host_, update).start(host_.now() + rate->interval, rate->interval);
  }
}

void Site::examine() {
  for (Meter& meter : meters) meter.examine();
  if (const Duration age = host_.duration_setting("max_age"); age.count() > 0) values.expire(host_.now() - age);
}

std::string Site::describe() const {
  std::string list;
  for (const MeterLine& spec : descriptor.meters) {
    if (spec.number == 0) continue;
    JsonObject members;
    members.add_number("Meter", spec.number).add_text("Name", spec.prefix);
    const auto meter = std::ranges::find(meters, &spec, [](const Meter& item) { return &item.spec; });
    if (meter != meters.end()) {
      members.add_members(meter->describe().members());
    } else if (counters.contains(spec.number)) {
      members.add_text("State", counters.at(spec.number).has_pin() ? "ok" : "no port");
    } else {
      members.add_text("State", "idle").add_text("Advice", spec.problem);
    }
    list += concat(list.empty() ? "" : ",", members.text());
  }
  return '[' + list + ']';
}

}  // namespace mote::sml
