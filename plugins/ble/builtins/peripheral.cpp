// The GATT server.
#include "builtins/builtins.hpp"

namespace mote::ble {
namespace {

constexpr std::size_t most_attributes = 64;

Server& server_of(Program& program) {
  if (!program.server) fail("there is no server; call bleServer first");
  return *program.server;
}

Server::Attribute& attribute(Program& program, Int handle) {
  auto& attributes = server_of(program).attributes;
  if (handle < 0 || handle >= std::ssize(attributes)) fail(handle, " is no handle that bleChar has given");
  return attributes[handle];
}

Int begin(Program& program, std::string_view name) {
  constexpr std::size_t longest_name = 248;
  program.publication.reset();
  program.server = Server{program.host.decode_text(name.substr(0, longest_name))};
  return 1;
}

Int set_service(Call call, Program& program, std::string_view uuid) {
  return attempt(call, 0, [&] { return server_of(program).service = Uuid(uuid), 1; });
}

Int add(Call call, Program& program, std::string_view uuid, Int properties) {
  return attempt(call, -1, [&] {
    auto& attributes = server_of(program).attributes;
    if (properties < 1 || properties > (readable | writable | notifies))
      fail("the properties are BLE_READ, BLE_WRITE and BLE_NOTIFY, joined with |");
    if (attributes.size() >= most_attributes) fail("a server has at most ", most_attributes, " characteristics");
    attributes.push_back(
        {{Uuid(uuid), static_cast<unsigned>(properties | ((properties & writable) != 0 ? takes_commands : 0))}});
    return attributes.size() - 1;
  });
}

Int start(Call call, Program& program) {
  return attempt(call, 0, [&] {
    if (!server_of(program).service) fail("the server has no service; call bleService first");
    program.publication.reset();
    program.publication = program.radio.publish(*program.server);
    return 1;
  });
}

Int stop(Program& program) {
  if (program.publication) program.publication->stop_advertising();
  return 1;
}

Int is_connected(Program& program) { return program.publication && program.publication->has_central() ? 1 : 0; }

Int written(Call call, Program& program, Int handle) {
  return attempt(call, 0, [&] {
    const auto& writes = attribute(program, handle).writes;
    return writes.empty() ? 0 : writes.front().size();
  });
}

Int read(Call call, Program& program, Int handle, MutableBytes buffer) {
  return attempt(call, 0, [&]() -> std::size_t {
    auto& writes = attribute(program, handle).writes;
    if (writes.empty()) return 0;
    const std::size_t count = buffer.write_bytes(writes.front());
    if (count < writes.front().size())
      call.warn(concat("the array takes only ", count, " of the ", writes.front().size(), " bytes that were written"));
    writes.pop_front();
    return count;
  });
}

template <bool Notifies>
Int set(Call call, Program& program, Int handle, Bytes buffer, Int count) {
  return attempt(call, 0, [&] {
    Server::Attribute& target = attribute(program, handle);
    target.value = bytes_of(buffer, count, longest_value);
    if (Notifies && program.publication && (target.properties & notifies) != 0) program.publication->notify(handle);
    return 1;
  });
}

constexpr auto builtins = std::array{
    constant("BLE_READ", readable, "For bleChar: a central may read it."),
    constant("BLE_WRITE", writable, "For bleChar: a central may write it."),
    constant("BLE_NOTIFY", notifies, "For bleChar: a central may subscribe to it."),
    function<begin>("bleServer", "name",
                    "Begin to lay out a server with that name, in place of any earlier one. Gives 1."),
    function<set_service>("bleService", "uuid", "Set its service's UUID, of 16 or 128 bits. Gives 1, or 0."),
    function<add>("bleChar", "uuid, props", "Add a characteristic. Gives its handle, or -1."),
    function<start>("bleServerStart", "", "Offer the service, and advertise it. Gives 1, or 0."),
    function<stop>("bleServerStop", "", "Stop advertising. A central stays connected. Gives 1."),
    function<is_connected>("bleConnected", "", "1 while a central is connected."),
    function<written>("bleCharWritten", "h",
                      "The length of the oldest write to a characteristic that is not read yet, or 0."),
    function<read>("bleCharRead", "h, buf", "Take that write. Gives the length."),
    function<set<false>>("bleCharSet", "h, buf, len", "Set what a central reads, of up to 512 bytes. Gives 1, or 0."),
    function<set<true>>("bleNotify", "h, buf, len", "Likewise, and notify those that have subscribed."),
};

}  // namespace

BuiltinTable peripheral_builtins() { return builtins; }

}  // namespace mote::ble
