// What both back ends offer. Each activity goes on until its object is destroyed.
#pragma once

#include <deque>

#include "mote/cpp/agenda.hpp"
#include "protocol/reports.hpp"

namespace mote::ble {

/// Core, volume 3, part F, 3.2.9.
inline constexpr std::size_t longest_value = 512;

/// Of a characteristic. The first three are those that programs give to bleChar.
enum Property : std::uint8_t { readable = 1, writable = 2, notifies = 4, takes_commands = 8, indicates = 16 };

struct PropertyName {
  Property property;
  char letter;
  const char* flag;  // BlueZ's
};

inline constexpr std::array<PropertyName, 5> property_names{{{readable, 'R', "read"},
                                                             {writable, 'W', "write"},
                                                             {takes_commands, 'w', "write-without-response"},
                                                             {notifies, 'N', "notify"},
                                                             {indicates, 'I', "indicate"}}};

inline std::string letters_of(unsigned properties) {
  std::string letters;
  for (const PropertyName& name : property_names)
    letters.append((properties & name.property) != 0 ? 1 : 0, name.letter);
  return letters;
}

struct Characteristic {
  Uuid uuid;
  unsigned properties = 0;
  std::string path{};  // BlueZ's
};

struct Service {
  Uuid uuid;
  std::vector<Characteristic> characteristics{};
};

class Activity {
 public:
  Activity() = default;
  Activity(const Activity&) = delete;
  Activity& operator=(const Activity&) = delete;
  virtual ~Activity() = default;
};

/// A connection. Its events and results come from the loop, and may destroy it.
class Channel : public Activity {
 public:
  struct Events {
    std::function<void()> open;
    std::function<void(const std::string& bytes)> receive;
    /// Also if it never opens.
    std::function<void(const std::string& problem)> close;
  };
  /// The problem is "" after a success.
  using Done = std::function<void(const std::string& problem)>;

  Channel(Host host, Events events) : events_(std::move(events)), agenda_(host) {}

  // For the back ends.

  void report_open(Duration delay = {}) { agenda_.add(events_.open, delay); }
  void report_bytes(std::string bytes) {
    agenda_.add([receive = events_.receive, bytes = std::move(bytes)] { receive(bytes); });
  }
  void report(Done done, std::string problem, Duration delay = {}) {
    agenda_.add([done = std::move(done), problem = std::move(problem)] { done(problem); }, delay);
  }
  void report_end(std::string problem) {
    if (!std::exchange(has_ended_, true)) report(events_.close, std::move(problem));
  }
  [[nodiscard]] bool has_ended() const { return has_ended_; }

 private:
  Events events_;
  Agenda agenda_;
  bool has_ended_ = false;
};

/// A GATT client's. It takes one request at a time, once it is open.
class Link : public Channel {
 public:
  using Channel::Channel;

  virtual void subscribe(const Characteristic& characteristic, Done done) = 0;
  virtual void write(const Characteristic& characteristic, std::string_view bytes, bool needs_response, Done done) = 0;

  std::vector<Service> services;
  /// The bytes of a value that fit into one packet.
  std::size_t payload = 20;
};

/// A classic serial link.
class Stream : public Channel {
 public:
  using Channel::Channel;

  /// False if too much is waiting to go out.
  virtual bool send(std::string_view bytes) = 0;
};

/// A program's GATT server.
struct Server {
  struct Attribute : Characteristic {
    /// One with an offset continues a long write. False if too many are waiting.
    bool take_write(std::size_t offset, std::string_view bytes) {
      constexpr std::size_t most_writes = 256;
      if (offset > 0 && !writes.empty()) writes.pop_back();
      if (writes.size() >= most_writes) return false;
      value.resize(offset);
      if (!(value += bytes).empty()) writes.push_back(value);
      return true;
    }

    std::string value{};
    std::deque<std::string> writes{};  // that the program has yet to read
  };

  std::string name;
  std::optional<Uuid> service{};
  std::deque<Attribute> attributes{};
};

/// Offers a server, as that is laid out now, and advertises it.
class Publication : public Activity {
 public:
  virtual void stop_advertising() = 0;
  virtual void notify(std::size_t attribute) = 0;
  [[nodiscard]] virtual bool has_central() const = 0;
};

class Radio : public Activity {
 public:
  /// It must not end any activity.
  using Listener = std::function<void(const Advertisement&)>;

  struct Neighbour : Advertisement {
    bool is_connected = false;
  };

  virtual std::unique_ptr<Activity> scan(Listener listener) = 0;
  /// For classic devices.
  virtual std::unique_ptr<Activity> inquire(Listener listener) = 0;
  virtual std::unique_ptr<Link> connect(Address address, Channel::Events events) = 0;
  /// Channel 0 is the one that the device announces.
  virtual std::unique_ptr<Stream> dial(Address address, int channel, Channel::Events events) = 0;
  virtual std::unique_ptr<Publication> publish(Server& server) = 0;

  [[nodiscard]] virtual std::vector<Neighbour> neighbours() const = 0;
  /// Why it cannot work now, with the remedy; or "".
  [[nodiscard]] virtual std::string problem() const = 0;
  /// For the timers that limit a wait for it.
  [[nodiscard]] virtual std::uint32_t timer_flags() const = 0;
};

}  // namespace mote::ble
