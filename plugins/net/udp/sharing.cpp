#include "udp/sharing.hpp"

#include <cfloat>
#include <cmath>

#include "mote/cpp/arrays.hpp"

namespace mote::net {
namespace {

constexpr const char* group_name = "239.255.255.250";
/// Beyond these, only the names that a program asks for are kept.
constexpr std::size_t most_unasked = 1024;
constexpr std::size_t most_entries = 4096;
constexpr int most_calls_waiting = 256;
constexpr int datagrams_in_a_turn = 64;

Address group() { return *Address::parse(group_name, Sharing::port); }

mote_value value_for(mote_type type, double number) {
  if (type == MOTE_FLOAT)
    return make_value(std::abs(number) > FLT_MAX ? std::copysign(INFINITY, number > 0 ? 1.0F : -1.0F)
                                                 : static_cast<float>(number));
  return make_value(std::isnan(number) ? INT32_MAX
                                       : static_cast<std::int32_t>(std::clamp<double>(number, INT32_MIN, INT32_MAX)));
}

}  // namespace

void Sharing::open() {
  if (listener_) return;
  listener_.emplace(host_, [this](mote_device_event event) {
    if (event == MOTE_DEVICE_NETWORK) open_sockets();
  });
  Peer& peer = stage_.udp[concat(port)];
  peer.connection = this;
  peer.on_change = [this] { read(); };
  if (host_.is_virtual_time()) return;
  Facts(host_).watch_network();
  open_sockets();
}

void Sharing::open_sockets() {
  if (host_.is_virtual_time()) return;
  watch_.reset();
  sender_ = Descriptor();
  try {
    reach_.check(group_name);
    const auto only = host_.setting("interface");
    const std::vector<Interface> interfaces = multicast_interfaces(only);
    Descriptor joined = join_group(group(), interfaces, true);
    // What has come to the old socket is not lost with it.
    read();
    receiver_ = std::move(joined);
    watch_.emplace(host_, [this](std::uint32_t /*events*/) { read(); }).start(receiver_.get(), MOTE_READABLE);
    // Other runtimes on this machine need the datagrams to loop back, so this one knows its own by their port.
    Descriptor sender(::socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC | SOCK_NONBLOCK, 0));
    if (only && interfaces.empty()) fail("there is no interface ", *only);
    if (only) choose_interface(sender, AF_INET, interfaces[0].index);
    sockaddr_in own{};
    socklen_t size = sizeof own;
    if (::connect(sender.get(), group().get(), group().size()) != 0 ||
        ::getsockname(sender.get(), reinterpret_cast<sockaddr*>(&own), &size) != 0)
      fail("no route leads to ", group_name, "; name an interface with net.interface");
    own_ = Address(reinterpret_cast<const sockaddr*>(&own));
    sender_ = std::move(sender);
    problem_.clear();
  } catch (const Failure& failure) {
    report(failure.what());
  }
}

void Sharing::report(const std::string& problem) {
  if (std::exchange(problem_, problem) != problem)
    host_.log(MOTE_LOG_WARNING, "shared variables do not reach other devices: " + problem);
}

void Sharing::read() {
  for (int count = 0; count < datagrams_in_a_turn || !receiver_.is_open(); ++count) {
    auto datagram = take_staged(stage_, port);
    if (!datagram && receiver_.is_open()) datagram = receive_datagram(receiver_);
    if (!datagram) return;
    if (datagram->sender.port() == own_.port() && datagram->sender.bytes() == own_.bytes()) continue;
    if (const auto variable = Variable::parse(datagram->bytes)) take(*variable, nullptr);
  }
}

const Sharing::Entry& Sharing::find(const std::string& name) {
  open();
  if (entries_.size() == most_entries && !entries_.contains(name))
    fail("at most ", most_entries, " shared names are kept");
  return entries_[name];
}

