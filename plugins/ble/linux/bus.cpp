#include "linux/bus.hpp"

#include <poll.h>

#include "mote/cpp/failure.hpp"

namespace mote::ble {
namespace {

template <class Type>
Type read_basic(sd_bus_message* message, char type) {
  Type value{};
  ::sd_bus_message_read_basic(message, type, static_cast<void*>(&value));
  return value;
}

std::string read_manufacturer(sd_bus_message* message) {
  std::string first;
  ::sd_bus_message_enter_container(message, 'a', "{qv}");
  while (::sd_bus_message_enter_container(message, 'e', "qv") > 0) {
    const auto company = read_basic<std::uint16_t>(message, 'q');
    if (first.empty() && ::sd_bus_message_enter_container(message, 'v', "ay") > 0) {
      first = std::string{static_cast<char>(company), static_cast<char>(company >> 8)} + read_bytes(message);
      ::sd_bus_message_exit_container(message);
    } else {
      ::sd_bus_message_skip(message, "v");
    }
    ::sd_bus_message_exit_container(message);
  }
  ::sd_bus_message_exit_container(message);
  return first;
}

Value read_value(sd_bus_message* message, const char* signature) {
  const std::string_view type = signature;
  if (type == "b" || type == "u") return {read_basic<std::uint32_t>(message, type[0])};
  if (type == "n") return {read_basic<std::int16_t>(message, 'n')};
  if (type == "q") return {read_basic<std::uint16_t>(message, 'q')};
  if (type == "s" || type == "o") return {0, read_basic<const char*>(message, type[0])};
  if (type == "ay") return {0, read_bytes(message)};
  if (type == "a{qv}") return {0, read_manufacturer(message)};
  Value value;
  if (type != "as") return ::sd_bus_message_skip(message, signature), value;
  ::sd_bus_message_enter_container(message, 'a', "s");
  while (const char* text = read_basic<const char*>(message, 's')) value.texts.emplace_back(text);
  ::sd_bus_message_exit_container(message);
  return value;
}

}  // namespace

Properties Properties::read(sd_bus_message* message) {
  Properties properties;
  if (::sd_bus_message_enter_container(message, 'a', "{sv}") <= 0) return properties;
  while (::sd_bus_message_enter_container(message, 'e', "sv") > 0) {
    Value& value = properties[read_basic<const char*>(message, 's')];
    const char* signature = nullptr;
    ::sd_bus_message_peek_type(message, nullptr, &signature);
    ::sd_bus_message_enter_container(message, 'v', signature);
    value = read_value(message, signature);
    ::sd_bus_message_exit_container(message);
    ::sd_bus_message_exit_container(message);
  }
  ::sd_bus_message_exit_container(message);
  return properties;
}

std::int64_t Properties::number(std::string_view name, std::int64_t absent) const {
  const auto found = find(name);
  return found != end() ? found->second.number : absent;
}

std::string Properties::text(std::string_view name) const {
  const auto found = find(name);
  return found != end() ? found->second.text : "";
}

std::string read_bytes(sd_bus_message* message) {
  const void* bytes = nullptr;
  std::size_t count = 0;
  return ::sd_bus_message_read_array(message, 'y', &bytes, &count) > 0 && count > 0
             ? std::string(static_cast<const char*>(bytes), count)
             : "";
}

std::string problem_of(sd_bus_message* reply) {
  const sd_bus_error* error = ::sd_bus_message_get_error(reply);
  if (error == nullptr) return "";
  if (::sd_bus_error_has_name(error, SD_BUS_ERROR_ACCESS_DENIED) != 0)
    return "D-Bus denies access to bluetoothd; add the user to the group bluetooth";
  return concat("bluetoothd says: ", error->message != nullptr ? error->message : error->name);
}

Bus::Bus(Host host, std::function<void()> lose) : host_(host), lose_(std::move(lose)) {
  if (const int result = ::sd_bus_open_system(&bus_); result < 0)
    fail("the system's D-Bus cannot be reached (", error_text(-result), "); install and start dbus and bluez");
  wake();
}

Bus::~Bus() {
  watch_.stop();
  // A message is written when it is sent, unless the bus has stopped reading. A flush would wait for that one for ever.
  ::sd_bus_close_unref(bus_);
}

void Bus::process() {
  constexpr int most_messages = 64;
  int result = 1;
  for (int count = 0; result > 0 && count < most_messages; ++count) result = ::sd_bus_process(bus_, nullptr);
  const int events = ::sd_bus_get_events(bus_);
  watch_.stop();
  limit_.stop();
  if (result < 0 || events < 0 || ::sd_bus_is_open(bus_) <= 0) return std::function(lose_)();
  if (result > 0) return wake();
  watch_.start(::sd_bus_get_fd(bus_), MOTE_READABLE | ((events & POLLOUT) != 0 ? MOTE_WRITABLE : 0));
  // The library has time limits of its own for logging in and for matches, on CLOCK_MONOTONIC.
  if (std::uint64_t due = 0; ::sd_bus_get_timeout(bus_, &due) >= 0 && due != UINT64_MAX) {
    const auto left = std::chrono::ceil<Duration>(Duration(due) - std::chrono::steady_clock::now().time_since_epoch());
    limit_.start(host_.now() + std::max(left, Duration()), {}, MOTE_REAL_TIME);
  }
}

Message Bus::request(const std::string& path, const std::string& interface, const char* member) const {
  sd_bus_message* message = nullptr;
  const std::string name = interface.find('.') != std::string::npos ? interface : "org.bluez." + interface;
  if (::sd_bus_message_new_method_call(bus_, &message, "org.bluez", path.c_str(), name.c_str(), member) >= 0)
    ::sd_bus_message_set_auto_start(message, 0);
  return Message(message);
}

Hook Bus::attach(Handler handler, const std::function<int(sd_bus_slot**, sd_bus_message_handler_t, void*)>& add) {
  using Target = std::pair<Host, Handler>;
  const auto handle = [](sd_bus_message* message, void* user, sd_bus_error* /*error*/) {
    const Target& target = *static_cast<Target*>(user);
    target.first.guard([&] { target.second(message); });
    return 0;
  };
  auto target = std::make_unique<Target>(host_, std::move(handler));
  sd_bus_slot* slot = nullptr;
  // It fails only if the connection has broken, which the next turn finds.
  wake();
  if (add(&slot, handle, target.get()) < 0) return nullptr;
  ::sd_bus_slot_set_destroy_callback(slot, [](void* user) { delete static_cast<Target*>(user); });
  ::sd_bus_slot_set_userdata(slot, target.release());
  return Hook(slot);
}

Hook Bus::call(const Message& request, Handler take_reply) {
  return attach(std::move(take_reply), [&](sd_bus_slot** slot, sd_bus_message_handler_t handle, void* user) {
    // Callers have their own time limits, on the runtime's clock.
    return ::sd_bus_call_async(bus_, slot, request.get(), handle, user, UINT64_MAX);
  });
}

void Bus::send(const Message& request) {
  ::sd_bus_send(bus_, request.get(), nullptr);
  wake();
}

Hook Bus::match(const char* rule, Handler take_signal) {
  // Any user can address a signal to this connection, and sd-bus cannot tell whether its sender has the rule's name.
  // Broadcasts come only as the bus has checked them.
  const auto take_broadcast = [take = std::move(take_signal)](sd_bus_message* signal) {
    if (::sd_bus_message_get_destination(signal) == nullptr) take(signal);
  };
  return attach(take_broadcast, [&](sd_bus_slot** slot, sd_bus_message_handler_t handle, void* user) {
    return ::sd_bus_add_match_async(bus_, slot, rule, handle, nullptr, user);
  });
}

}  // namespace mote::ble
