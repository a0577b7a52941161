#include "driver/line.hpp"

#include "mote/services/tcp.h"

namespace mote::sml {
namespace {

using namespace std::chrono_literals;

const std::uint8_t* bytes_of(std::string_view text) { return reinterpret_cast<const std::uint8_t*>(text.data()); }

class RealLine : public Line {
 public:
  RealLine(Host runtime, Events handlers) : Line(std::move(handlers)), host(runtime) {}

 protected:
  static void receive(void* user, const std::uint8_t* bytes, std::size_t count) {
    const auto& self = *static_cast<RealLine*>(user);
    self.host.guard([&] { self.events.received({reinterpret_cast<const char*>(bytes), count}); });
  }

  static void restart(void* user) {
    const auto& self = *static_cast<RealLine*>(user);
    self.host.guard(self.events.restarted);
  }

  Host host;
};

class SerialLine final : public RealLine {
 public:
  SerialLine(Host runtime, const MeterLine& meter, bool can_wait, Events handlers)
      : RealLine(runtime, std::move(handlers)),
        serial_(*runtime.find_service<mote_serial>(MOTE_SERIAL_SERVICE, MOTE_SERIAL_VERSION)),
        can_send_(meter.transmit_pin >= 0) {
    constexpr Duration patience = 100ms;
    const mote_serial_request request{sizeof request,
                                      "sml",
                                      meter.receive_pin,
                                      meter.transmit_pin,
                                      meter.format,
                                      static_cast<RealLine*>(this),
                                      receive,
                                      restart,
                                      can_wait ? patience.count() : 0,
                                      meter.driver_pin.has_value(),
                                      meter.driver_level,
                                      meter.driver_pin.value_or(0)};
    port_ = serial_.open(serial_.self, &request);
  }
  SerialLine(const SerialLine&) = delete;
  SerialLine& operator=(const SerialLine&) = delete;
  ~SerialLine() override { serial_.close(serial_.self, port_); }

  bool write(std::string_view bytes) override {
    return port_ != 0 && can_send_ && serial_.write(serial_.self, port_, bytes_of(bytes), bytes.size());
  }

  bool set_format(const mote_serial_format& format) override {
    return port_ != 0 && serial_.set_format(serial_.self, port_, &format);
  }

  [[nodiscard]] std::string problem() const override {
    if (port_ == 0) return "its pins cannot be had, for the reason in the log; correct that, and give Sensor53 r";
    const char* text = serial_.problem(serial_.self, port_);
    return text != nullptr ? text : "";
  }

  [[nodiscard]] bool is_real() const override { return port_ != 0 && serial_.is_real(serial_.self, port_); }

 private:
  const mote_serial& serial_;
  bool can_send_;
  mote_id port_ = 0;
};

class TcpLine final : public RealLine {
 public:
  TcpLine(Host runtime, const MeterLine& meter, Events handlers)
      : RealLine(runtime, std::move(handlers)), meter_(meter), retry_(runtime, [this] { connect(); }) {
    retry_.start(host.now());
  }
  TcpLine(const TcpLine&) = delete;
  TcpLine& operator=(const TcpLine&) = delete;
  ~TcpLine() override { close(); }

  bool write(std::string_view bytes) override {
    return is_open_ && tcp_->send(tcp_->self, connection_, bytes_of(bytes), bytes.size());
  }
  [[nodiscard]] std::string problem() const override { return problem_; }
  [[nodiscard]] bool is_real() const override { return !host.is_sealed(); }

  /// A server that has lost its power does not hang up.
  void note_silence() override {
    close();
    retry_.start(host.now());
  }

  void services_changed() override {
    if (tcp_ == nullptr || tcp_ == host.find_service<mote_tcp>(MOTE_TCP_SERVICE, MOTE_TCP_VERSION)) return;
    tcp_ = nullptr;
    lose("the pack net has gone");
  }

 private:
  static TcpLine& of(void* user) { return *static_cast<TcpLine*>(static_cast<RealLine*>(user)); }

  void connect() {
    tcp_ = host.load_service<mote_tcp>(MOTE_TCP_SERVICE, MOTE_TCP_VERSION);
    if (tcp_ == nullptr) return lose("a meter on TCP needs the pack net; add that under 'packs'");
    const auto opened = [](void* user) {
      TcpLine& self = of(user);
      self.is_open_ = true;
      self.problem_.clear();
      restart(user);
    };
    const mote_tcp_request request{sizeof request,
                                   meter_.host.c_str(),
                                   static_cast<std::uint16_t>(meter_.parameter),
                                   static_cast<RealLine*>(this),
                                   opened,
                                   [](void* user, const std::uint8_t* bytes, std::size_t count) {
                                     of(user).pause_ = {};
                                     receive(user, bytes, count);
                                   },
                                   [](void* user, const char* reason) { of(user).lose(reason); }};
    connection_ = tcp_->connect(tcp_->self, &request);
  }

  void close() {
    if (tcp_ != nullptr) tcp_->close(tcp_->self, connection_);
    is_open_ = false;
  }

  void lose(const std::string& reason) {
    constexpr Duration longest_pause = 30s;
    // That is no problem yet, for some servers hang up after each reply.
    if (!std::exchange(is_open_, false)) problem_ = reason;
    pause_ = std::clamp<Duration>(2 * pause_, 250ms, longest_pause);
    retry_.start(host.now() + pause_);
  }

  const MeterLine& meter_;
  const mote_tcp* tcp_ = nullptr;
  mote_id connection_ = 0;
  bool is_open_ = false;
  Duration pause_{};
  std::string problem_;
  Timer retry_;
};

}  // namespace

std::unique_ptr<Line> serial_line(Host host, const MeterLine& meter, bool can_wait, Line::Events events) {
  return std::make_unique<SerialLine>(host, meter, can_wait, std::move(events));
}

std::unique_ptr<Line> tcp_line(Host host, const MeterLine& meter, Line::Events events) {
  return std::make_unique<TcpLine>(host, meter, std::move(events));
}

}  // namespace mote::sml