void Sharing::take(const Variable& variable, const Sharer* sender) {
  const bool is_kept = entries_.size() < most_unasked || entries_.contains(variable.name);
  if (is_kept) entries_[variable.name] = {variable, ++last_serial_};
  for (Sharer* sharer : sharers_) {
    if (sharer != sender) sharer->receive(variable);
    if (sharer == sender && is_kept) sharer->seen_[variable.name] = last_serial_;
  }
}

void Sharing::send(const Variable& variable, const Sharer* sender) {
  open();
  take(variable, sender);
  const std::string bytes = variable.encode();
  note_sent(stage_, group_name, port, bytes);
  if (sender_.is_open() && ::send(sender_.get(), bytes.data(), bytes.size(), 0) < 0) report(error_text(errno));
}

Sharer::Sharer(Sharing& sharing, const Slot& slot)
    : sharing_(sharing), slot_(slot), first_turn_(slot, [this] { find_globals(); }), array_timer_(slot.host(), [this] {
        for (const std::int32_t number : std::exchange(written_arrays_, {})) send_global(number);
      }) {
  sharing_.sharers_.push_back(this);
  // A slot's globals and functions are known from the next turn of the loop.
  first_turn_.start(slot.host().now());
}

Sharer::~Sharer() {
  slot_.host().guard([this] {
    for (const std::int32_t number : written_arrays_) send_global(number);
  });
  std::erase(sharing_.sharers_, this);
}

void Sharer::find_globals() {
  for (std::int32_t number = 0; const auto global = slot_.global(number); ++number) {
    if ((global->flags & MOTE_GLOBAL_SHARED) != 0) globals_[global->name] = number;
  }
  callback_ = slot_.find_function("UdpCall");
  if (callback_) lifeline_.emplace(slot_.host());
  if (callback_ || !globals_.empty()) sharing_.open();
}

void Sharer::global_written(std::int32_t number) {
  if (slot_.global(number)->is_scalar) return send_global(number);
  // A loop that fills an array is to send it once.
  if (written_arrays_.empty()) array_timer_.start(slot_.host().now(), {}, MOTE_KEEP_ALIVE);
  written_arrays_.insert(number);
}

void Sharer::send_global(std::int32_t number) {
  const mote_global global = *slot_.global(number);
  const Array array(global.value);
  Variable variable{global.name};
  if (global.is_scalar && array.type() != MOTE_FLOAT && std::abs(std::int64_t{array.cell(0)}) > 1 << FLT_MANT_DIG) {
    // No float has all its digits.
    variable.text = concat(array.cell(0));
  } else if (!global.is_scalar && array.type() == MOTE_CHAR) {
    variable.text = array.text().substr(0, Variable::longest_text);
  } else {
    variable.is_array = !global.is_scalar;
    for (std::size_t index = 0; index < std::min(array.size(), Variable::most_numbers); ++index)
      variable.numbers.push_back(to_float(array.element(index)));
  }
  sharing_.send(variable, this);
}

void Sharer::receive(const Variable& variable) {
  if (const auto found = globals_.find(variable.name); found != globals_.end()) {
    const mote_global global = *slot_.global(found->second);
    const MutableArray array(global.value);
    if (global.is_scalar) {
      slot_.write_global(found->second, value_for(array.type(), variable.number()));
    } else if (variable.text && array.type() == MOTE_CHAR) {
      array.assign(*variable.text);
    }
    for (std::size_t index = 0; !global.is_scalar && index < std::min(array.size(), variable.numbers.size()); ++index)
      array.set_element(index, make_value(variable.numbers[index]));
  }
  const auto done = [this](bool /*completed*/, mote_scalar /*result*/) { --calls_waiting_; };
  if (callback_ && calls_waiting_ < most_calls_waiting && slot_.fire(*callback_, MOTE_FIRE_EVENT, {}, done))
    ++calls_waiting_;
}

bool Sharer::is_fresh(const std::string& name) {
  const std::uint64_t serial = sharing_.find(name).serial;
  return std::exchange(seen_[name], serial) != serial;
}

}  // namespace mote::net
