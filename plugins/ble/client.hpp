// A GATT client: one connection, whose requests take their turns and each have a time limit.
#pragma once

#include "radio.hpp"

namespace mote::ble {

/// Of bytes that a program has yet to read.
inline constexpr std::size_t most_unread = 64 << 10;

/// As bleDone gives them.
enum class Code : std::int8_t {
  success = 1,
  cannot_notify = -2,
  cannot_write = -4,
  no_service = -5,
  nothing_to_write = -6,
  nothing_to_subscribe = -7,
  no_notification = -8,
  write_failed = -10,
  connect_failed = -11,
  subscribe_failed = -12,
};

class Client {
 public:
  /// It comes from the loop. The problem names the device.
  using Done = std::function<void(Code code, const std::string& problem)>;

  Client(Host host, Radio& radio);

  /// Closes what is open. The other requests look in that service.
  void connect(Address address, const std::optional<Uuid>& service, Done done);
  void subscribe(const Uuid& uuid, Done done);
  /// A stream is cut into packets, of which only the last needs a response where the characteristic allows that.
  void write(const Uuid& uuid, std::string bytes, bool is_stream, Done done);
  /// Unless one has come since the connection has opened.
  void await_notification(Done done);
  /// Requests that are left fail.
  void close(const std::string& reason = "the program has closed the connection");

  [[nodiscard]] bool is_open() const { return is_open_; }
  /// While it is open.
  [[nodiscard]] const std::vector<Service>& services() const { return link_->services; }

  std::string received;
  std::optional<std::string> first_notification;

 private:
  struct Request {
    Code failure;
    std::function<void()> start;
    Done done;
  };

  void enqueue(Request request);
  void start_next();
  void finish(Code code, const std::string& problem = "");
  void conclude(const std::string& problem);
  void take_open(const std::optional<Uuid>& service);
  void take_notification(const std::string& bytes);
  /// Null after it has finished the request with one of these codes.
  const Characteristic* find(const Uuid& uuid, unsigned properties, Code missing, Code unable);
  void write_pieces(const Characteristic& target, std::string_view rest);

  Host host_;
  Radio& radio_;
  Address address_;
  std::unique_ptr<Link> link_;
  bool is_open_ = false;
  const Service* service_ = nullptr;
  bool has_overflowed_ = false;
  std::deque<Request> requests_;
  bool is_working_ = false;
  Timer starter_{host_, [this] { start_next(); }};
  Timer limit_;
  Agenda results_{host_};
};

}  // namespace mote::ble
