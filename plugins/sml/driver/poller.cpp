#include "driver/poller.hpp"

namespace mote::sml {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t most_queued = 64;
constexpr int timeouts_of_a_dead_line = 5;

Duration time_for(std::int64_t bytes, const mote_serial_format& format) {
  constexpr std::int64_t most_bits = 12;
  return format.baud > 0 ? Duration(1s) * bytes * most_bits / format.baud : Duration();
}

}  // namespace

Poller::Poller(Host host, const MeterLine& meter, Reader& reader, Line& line)
    : host_(host),
      meter_(meter),
      reader_(reader),
      line_(line),
      reply_time_(host.duration_setting("reply_time") + time_for(256, meter.format)),
      due_(host.now()),
      timer_(host, [this] { advance(); }) {
  schedule();
}

bool Poller::is_periodic() const { return meter_.period && (meter_.transmit_pin >= 0 || !meter_.host.empty()); }

/// The reply to a program's own request must not pass for that of another.
Poller::Order Poller::order_for(const Request& request) const {
  const auto same = std::ranges::find_if(meter_.requests, [&](const Request& listed) {
    return listed.bytes == request.bytes && listed.is_complete == request.is_complete;
  });
  if (same == meter_.requests.end() && is_periodic() && !meter_.requests.empty()) return {request, std::nullopt};
  return {request, same != meter_.requests.end() ? static_cast<int>(same - meter_.requests.begin()) : 0};
}

bool Poller::send(const Request& request) {
  if (!awaited_ || !is_periodic() || meter_.requests.empty()) return transmit(order_for(request));
  if (queue_.size() == most_queued) return false;
  queue_.push_back(request);
  return true;
}

bool Poller::replace_next(const Request& request) {
  if (!is_periodic()) return send(request);
  replacement_ = request;
  return true;
}

Poller::Order Poller::next_order() {
  if (replacement_) return order_for(*std::exchange(replacement_, std::nullopt));
  if (meter_.requests.empty()) return {};
  const std::size_t number = next_++ % meter_.requests.size();
  return {meter_.requests[number], static_cast<int>(number)};
}

void Poller::advance() {
  if (const auto unanswered = std::exchange(awaited_, std::nullopt)) {
    if (reader_.framer().give_up()) return static_cast<void>(transmit(*unanswered));
    ++timeouts_;
    if (++timeouts_in_a_row_ % timeouts_of_a_dead_line == 0) line_.note_silence();
  }
  if (!queue_.empty()) {
    const Request request = std::move(queue_.front());
    queue_.pop_front();
    transmit(order_for(request));
  } else if (is_periodic() && host_.now() >= due_) {
    due_ = host_.now() + *meter_.period;
    transmit(next_order());
  } else {
    schedule();
  }
}

bool Poller::transmit(Order order) {
  const bool is_sent = !order.request.bytes.empty() && line_.write(reader_.framer().wrap(order.request));
  awaited_.reset();
  if (is_sent) reader_.request = order.number;
  if (!is_sent && !order.request.bytes.empty()) reader_.framer().give_up();
  if (is_sent && reader_.framer().awaits_reply()) awaited_ = std::move(order);
  schedule();
  return is_sent;
}

void Poller::schedule() {
  // Modbus wants 3.5 characters of silence between frames.
  const Duration soonest = host_.now() + time_for(4, meter_.format);
  if (awaited_) return timer_.start(host_.now() + reply_time_, {}, line_.is_real() ? MOTE_REAL_TIME : 0);
  if (!queue_.empty()) return timer_.start(soonest);
  is_periodic() ? timer_.start(std::max(due_, soonest)) : timer_.stop();
}

void Poller::note_input() {
  if (!awaited_ || reader_.framer().awaits_reply()) return;
  awaited_.reset();
  timeouts_in_a_row_ = 0;
  schedule();
}

void Poller::restart() {
  awaited_.reset();
  if (reader_.tally().bytes == 0) due_ = host_.now();
  schedule();
}

}  // namespace mote::sml
