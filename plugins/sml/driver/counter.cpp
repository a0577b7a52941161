#include "driver/counter.hpp"

#include "mote/cpp/failure.hpp"

namespace mote::sml {
namespace {

using namespace std::chrono_literals;

constexpr Duration idle_time = 5s;

std::string fact_of(int number) { return concat("MeterCounter", number); }

}  // namespace

std::uint32_t stored_count(Host host, int number) {
  return static_cast<std::uint32_t>(Facts(host).number(fact_of(number)));
}

void store_count(Host host, int number, std::uint32_t count, bool is_urgent) {
  const mote_device& device = Facts(host).table;
  device.keep_fact(device.self, fact_of(number).c_str(), concat(count).c_str(), is_urgent);
}

Counter::Counter(Host host, const Descriptor& descriptor, std::size_t index, int number, Values& values)
    : host_(host),
      descriptor_(descriptor),
      index_(index),
      number_(number),
      values_(values),
      pins_(*host.find_service<mote_pins>(MOTE_PINS_SERVICE, MOTE_PINS_VERSION)),
      claim_(pins_.claim(
          pins_.self, "sml", descriptor.meters[index].receive_pin,
          (descriptor.meters[index].flags & MeterLine::pulls_up) != 0 ? MOTE_PIN_PULL_UP : MOTE_PIN_INPUT, false)),
      debounce_(-1ms * std::min(descriptor.meters[index].parameter, 0)),
      sampling_(host, [this] { sample(); }),
      idling_(host, [this] {
        give(Pulses::per_minute, 0);
        values_.conclude();
      }) {
  give(Pulses::per_minute, 0);
  reload();
  if (claim_ == 0) return;
  level_ = pins_.read(pins_.self, claim_) != 0;
  const Duration interval = 1ms * descriptor.meters[index].parameter;
  if (interval > 0ms) {
    sampling_.start(host.now() + interval, interval);
    return;
  }
  const auto report = [](void* user, bool level, std::int64_t time) noexcept {
    auto& self = *static_cast<Counter*>(user);
    self.host_.guard([&] { self.take_edge(level, Duration(time)); });
  };
  pins_.watch(pins_.self, claim_, report, this);
}

void Counter::reload() {
  give(Pulses::count, count_ = stored_count(host_, number_));
  values_.conclude();
}

void Counter::sample() {
  const std::int32_t level = pins_.read(pins_.self, claim_);
  level >= 0 ? take_edge(level != 0, host_.now()) : sampling_.stop();
}

/// A contact bounces when it opens too, so a rising edge starts the wait as a falling one does.
void Counter::take_edge(bool level, Duration time) {
  if (std::exchange(level_, level) == level || (last_edge_ && time - *last_edge_ < debounce_)) return;
  last_edge_ = time;
  if (level) return;
  store_count(host_, number_, ++count_, false);
  give(Pulses::count, count_);
  if (const auto before = std::exchange(last_pulse_, time); before && time > *before)
    give(Pulses::per_minute, 60.0s / (time - *before));
  values_.conclude();
  idling_.start(time + idle_time);
}

void Counter::give(Pulses kind, double value) {
  values_.now = host_.now();
  for (std::size_t index = 0; index < values_.size(); ++index) {
    const Metric& metric = descriptor_.metrics[index];
    const auto* wanted = std::get_if<Pulses>(&metric.source);
    if (metric.meter == index_ && wanted != nullptr && *wanted == kind) values_.take_number(index, value);
  }
}

}  // namespace mote::sml
