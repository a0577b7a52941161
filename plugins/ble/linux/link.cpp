// A GATT client's connection through bluetoothd. Other links, and other programs, may share it.
#include <algorithm>
#include <set>

#include "linux/bluez.hpp"

namespace mote::ble {
namespace {

/// A device needs a moment after a connection before it advertises steadily again.
constexpr Duration recovery_time = std::chrono::milliseconds(500);

class BluezLink final : public Link, Adapter::Observer {
 public:
  BluezLink(Adapter& observed, Address address, Events events)
      : Link(observed.host, std::move(events)), Observer(observed), device_(adapter.path_of(address)) {
    ++use().links;
    advance();
  }

  ~BluezLink() override {
    for (const std::string& path : subscriptions_) {
      if (--use().subscribers[path] == 0 && adapter.is_ready())
        adapter.bus().send(adapter.bus().request(path, "GattCharacteristic1", "StopNotify"));
    }
    if (--use().links > 0) return;
    if (std::exchange(use().has_connected, false)) adapter.disconnect(device_);
    if (!use().disconnecting) adapter.uses.erase(device_);
  }

  void state_changed() override { advance(); }

  void object_changed(const std::string& path, const Properties& news) override {
    if (path == device_) advance();
    if (!has_ended() && subscriptions_.contains(path) && news.contains("Value")) report_bytes(news.text("Value"));
  }

  void subscribe(const Characteristic& characteristic, Done done) override {
    if (has_ended()) return;
    if (subscriptions_.insert(characteristic.path).second) ++use().subscribers[characteristic.path];
    ask(adapter.bus().request(characteristic.path, "GattCharacteristic1", "StartNotify"), std::move(done));
  }

  void write(const Characteristic& characteristic, std::string_view bytes, bool needs_response, Done done) override {
    if (has_ended()) return;
    const Message request = adapter.bus().request(characteristic.path, "GattCharacteristic1", "WriteValue");
    ::sd_bus_message_append_array(request.get(), 'y', bytes.data(), bytes.size());
    ::sd_bus_message_append(request.get(), "a{sv}", 1, "type", "s", needs_response ? "request" : "command");
    ask(request, std::move(done));
  }

 private:
  Adapter::Use& use() { return adapter.uses[device_]; }

  void ask(const Message& request, Done done) {
    request_ = adapter.bus().call(
        request, [this, done = std::move(done)](sd_bus_message* reply) { report(done, problem_of(reply)); });
  }

  void advance() {
    if (!adapter.problem().empty()) report_end(adapter.problem());
    if (has_ended() || !adapter.is_ready()) return;
    const Properties* device = adapter.find(device_);
    const bool is_connected = device != nullptr && device->number("Connected") != 0;
    if (is_open_) return is_connected ? void() : report_end("the connection is lost");
    // bluetoothd connects only to what it has discovered, and takes two seconds to end an earlier connection.
    search(device == nullptr ? Search::low_energy : Search::none);
    if (device == nullptr || use().disconnecting || request_) return;
    if (const Duration due = adapter.last_hang_up + recovery_time; adapter.host.now() < due) return pause_.start(due);
    if (is_connected && device->number("ServicesResolved") != 0) return open();
    if (!is_connected || attempts_ == 0) connect(is_connected);
  }

  void connect(bool is_connected) {
    // Links that fail as they are set up are common, as when the adapter's Wi-Fi has the antenna.
    constexpr int most_attempts = 3;
    if (++attempts_ > most_attempts) return report_end(last_problem_);
    const bool had_connected = std::exchange(use().has_connected, use().has_connected || !is_connected);
    request_ = adapter.bus().call(adapter.bus().request(device_, "Device1", "Connect"),
                                  [this, had_connected](sd_bus_message* reply) {
                                    request_.reset();
                                    if (::sd_bus_message_is_method_error(reply, "org.bluez.Error.InProgress") > 0) {
                                      // Another is connecting, whose connection that will be.
                                      use().has_connected = had_connected;
                                      --attempts_;
                                      return pause_.start(adapter.host.now() + recovery_time);
                                    }
                                    if (const std::string problem = problem_of(reply); !problem.empty())
                                      last_problem_ = problem;
                                    advance();
                                  });
  }

  /// An object's path starts with its parent's, and ends in its handle, so they are in their order.
  void open() {
    const std::string prefix = device_ + '/';
    const auto& objects = adapter.objects();
    for (auto object = objects.lower_bound(prefix); object != objects.end() && object->first.starts_with(prefix);
         ++object) {
      const auto& [path, properties] = *object;
      const auto flags = properties.find("Flags");
      if (flags == properties.end()) services.push_back({Uuid(properties.text("UUID"))});
      if (flags == properties.end() || services.empty()) continue;
      Characteristic& found =
          services.back().characteristics.emplace_back(Characteristic{Uuid(properties.text("UUID")), 0, path});
      for (const PropertyName& name : property_names)
        found.properties |= std::ranges::count(flags->second.texts, name.flag) > 0 ? name.property : 0;
      constexpr std::int64_t least_mtu = 23;
      constexpr std::int64_t header = 3;
      payload = static_cast<std::size_t>(std::max(properties.number("MTU"), least_mtu) - header);
    }
    is_open_ = true;
    report_open();
  }

  std::string device_;
  int attempts_ = 0;
  std::string last_problem_ = "it hangs up";
  bool is_open_ = false;
  std::set<std::string> subscriptions_;
  Hook request_;
  Timer pause_{adapter.host, [this] { advance(); }};
};

}  // namespace

std::unique_ptr<Link> Bluez::connect(Address address, Channel::Events events) {
  return std::make_unique<BluezLink>(adapter_, address, std::move(events));
}

}  // namespace mote::ble
