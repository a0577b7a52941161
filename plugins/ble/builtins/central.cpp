// Scanning, and the GATT client.
#include "builtins/builtins.hpp"
#include "mote/cpp/suspension.hpp"

namespace mote::ble {
namespace {

void enqueue(Program& program, const Advertisement& heard, std::size_t most) {
  ++program.station.received;
  program.queue.push_back(heard);
  if (program.queue.size() <= most) return;
  program.queue.pop_front();
  ++program.station.dropped;
  if (!std::exchange(program.has_dropped, true))
    program.log(
        "the oldest advertisements are dropped; call bleNext more often, or raise ble.queue. The command Ble counts "
        "them.");
}

Int scan(Program& program, Int milliseconds) {
  program.queue.clear();
  const auto most = static_cast<std::size_t>(program.host.integer_setting("queue"));
  if (!program.scan)
    program.scan = program.radio.scan([&program, most](const Advertisement& heard) { enqueue(program, heard, most); });
  milliseconds > 0 ? program.scan_end.start(program.host.now() + std::chrono::milliseconds(milliseconds))
                   : program.scan_end.stop();
  return 1;
}

Int stop_scan(Program& program) {
  program.scan.reset();
  return 1;
}

Int next(Program& program) {
  if (program.queue.empty()) return 0;
  program.current = std::move(program.queue.front());
  program.queue.pop_front();
  return 1;
}

Int mac(Program& program, MutableBytes buffer) {
  const auto& bytes = program.current.address.bytes;
  return static_cast<Int>(buffer.write_bytes({reinterpret_cast<const char*>(bytes.data()), bytes.size()}));
}
Int address_type(Program& program) { return program.current.address_type; }
Int rssi(Program& program) { return program.current.rssi; }
Int name(Program& program, TextBuffer buffer) { return buffer.assign(program.current.name); }
Int manufacturer(Program& program, MutableBytes buffer) {
  return static_cast<Int>(buffer.write_bytes(program.current.manufacturer));
}

Address address_of(Bytes mac) {
  Address address;
  if (mac.size() < address.bytes.size()) fail("an address has 6 bytes");
  std::ranges::copy(mac.bytes(address.bytes.size()), address.bytes.begin());
  return address;
}

Uuid uuid_of(Int number) {
  if (number < 0 || number > UINT16_MAX) fail(number, " is no UUID of 16 bits");
  return Uuid(static_cast<std::uint16_t>(number));
}

Int set_target(Call call, Program& program, Bytes mac, Int /*type*/, Int service) {
  program.target.reset();
  return attempt(call, 0, [&] { return program.target = {address_of(mac), uuid_of(service)}, 1; });
}

void end_transaction(Program& program, Code code, const std::string& problem) {
  // A scale sends its reading and hangs up at once, even before it has confirmed the subscription.
  if (program.transaction.first_notification) code = Code::success;
  if (code != Code::success) program.log(problem);
  program.result = program.transaction.first_notification.value_or("");
  program.outcome = program.result.empty() ? static_cast<Int>(code) : static_cast<Int>(program.result.size());
  program.is_transacting = false;
  program.transaction.close();
}

/// Goes on after a success, and else ends the transaction.
Client::Done then(Program& program, const std::function<void(Client::Done end)>& go_on) {
  return [&program, go_on](Code code, const std::string& problem) {
    const auto end = [&program](Code last, const std::string& why) { end_transaction(program, last, why); };
    code == Code::success ? go_on(end) : end(code, problem);
  };
}

Int transact(Program& program, const std::function<void(Client::Done end)>& work) {
  if (program.is_transacting) return -1;
  if (!program.target) fail("there is no target; call bleTarget first");
  program.is_transacting = true;
  program.outcome = 0;
  program.result.clear();
  program.transaction.connect(program.target->address, program.target->service, then(program, work));
  return 1;
}

Int start_read(Call call, Program& program, Int characteristic) {
  return attempt(call, -2, [&] {
    return transact(program, [&program, uuid = uuid_of(characteristic)](const Client::Done& /*end*/) {
      program.transaction.subscribe(
          uuid, then(program, [&program](const Client::Done& end) { program.transaction.await_notification(end); }));
    });
  });
}

Int start_write(Call call, Program& program, Int characteristic, Bytes buffer, Int count) {
  return attempt(call, -2, [&] {
    return transact(program, [&program, uuid = uuid_of(characteristic), bytes = bytes_of(buffer, count, longest_value)](
                                 const Client::Done& end) { program.transaction.write(uuid, bytes, false, end); });
  });
}

Int outcome(Program& program) { return program.outcome; }
Int result(Program& program, MutableBytes buffer) { return static_cast<Int>(buffer.write_bytes(program.result)); }

/// Suspends the builtin, which then gives 1 or 0.
Client::Done awaited(Call call, const Program& program) {
  return [suspension = Suspension(call, wait_flags(program.radio))](Code code, const std::string& problem) {
    suspension.resume(code == Code::success ? 1 : 0, problem);
  };
}

Int set_lasting_target(Call call, Program& program, Bytes mac, Int /*type*/, std::string_view service) {
  program.lasting_target.reset();
  return attempt(call, 0, [&] { return program.lasting_target = {address_of(mac), Uuid(service)}, 1; });
}

Int connect(Call call, Program& program) {
  if (!program.lasting_target) return call.warn("there is no target; call bleSppTarget first"), 0;
  program.lasting.connect(program.lasting_target->address, program.lasting_target->service, awaited(call, program));
  return 0;
}

Int subscribe(Call call, Program& program, std::string_view characteristic) {
  return attempt(call, 0, [&] {
    const Uuid uuid(characteristic);
    program.lasting.subscribe(uuid, awaited(call, program));
    return 0;
  });
}

Int write(Call call, Program& program, std::string_view characteristic, Bytes buffer, Int count) {
  return attempt(call, 0, [&] {
    const Uuid uuid(characteristic);
    std::string bytes = bytes_of(buffer, count, buffer.size());
    if (!bytes.empty()) program.lasting.write(uuid, std::move(bytes), true, awaited(call, program));
    return 0;
  });
}

Int state(Program& program) { return program.lasting.is_open() ? 1 : 0; }
Int available(Program& program) { return static_cast<Int>(program.lasting.received.size()); }
Int read(Program& program, MutableBytes buffer, Int most) { return take_bytes(program.lasting.received, buffer, most); }
Int close(Program& program) { return program.lasting.close(), 1; }

std::string listing_of(const std::vector<Service>& services) {
  std::string text;
  for (const Service& service : services) {
    text += concat("SVC ", service.uuid.short_text(), "\n");
    for (const Characteristic& each : service.characteristics)
      text += concat("  CHR ", each.uuid.short_text(), " ", letters_of(each.properties), "\n");
  }
  return text;
}

Int dump(Call call, Program& program, Bytes mac, Int /*type*/, TextBuffer out) {
  return attempt(call, 0, [&] {
    const Address address = address_of(mac);
    out.assign("");
    const auto client = program.explorers.emplace(program.explorers.end(), program.host, program.radio);
    const Suspension suspension(call, wait_flags(program.radio));
    client->connect(address, std::nullopt, [&program, client, suspension](Code /*code*/, const std::string& problem) {
      const std::string text = client->is_open() ? listing_of(client->services()) : "cannot connect to " + problem;
      suspension.resume([&](Call resumed) { return array_argument(resumed, 2).assign(text); });
      program.explorers.erase(client);
    });
    return 0;
  });
}

constexpr auto builtins = std::array{
    function<scan>(
        "bleScan", "ms",
        "Empty the queue, and put advertisements into it for that long, or for 0 until bleScanStop. Gives 1."),
    function<stop_scan>("bleScanStop", "", "End the scan. The queue stays. Gives 1."),
    function<next>("bleNext", "",
                   "Make the oldest advertisement in the queue the current one. Gives 1, or 0 if there is none."),
    function<mac>("bleMac", "buf", "Copy its sender's address, in the order in which that is written. Gives 6."),
    function<address_type>("bleAddrType", "", "0 if that address is public, and else a random one's type."),
    function<rssi>("bleRssi", "", "Its strength in dBm, or -127 if the adapter does not tell."),
    function<name>("bleName", "buf", "Copy its sender's name. Gives the length."),
    function<manufacturer>("bleMfg", "buf",
                           "Copy its manufacturer's data, from the company's id on. Gives the length."),
    function<set_target>("bleTarget", "mac, addrtype, svc16",
                         "Choose the device and the service for transactions. Gives 1, or 0."),
    function<start_read>("bleReadStart", "notify16",
                         "Start to connect, take one notification and hang up. Gives 1, -1 while busy, or -2."),
    function<start_write>("bleWriteStart", "chr16, buf, len",
                          "Start to connect, write and hang up. Gives 1, -1 while busy, or -2."),
    function<outcome>(
        "bleDone", "",
        "0 while the transaction runs; then its result's length, 1 if that is empty, or a negative code."),
    function<result>("bleResult", "buf", "Copy the notification. Gives the length."),
    function<set_lasting_target>("bleSppTarget", "mac, addrtype, service_uuid",
                                 "Choose the device and the service for a connection that stays open. Gives 1, or 0."),
    function<connect>("bleSppConnect", "", "Open it, and wait for that. Gives 1, or 0."),
    function<state>("bleSppState", "", "1 while it is open."),
    function<subscribe>("bleSppSub", "uuid",
                        "Have a characteristic's notifications kept for bleSppRead. Gives 1, or 0."),
    function<available>("bleSppAvailable", "", "How many of their bytes are waiting."),
    function<read>("bleSppRead", "buf, max", "Take them, without waiting. Gives the count."),
    function<write>("bleSppWrite", "uuid, buf, len",
                    "Write to a characteristic, in as many packets as it takes. Gives 1, or 0."),
    function<close>("bleSppClose", "", "Close the connection. Gives 1."),
    function<dump>("bleGattDump", "mac, addrtype, out",
                   "Connect, and list a device's services and characteristics, or why that failed. Gives the length."),
};

}  // namespace

BuiltinTable central_builtins() { return builtins; }

}  // namespace mote::ble
