// The line to a simulated meter. A frame arrives whole, so that a month takes seconds.
#include "protocols/checksums.hpp"
#include "sim/simulated_meter.hpp"

namespace mote::sml {
namespace {

constexpr Duration answering_time = std::chrono::milliseconds(20);
constexpr std::size_t mbap_size = 6;

class SimulatedLine final : public Line {
 public:
  SimulatedLine(Host host, const MeterLine& spec, SimulatedMeter& meter, Events handlers)
      : Line(std::move(handlers)), host_(host), spec_(spec), meter_(meter), timer_(host, [this] { send(); }) {
    if (is_possible() && spec.protocol != Protocol::modbus) timer_.start(host.now() + answering_time);
    if (!is_possible()) host.log(MOTE_LOG_WARNING, concat("meter ", spec.number, ": ", problem()));
  }

  [[nodiscard]] std::string problem() const override {
    return is_possible() ? "" : "only the types s, o, m and M can be simulated; give another its bytes with `serial`";
  }

  bool set_format(const mote_serial_format& format) override { return format.baud > 0; }

  bool write(std::string_view bytes) override {
    const bool is_tcp = !spec_.host.empty();
    if (spec_.protocol != Protocol::modbus || bytes.size() < (is_tcp ? mbap_size : 2) + 2) return true;
    reply_ = meter_.modbus_reply(is_tcp ? bytes.substr(mbap_size) : bytes.substr(0, bytes.size() - 2));
    reply_ = is_tcp ? concat(bytes.substr(0, 2), big_endian_bytes(reply_.size(), 4), reply_)
                    : reply_ + low_byte_first(crc_modbus(reply_));
    timer_.start(host_.now() + answering_time);
    return true;
  }

 private:
  [[nodiscard]] bool is_possible() const {
    return spec_.protocol == Protocol::sml || spec_.protocol == Protocol::modbus ||
           (spec_.protocol == Protocol::text && !spec_.is_encrypted());
  }

  void send() {
    if (spec_.protocol != Protocol::modbus) timer_.start(host_.now() + meter_.period);
    meter_.advance(host_.now());
    if (meter_.is_silent) return;
    events.received(spec_.protocol == Protocol::sml    ? meter_.sml_frame()
                    : spec_.protocol == Protocol::text ? meter_.text_telegram()
                                                       : reply_);
  }

  Host host_;
  const MeterLine& spec_;
  SimulatedMeter& meter_;
  std::string reply_;
  Timer timer_;
};

}  // namespace

std::unique_ptr<Line> simulated_line(Host host, const MeterLine& spec, SimulatedMeter& meter, Line::Events events) {
  return std::make_unique<SimulatedLine>(host, spec, meter, std::move(events));
}

}  // namespace mote::sml
