#include "linux/adapter.hpp"

#include <algorithm>
#include <charconv>

#include "mote/cpp/failure.hpp"

namespace mote::ble {
namespace {

constexpr Duration retry_time = std::chrono::seconds(2);
constexpr const char* no_daemon = "bluetoothd is not running; install bluez, and run `systemctl start bluetooth`";

/// No object has more than one of these.
bool is_followed(std::string_view interface) {
  return interface == "org.bluez.Adapter1" || interface == "org.bluez.Device1" ||
         interface == "org.bluez.GattService1" || interface == "org.bluez.GattCharacteristic1";
}

}  // namespace

Adapter::Observer::~Observer() {
  search(Search::none);
  adapter.observers_.remove(this);
}

void Adapter::Observer::search(Search wanted) {
  if (std::exchange(search_, wanted) != wanted) adapter.steering_.start(adapter.host.now());
}

Adapter::Adapter(Host table) : host(table), name_(host.setting("adapter").value_or("")), path_("/org/bluez/" + name_) {
  const char* end = name_.data() + name_.size();
  if (!name_.starts_with("hci") || std::from_chars(&name_[3], end, index_).ptr != end ||
      name_ != concat("hci", std::max(index_, 0)))
    throw BadSetting("adapter", "must be a name such as hci0");
  open();
}

void Adapter::open() {
  matches_.clear();
  try {
    bus_ = std::make_unique<Bus>(host, [this] {
      lose_daemon("the system's D-Bus has gone");
      bus_.reset();
      retry_.start(host.now() + retry_time);
    });
  } catch (const Failure& failure) {
    retry_.start(host.now() + retry_time);
    return set_problem(failure.what());
  }
  const auto follow = [this](const char* rule, Bus::Handler handler) {
    matches_.push_back(bus_->match(rule, std::move(handler)));
  };
  follow("type='signal',sender='org.freedesktop.DBus',member='NameOwnerChanged',arg0='org.bluez'",
         [this](sd_bus_message* signal) {
           std::array<const char*, 3> names{"", "", ""};  // the bus name, its old owner and its new one
           ::sd_bus_message_read(signal, "sss", names.data(), &names[1], &names[2]);
           if (*names[1] != '\0') lose_daemon(no_daemon);
           if (*names[2] != '\0') list_objects();
         });
  follow("type='signal',sender='org.bluez',member='InterfacesAdded'",
         [this](sd_bus_message* signal) { take_object(signal); });
  follow("type='signal',sender='org.bluez',member='InterfacesRemoved'",
         [this](sd_bus_message* signal) { take_removal(signal); });
  follow("type='signal',sender='org.bluez',member='PropertiesChanged'",
         [this](sd_bus_message* signal) { take_change(signal); });
  list_objects();
}

void Adapter::list_objects() {
  listing_ = bus_->call(
      bus_->request("/", "org.freedesktop.DBus.ObjectManager", "GetManagedObjects"), [this](sd_bus_message* reply) {
        if (::sd_bus_message_is_method_error(reply, nullptr) > 0)
          return lose_daemon(::sd_bus_message_is_method_error(reply, SD_BUS_ERROR_ACCESS_DENIED) > 0 ? problem_of(reply)
                                                                                                     : no_daemon);
        ::sd_bus_message_enter_container(reply, 'a', "{oa{sa{sv}}}");
        while (::sd_bus_message_enter_container(reply, 'e', "oa{sa{sv}}") > 0) {
          take_object(reply);
          ::sd_bus_message_exit_container(reply);
        }
        is_listed_ = true;
        judge();
      });
}

void Adapter::take_object(sd_bus_message* message) {
  const char* object = nullptr;
  if (::sd_bus_message_read(message, "o", &object) <= 0 ||
      ::sd_bus_message_enter_container(message, 'a', "{sa{sv}}") <= 0)
    return;
  while (::sd_bus_message_enter_container(message, 'e', "sa{sv}") > 0) {
    const char* interface = "";
    ::sd_bus_message_read(message, "s", &interface);
    const Properties properties = Properties::read(message);
    if (is_followed(interface)) tell(object, objects_[object] = properties);
    ::sd_bus_message_exit_container(message);
  }
  ::sd_bus_message_exit_container(message);
}

void Adapter::take_removal(sd_bus_message* signal) {
  const char* name = nullptr;
  if (::sd_bus_message_read(signal, "o", &name) <= 0 || ::sd_bus_message_enter_container(signal, 'a', "s") <= 0) return;
  const std::string object = name;
  while (::sd_bus_message_read(signal, "s", &name) > 0) {
    if (is_followed(name) && objects_.erase(object) > 0) tell(object, {});
  }
}

void Adapter::take_change(sd_bus_message* signal) {
  const char* name = nullptr;
  const auto found = objects_.find(::sd_bus_message_get_path(signal));
  if (found == objects_.end() || ::sd_bus_message_read(signal, "s", &name) <= 0 || !is_followed(name)) return;
  const Properties news = Properties::read(signal);
  for (const auto& [key, value] : news) found->second[key] = value;
  ::sd_bus_message_enter_container(signal, 'a', "s");
  while (::sd_bus_message_read(signal, "s", &name) > 0) found->second.erase(name);
  tell(found->first, news);
}

void Adapter::tell(const std::string& object, const Properties& news) {
  if (!is_listed_) return;
  if (std::ranges::count(object, '/') == std::ranges::count(path_, '/')) return judge();
  if (!is_ready_) return;
  for (Observer* observer : observers_) observer->object_changed(object, news);
}

void Adapter::judge() {
  if (const Properties* own = find(path_))
    return set_problem(own->number("Powered") != 0
                           ? ""
                           : "it is switched off; run `bluetoothctl power on`, and see what `rfkill` says");
  std::string others;
  for (const auto& [object, properties] : objects_) {
    if (properties.contains("Powered"))
      others += concat(others.empty() ? "" : ", ", object.substr(object.rfind('/') + 1));
  }
  set_problem(others.empty() ? "bluetoothd has no adapter; plug one in"
                             : concat("bluetoothd has only ", others, "; set ble.adapter"));
}

void Adapter::set_problem(const std::string& problem) {
  const std::string text = problem.empty() ? "" : concat("cannot use the adapter ", name_, ": ", problem);
  if (text == problem_ && is_ready_ == text.empty()) return;
  if (!problem_.empty() && text.empty()) host.log(MOTE_LOG_INFO, concat("the adapter ", name_, " is ready"));
  if (!text.empty()) host.log(MOTE_LOG_ERROR, text);
  problem_ = text;
  is_ready_ = text.empty();
  searching_ = 0;
  discovery_request_.reset();
  for (auto& [device, use] : uses) use = {use.links, use.subscribers};
  for (Observer* observer : observers_) observer->state_changed();
  steering_.start(host.now());
}

void Adapter::lose_daemon(const std::string& problem) {
  objects_.clear();
  is_listed_ = false;
  set_problem(problem);
}

void Adapter::steer_discovery() {
  unsigned wanted = 0;
  for (const Observer* observer : observers_) wanted |= static_cast<unsigned>(observer->search_);
  if (!is_ready_ || discovery_request_ || wanted == searching_) return;
  if (wanted == 0) {
    searching_ = 0;
    return ask_discovery(bus_->request(path_, "Adapter1", "StopDiscovery"), [] {});
  }
  // With a filter, bluetoothd also tells of devices that are not discoverable, and of every change in their strength.
  constexpr std::array transports{"", "le", "bredr", "auto"};
  const Message filter = bus_->request(path_, "Adapter1", "SetDiscoveryFilter");
  ::sd_bus_message_append(filter.get(), "a{sv}", 2, "Transport", "s", transports.at(wanted), "DuplicateData", "b", 1);
  ask_discovery(filter, [this, wanted] {
    if (searching_ != 0) return void(searching_ = wanted);
    ask_discovery(bus_->request(path_, "Adapter1", "StartDiscovery"), [this, wanted] {
      searching_ = wanted;
      discovery_problem_.clear();
    });
  });
}

void Adapter::ask_discovery(const Message& request, const std::function<void()>& go_on) {
  discovery_request_ = bus_->call(request, [this, go_on](sd_bus_message* reply) {
    discovery_request_.reset();
    const std::string problem = problem_of(reply);
    steering_.start(host.now() + (problem.empty() ? Duration() : retry_time));
    // A refusal is usual when one scan follows another at once.
    constexpr int many_refusals = 5;
    refusals_ = problem.empty() ? 0 : refusals_ + 1;
    if (problem.empty()) return go_on();
    const bool is_busy = ::sd_bus_message_is_method_error(reply, "org.bluez.Error.InProgress") > 0;
    if ((!is_busy || refusals_ >= many_refusals) && std::exchange(discovery_problem_, problem) != problem)
      host.log(MOTE_LOG_ERROR,
               concat("cannot scan with ", name_, ": ", problem, is_busy ? "; switch the adapter off and on" : ""));
  });
}

std::string Adapter::path_of(Address device) const {
  std::string text = device.text();
  std::ranges::replace(text, ':', '_');
  return concat(path_, "/dev_", text);
}

const Properties* Adapter::find(const std::string& object) const {
  const auto found = objects_.find(object);
  return found != objects_.end() ? &found->second : nullptr;
}

std::optional<Advertisement> Adapter::device_at(const std::string& object) const {
  const Properties* device = find(object);
  if (device == nullptr || device->text("Adapter") != path_) return std::nullopt;
  return Advertisement{Address::parse(device->text("Address")).value_or(Address()),
                       device->text("AddressType") == "random" ? 1 : 0,
                       rssi_of(static_cast<int>(device->number("RSSI", unknown_rssi))), device->text("Name"),
                       device->text("ManufacturerData")};
}

void Adapter::disconnect(const std::string& device) {
  if (!is_ready_) return;
  uses[device].disconnecting =
      bus_->call(bus_->request(device, "Device1", "Disconnect"), [this, device](sd_bus_message* reply) {
        // The reply comes before the signal that says so.
        if (const auto found = objects_.find(device); found != objects_.end() && problem_of(reply).empty())
          found->second["Connected"] = {};
        uses[device].disconnecting.reset();
        last_hang_up = host.now();
        if (uses[device].links == 0) uses.erase(device);
        tell(device, {});
      });
}

std::string Adapter::new_path() { return concat("/mote/server", ++last_path_); }

}  // namespace mote::ble
