#include "serial/ports.hpp"

#include "linux/system.hpp"
#include "mote/cpp/worker.hpp"
#include "notation.hpp"
#include "serial/paced_link.hpp"
#include "serial/stream_link.hpp"
#include "serial/tcp.hpp"
#include "serial/terminal.hpp"
#include "settings.hpp"
#include "sim/nets.hpp"

namespace mote::gpio {
namespace {

constexpr std::string_view pty_scheme = "pty://";
constexpr std::size_t recent_size = 1024;

void check_target(const std::string& target) {
  if (target.starts_with(TcpAddress::scheme)) {
    const TcpAddress checked(target);
  } else if (!target.starts_with('/') && !target.starts_with(pty_scheme)) {
    fail("'", target, "' is no path, and starts with neither tcp:// nor pty://");
  }
}

}  // namespace

Port::Port(Ports& ports, const Owner& owner, int receive_pin, int transmit_pin)
    : ports_(ports),
      owner_(owner),
      receive_pin_(receive_pin),
      transmit_pin_(transmit_pin),
      key_(receive_pin < 0 || (!ports.targets_.contains(receive_pin) && ports.targets_.contains(transmit_pin))
               ? transmit_pin
               : receive_pin) {
  ports_.open_.push_back(this);
}

Port::~Port() {
  std::erase(ports_.open_, this);
  if (link_) ports_.traffic_[key_].waiting = link_->close();
  for (const int pin : {receive_pin_, transmit_pin_}) {
    if (pin >= 0) ports_.pins_.unreserve(owner_, pin);
  }
}

void Port::write(std::string_view bytes) {
  if (transmit_pin_ < 0) fail("the serial port on pin ", receive_pin_, " was opened without a TX pin");
  if (!link_->problem().empty()) fail("the bytes are dropped, for the serial port of pin ", key_, " is not there");
  link_->write(bytes);
  ports_.note_output(*this, bytes);
}

Ports::Ports(Host host, Pins& pins, const Nets* nets)
    : host_(host),
      pins_(pins),
      nets_(nets),
      capacity_(host.integer_setting("serial_buffer")),
      targets_(settings_by_pin(host, "serial")) {
  for (const auto& target : targets_)
    checked_setting(concat("serial.", target.first), [&] { check_target(target.second); });
  for (const auto& [pin, text] : settings_by_pin(host, "rs485")) {
    const bool is_low = text.ends_with("-low");
    const std::string signal = is_low ? text.substr(0, text.rfind('-')) : text;
    const auto number = parse_integer(signal);
    if (signal != "rts" && number.value_or(pin_count) >= pin_count)
      throw BadSetting(concat("rs485.", pin),
                       concat("must be rts or a pin, perhaps with -low after it, not '", text, "'"));
    rs485_[pin] = {number, !is_low};
  }
  if (host.is_sealed()) std::erase_if(targets_, [](const auto& target) { return !is_regular_file(target.second); });
}

Ports::~Ports() = default;

std::unique_ptr<Port> Ports::open(const Owner& owner, int receive_pin, int transmit_pin,
                                  const mote_serial_format& format, std::function<void(std::string_view)> listener,
                                  std::optional<Rs485> driver) {
  if (receive_pin == -1 && transmit_pin == -1) fail("a serial port needs an RX pin or a TX pin");
  if (!is_valid(format)) fail("a serial port cannot run at ", format.baud, " baud in that format");
  for (const int pin : {receive_pin, transmit_pin}) {
    if (pin == -1) continue;
    pins_.check_free_for(owner, pin);
    if (std::ranges::any_of(open_, [&](const Port* other) { return other->uses(pin); }))
      fail("pin ", pin, " belongs to an open serial port already");
  }

  auto port = std::make_unique<Port>(*this, owner, receive_pin, transmit_pin);
  port->driver_ = rs485_.contains(port->key_) ? rs485_[port->key_] : driver;
  port->link_ = connect(*port, format);
  port->link_->listener = std::move(listener);
  for (const int pin : {receive_pin, transmit_pin}) {
    if (pin == -1) continue;
    pins_.reserve(owner, pin);
    port->link_->feed(std::exchange(traffic_[pin].waiting, {}));
  }
  return port;
}

std::shared_ptr<Link> Ports::connect(const Port& port, const mote_serial_format& format) {
  const auto target = targets_.find(port.key_);
  if (target == targets_.end()) {
    if (nets_ == nullptr) fail("pin ", port.key_, " has no serial port; give gpio.serial.", port.key_, " a device");
  } else if (!is_regular_file(target->second)) {
    auto link = std::make_shared<StreamLink>(host_, capacity_, describe_stream(port, target->second), format);
    link->open();
    return link;
  } else if (Traffic& traffic = traffic_[port.key_]; !traffic.has_played_file) {
    traffic.waiting += read_file(target->second, "correct gpio.serial");
    traffic.has_played_file = true;
  }
  return std::make_shared<PacedLink>(host_, capacity_, format);
}

Stream Ports::describe_stream(const Port& port, const std::string& target) {
  std::unique_ptr<Worker>& worker = workers_[target];
  if (!worker) worker = std::make_unique<Worker>(host_);
  if (target.starts_with(TcpAddress::scheme))
    return {target, [address = TcpAddress(target)](auto& /*format*/) { return address.connect(); }, worker.get()};

  if (target.starts_with(pty_scheme)) {
    // It outlives the port, so that a terminal stays connected while the program restarts.
    std::unique_ptr<Pty>& pty = ptys_[port.key_];
    if (!pty) {
      pty = std::make_unique<Pty>(target.substr(pty_scheme.size()));
      host_.log(MOTE_LOG_INFO, concat("the serial port of pin ", port.key_, " is ", pty->name()));
    }
    return {pty->name(), [&made = *pty](auto& /*format*/) { return made.open(); }, worker.get()};
  }

  Stream stream{target, {}, worker.get(), true};
  std::optional<bool> rts_level;
  if (port.driver_) {
    const Rs485& rs485 = *port.driver_;
    if (rs485.pin) {
      const auto line = pins_.configure(port.owner_, *rs485.pin, MOTE_PIN_OUTPUT, !rs485.level);
      // A simulated pin is not for another thread, and enables no real transceiver.
      if (nets_ == nullptr) stream.enable_driver = [line, on = rs485.level](bool sends) { line->write(sends == on); };
    } else {
      rts_level = rs485.level;
    }
  }
  stream.open = [target, rts_level](const auto& format) { return open_terminal(target, format, rts_level); };
  return stream;
}

void Ports::feed(int pin, std::string_view bytes) {
  const auto port = std::ranges::find_if(open_, [&](const Port* item) { return item->uses(pin); });
  if (port != open_.end()) return (*port)->link_->feed(bytes);
  traffic_[pin].waiting += bytes;
}

void Ports::note_output(const Port& port, std::string_view bytes) {
  for (const int pin : std::set{port.receive_pin_, port.transmit_pin_}) {
    Traffic& traffic = traffic_[pin];
    traffic.output.append(bytes);
    if (nets_ == nullptr) continue;
    traffic.recent += bytes;
    if (traffic.recent.size() > 2 * recent_size) traffic.recent.erase(0, traffic.recent.size() - recent_size);
  }
  for (const Port* other : open_) {
    if (nets_ != nullptr && other->receive_pin_ >= 0 && nets_->are_joined(port.transmit_pin_, other->receive_pin_))
      other->link_->feed(bytes);
  }
}

}  // namespace mote::gpio
