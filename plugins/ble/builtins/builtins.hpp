// What the pack keeps, and its tables of builtins.
#pragma once

#include "client.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/pack.hpp"

namespace mote::ble {

using Int = std::int32_t;

struct Program;

struct Station : PackState {
  explicit Station(Host table) : host(table) {}

  Host host;
  std::unique_ptr<Radio> radio;
  std::list<const Program*> programs;
  // Advertisements, of all programs.
  std::int64_t received = 0;
  std::int64_t dropped = 0;
};

struct Target {
  Address address;
  Uuid service;
};

/// One link for classic serial.
struct Port {
  /// As sppState gives them.
  enum class State : std::uint8_t { off, ready, connecting, open };

  State state = State::off;
  std::unique_ptr<Stream> stream;
  std::string received;
  bool has_overflowed = false;
};

struct Program : SlotState {
  Program(const Slot& slot, Station& shared) : name(slot.name()), station(shared) { station.programs.push_back(this); }
  ~Program() override { station.programs.remove(this); }

  void log(const std::string& problem) const { host.log(MOTE_LOG_WARNING, concat(name, ": ", problem)); }

  std::string name;
  Station& station;
  Host host = station.host;
  Radio& radio = *station.radio;

  std::deque<Advertisement> queue;
  Advertisement current;
  bool has_dropped = false;
  std::unique_ptr<Activity> scan;
  Timer scan_end{host, [this] { scan.reset(); }};

  std::optional<Target> target;
  Client transaction{host, radio};
  bool is_transacting = false;
  Int outcome = 0;
  std::string result;

  std::optional<Target> lasting_target;
  Client lasting{host, radio};
  /// Each for one call that waits, and ended through the agenda.
  std::list<Client> explorers;
  std::list<std::unique_ptr<Activity>> inquiries;
  Agenda agenda{host};

  std::optional<Server> server;
  std::unique_ptr<Publication> publication;
  Port port;
};

/// Throws a Failure.
inline std::string bytes_of(Bytes buffer, Int count, std::size_t most) {
  if (!buffer.holds(count)) fail("the length is ", count, ", and the array has ", buffer.size(), " elements");
  if (std::cmp_greater(count, most)) fail("the length is ", count, ", and can be at most ", most);
  return buffer.bytes(count);
}

/// Moves bytes from the start of a stream to a program's array.
inline Int take_bytes(std::string& stream, MutableBytes buffer, Int most) {
  const std::size_t count = buffer.write_bytes(std::string_view(stream).substr(0, std::max(most, 0)));
  stream.erase(0, count);
  return static_cast<Int>(count);
}

inline std::uint32_t wait_flags(const Radio& radio) {
  return (radio.timer_flags() & MOTE_REAL_TIME) == 0 ? MOTE_VIRTUAL_WAIT : 0;
}

BuiltinTable central_builtins();
BuiltinTable peripheral_builtins();
BuiltinTable classic_builtins();

}  // namespace mote::ble
