// Shared variables, and UDP in general.
#include <net/if.h>

#include "builtins/builtins.hpp"
#include "mote/cpp/numbers.hpp"
#include "program.hpp"

namespace mote::net {
namespace {

// Shared variables

void share(Call call, Program& program, const Variable& variable) {
  if (!Variable::is_name(variable.name))
    return call.warn(concat("a shared name has 1 to ", Variable::longest_name, " characters, and no blank, : or ="));
  program.net.sharing.send(variable, &program.sharer);
}

void share_number(Call call, Program& program, std::string_view name, float value) {
  share(call, program, {std::string(name), {value}});
}

void share_text(Call call, Program& program, std::string_view name, std::string_view text) {
  if (text.size() > Variable::longest_text)
    call.warn(concat("a shared text is cut to ", Variable::longest_text, " characters"));
  share(call, program, {.name = std::string(name), .text = std::string(text.substr(0, Variable::longest_text))});
}

void share_array(Call call, Program& program, std::string_view name, Cells values, std::int32_t count) {
  if (values.clamp(count) > Variable::most_numbers)
    call.warn(concat("a shared array is cut to ", Variable::most_numbers, " numbers"));
  Variable variable{.name = std::string(name), .is_array = true};
  for (std::size_t index = 0; index < std::min(values.clamp(count), Variable::most_numbers); ++index)
    variable.numbers.push_back(to_float(values.element(index)));
  share(call, program, variable);
}

float shared_number(Call call, Net& net, std::string_view name) {
  Program::note_polling(call);
  const Variable& variable = net.sharing.find(std::string(name)).variable;
  return variable.text ? parse_float(*variable.text) : static_cast<float>(variable.number());
}

bool is_fresh(Call call, Program& program, std::string_view name) {
  if (program.sharer.is_fresh(std::string(name))) return true;
  Program::note_polling(call);
  return false;
}

std::int32_t shared_array(Net& net, std::string_view name, MutableCells target, std::int32_t most) {
  const std::vector<float>& numbers = net.sharing.find(std::string(name)).variable.numbers;
  const std::size_t count = std::min(numbers.size(), target.clamp(most));
  for (std::size_t index = 0; index < count; ++index) target.set_element(index, make_value(numbers[index]));
  return static_cast<std::int32_t>(count);
}

// The program's own port

void close_port(Program::Udp& udp) {
  udp.port = 0;
  udp.group.reset();
  udp.socket = Descriptor();
  udp.lifeline.reset();
  udp.listener.reset();
}

void join(Host host, Program::Udp& udp) {
  udp.socket = join_group(*udp.group, multicast_interfaces(host.setting("interface")), false);
}

std::int32_t open_port(Call call, Program& program, std::int32_t port, const std::optional<Address>& group) {
  Program::Udp& udp = program.udp;
  const Host host = call.host();
  close_port(udp);
  checked_port(port);
  udp.group = group;
  if (!host.is_sealed() && group) {
    join(host, udp);
    udp.listener.emplace(host, [host, &udp](mote_device_event event) {
      if (event == MOTE_DEVICE_NETWORK) join(host, udp);
    });
  } else if (!host.is_sealed()) {
    udp.socket = bind_socket(host, SOCK_DGRAM, port);
  }
  udp.port = port;
  udp.lifeline.emplace(host);
  return 1;
}

std::int32_t listen(Call call, Program& program, Mode<0> /*mode*/, std::int32_t port) {
  if (port != 0 && program.udp.port == port && !program.udp.group) return 1;
  return attempt(call, 0, [&] { return open_port(call, program, port, std::nullopt); });
}

std::int32_t listen_to_group(Call call, Program& program, Mode<9> /*mode*/, std::string_view name, std::int32_t port) {
  return attempt(call, 0, [&] {
    const auto group = Address::parse(std::string(name), port);
    if (!group || !group->is_multicast()) fail("'", name, "' is no multicast address");
    program.net.facts.watch_network();
    return open_port(call, program, port, group);
  });
}

bool leave_group(Program& program, Mode<10> /*mode*/, std::string_view name) {
  const auto group = Address::parse(std::string(name));
  if (!group || !program.udp.group || group->bytes() != program.udp.group->bytes()) return false;
  close_port(program.udp);
  return true;
}

std::int32_t receive(Call call, Program& program, Mode<1> /*mode*/, TextBuffer target) {
  Program::Udp& udp = program.udp;
  auto datagram = take_staged(program.net.stage, udp.port);
  if (!datagram && udp.socket.is_open()) datagram = receive_datagram(udp.socket);
  if (!datagram) return Program::note_polling(call), 0;
  udp.sender = datagram->sender;
  if (datagram->bytes.size() >= target.size())
    call.warn(concat("a datagram is cut to the array's ", target.size() - 1, " bytes"));
  return target.assign(datagram->bytes);
}

std::int32_t sender_address(const Program& program, Mode<4> /*mode*/, TextBuffer target) {
  return target.assign(program.udp.sender ? program.udp.sender->text() : "");
}

std::int32_t sender_port(const Program& program, Mode<5> /*mode*/) {
  return program.udp.sender ? program.udp.sender->port() : 0;
}

/// With `from_port` it leaves from the program's own, so that an answer comes back there.
std::int32_t send_to(Call call, const Program& program, const Found& found, const std::string& bytes, bool from_port) {
  return attempt(call, 0, [&] {
    if (!found.problem.empty()) fail(found.problem);
    // Most devices have only IPv4, whatever their names say.
    const auto preferred = std::ranges::find(found.addresses, AF_INET, &Address::family);
    const Address& address = preferred != found.addresses.end() ? *preferred : found.addresses[0];
    const Descriptor fresh(from_port ? -1 : ::socket(address.family(), SOCK_DGRAM | SOCK_CLOEXEC, 0));
    const Descriptor& socket = from_port ? program.udp.socket : fresh;
    const int on = 1;
    ::setsockopt(socket.get(), SOL_SOCKET, SO_BROADCAST, &on, sizeof on);
    if (const auto only = call.host().setting("interface"))
      choose_interface(socket, address.family(), ::if_nametoindex(only->c_str()));
    return send_datagram(socket, address, bytes), 1;
  });
}

std::int32_t send(Call call, Program& program, const std::string& host, std::int32_t port, const std::string& bytes,
                  bool from_port) {
  Net& net = program.net;
  return attempt(call, 0, [&] {
    if (from_port && program.udp.port == 0) fail("there is no port before udp(0, port)");
    net.reach.check(host);
    note_sent(net.stage, host, checked_port(port), bytes);
    if (net.host.is_sealed()) return 1;
    if (const auto found = net.reach.find_at_once(host, port)) return send_to(call, program, *found, bytes, from_port);
    net.reach.find(host, port, [bytes, from_port, suspension = program.suspend(call)](const Found& found) {
      suspension.resume([&](Call resumed) { return send_to(resumed, Program::of(resumed), found, bytes, from_port); });
    });
    return 0;
  });
}

void answer(Call call, Program& program, Mode<2> /*mode*/, std::string_view text) {
  if (!program.udp.sender) return call.warn("there is nobody to answer before a datagram has been read");
  note_sent(program.net.stage, program.udp.sender->text(), program.udp.sender->port(), text);
  if (!call.host().is_sealed()) send_to(call, program, {{*program.udp.sender}}, std::string(text), true);
}

void send_from_port(Call call, Program& program, Mode<3> /*mode*/, std::string_view host, std::string_view text) {
  send(call, program, std::string(host), program.udp.port, std::string(text), true);
}

std::int32_t send_text(Call call, Program& program, Mode<6> /*mode*/, std::string_view host, std::int32_t port,
                       std::string_view text) {
  return send(call, program, std::string(host), port, std::string(text), false);
}

std::int32_t send_bytes(Call call, Program& program, Mode<7> /*mode*/, std::string_view host, std::int32_t port,
                        Bytes array, std::int32_t count) {
  return send(call, program, std::string(host), port, array.bytes(array.clamp(count)), false);
}

bool set_watchdog(Mode<8> /*mode*/, std::int32_t which, std::int32_t /*seconds*/) { return which == 0 || which == 1; }

constexpr auto builtins = std::array{
    function<share_number>("udpSend", "name, value", "Multicast a number, as assigning to a `global` does."),
    function<share_array>("udpSendArray", "name, values, count", "Multicast numbers."),
    function<share_text>("udpSendStr", "name, str", "Multicast a text."),
    function<shared_number>("udpRecv", "name", "The latest number of that name; or 0."),
    function<shared_array>("udpRecvArray", "name, values, max",
                           "Copy the latest numbers of that name. Gives how many."),
    function<is_fresh>("udpReady", "name", "1 if another program has sent that name since the last call."),
    callback("UdpCall", "", "Runs for each variable that another program or device has sent."),
    function<listen>("udp", "mode, port", "Listen on a port. 1 on success."),
    function<receive>("udp", "mode, buf", "Read the next datagram. Gives its length, or 0."),
    function<answer>("udp", "mode, text", "Answer its sender."),
    function<send_from_port>("udp", "mode, host, text", "Send from that port to the same of a host."),
    function<sender_address>("udp", "mode, buf", "Copy the sender's address. Gives its length."),
    function<sender_port>("udp", "mode", "The sender's port."),
    function<send_text>("udp", "mode, host, port, text", "Send a text anywhere. 1 on success."),
    function<send_bytes>("udp", "mode, host, port, arr, count", "Send bytes anywhere. 1 on success."),
    function<set_watchdog>("udp", "mode, which, seconds",
                           "Gives 1. No watchdog is needed, for groups are joined anew when the network changes."),
    function<listen_to_group>("udp", "mode, group, port",
                              "Listen to a multicast group, in place of the port. 1 on success."),
    function<leave_group>("udp", "mode, group", "Leave that group, and close its port. 1 on success."),
};

}  // namespace

BuiltinTable udp_builtins() { return builtins; }

}  // namespace mote::net
