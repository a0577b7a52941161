#include "serial/paced_link.hpp"

namespace mote::gpio {
namespace {

/// A listener gets bytes in bursts, as from a UART's queue.
constexpr std::size_t burst = 16;

}  // namespace

PacedLink::PacedLink(Host host, std::size_t capacity, const mote_serial_format& format)
    : Link(capacity), host_(host), format_(format), timer_(host, [this] { push(); }) {}

void PacedLink::set_format(const mote_serial_format& format) {
  refresh();
  restart();
  format_ = format;
}

void PacedLink::feed(std::string_view bytes) {
  refresh();
  if (arrived_ == wire_.size()) {
    wire_.clear();
    arrived_ = 0;
    restart();
  }
  wire_ += bytes;
  timer_.start(host_.now());
}

std::string PacedLink::close() {
  // What a listener has not got yet is still to come.
  if (!listener) refresh();
  timer_.stop();
  return wire_.substr(arrived_);
}

void PacedLink::restart() {
  first_ = arrived_;
  start_ = host_.now();
}

void PacedLink::refresh() {
  if (arrived_ == wire_.size()) return;
  const double bits = static_cast<double>((host_.now() - start_).count()) * format_.baud / 1e6;
  const double due = static_cast<double>(first_) + bits / static_cast<double>(bits_per_byte(format_));
  const std::size_t count = static_cast<std::size_t>(std::min(due, static_cast<double>(wire_.size()))) - arrived_;
  const std::size_t taken = listener ? count : std::min(count, room());
  arrived_ += taken;
  if (taken < count) restart();
  receive(std::string_view(wire_).substr(arrived_ - taken, taken));
}

void PacedLink::push() {
  if (!listener) return;
  refresh();
  const std::size_t next = std::min(arrived_ + burst, wire_.size());
  if (next > arrived_) timer_.start(std::max(start_ + time_to_send(next - first_, format_), host_.now() + Duration(1)));
}

}  // namespace mote::gpio
