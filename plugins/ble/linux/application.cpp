// A GATT server and its advertisement, as objects on D-Bus that bluetoothd calls.
#include <bluetooth/bluetooth.h>
#include <bluetooth/hci.h>
#include <sys/ioctl.h>

#include <algorithm>
#include <set>

#include "linux/bluez.hpp"
#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::ble {
namespace {

constexpr const char* characteristic_interface = "org.bluez.GattCharacteristic1";

/// One object's properties and methods.
struct Object {
  using Getter = std::function<int(std::string_view property, sd_bus_message* reply)>;
  using Method = std::function<int(sd_bus_message* call, sd_bus_error* error)>;

  static int get(sd_bus* /*bus*/, const char* /*path*/, const char* /*interface*/, const char* property,
                 sd_bus_message* reply, void* self, sd_bus_error* /*error*/) noexcept {
    return static_cast<Object*>(self)->getter(property, reply);
  }
  static int call(sd_bus_message* message, void* self, sd_bus_error* error) noexcept {
    return static_cast<Object*>(self)->method(message, error);
  }
  static int acknowledge(sd_bus_message* message, void* /*self*/, sd_bus_error* /*error*/) {
    return ::sd_bus_reply_method_return(message, "");
  }

  Getter getter;
  Method method;
  Hook hook{};
};

// Without SD_BUS_VTABLE_UNPRIVILEGED, sd-bus lets only root and this user call a method.
// NOLINTBEGIN(*-avoid-c-arrays)
const sd_bus_vtable service_table[] = {SD_BUS_VTABLE_START(0), SD_BUS_PROPERTY("UUID", "s", Object::get, 0, 0),
                                       SD_BUS_PROPERTY("Primary", "b", Object::get, 0, 0), SD_BUS_VTABLE_END};
const sd_bus_vtable characteristic_table[] = {
    SD_BUS_VTABLE_START(0),
    SD_BUS_PROPERTY("UUID", "s", Object::get, 0, 0),
    SD_BUS_PROPERTY("Service", "o", Object::get, 0, 0),
    SD_BUS_PROPERTY("Flags", "as", Object::get, 0, 0),
    SD_BUS_PROPERTY("Value", "ay", Object::get, 0, SD_BUS_VTABLE_PROPERTY_EMITS_CHANGE),
    SD_BUS_METHOD("ReadValue", "a{sv}", "ay", Object::call, 0),
    SD_BUS_METHOD("WriteValue", "aya{sv}", "", Object::call, 0),
    SD_BUS_METHOD("StartNotify", "", "", Object::call, 0),
    SD_BUS_METHOD("StopNotify", "", "", Object::acknowledge, 0),
    SD_BUS_VTABLE_END};
const sd_bus_vtable advertisement_table[] = {SD_BUS_VTABLE_START(0),
                                             SD_BUS_PROPERTY("Type", "s", Object::get, 0, 0),
                                             SD_BUS_PROPERTY("LocalName", "s", Object::get, 0, 0),
                                             SD_BUS_PROPERTY("ServiceUUIDs", "as", Object::get, 0, 0),
                                             SD_BUS_PROPERTY("Discoverable", "b", Object::get, 0, 0),
                                             SD_BUS_METHOD("Release", "", "", Object::acknowledge, 0),
                                             SD_BUS_VTABLE_END};
// NOLINTEND(*-avoid-c-arrays)

/// The devices that have connected to the adapter with LE. D-Bus does not tell who has begun a connection.
std::optional<std::vector<Address>> centrals_of(int index) {
  constexpr std::uint16_t most = 32;
  constexpr std::uint8_t le_link = 0x80;
  struct {
    std::uint16_t index;
    std::uint16_t count;
    std::array<hci_conn_info, most> links;
  } list{static_cast<std::uint16_t>(index), most, {}};
  const Descriptor socket(::socket(AF_BLUETOOTH, SOCK_RAW | SOCK_CLOEXEC, BTPROTO_HCI));
  if (::ioctl(socket.get(), HCIGETCONNLIST, &list) != 0) return std::nullopt;
  std::vector<Address> centrals;
  for (const hci_conn_info& link : std::span(list.links).first(list.count)) {
    if (link.type == le_link && link.out == 0 && link.state == BT_CONNECTED)
      std::ranges::reverse_copy(link.bdaddr.b, centrals.emplace_back().bytes.begin());
  }
  return centrals;
}

class Application final : public Publication, Adapter::Observer {
 public:
  Application(Adapter& observed, Server& server, Uuid service)
      : Observer(observed), server_(server), service_(std::move(service)) {
    state_changed();
  }

  ~Application() override {
    withdraw_all();
    for (const std::string& device : guests_) {
      if (!adapter.uses.contains(device)) adapter.disconnect(device);
    }
  }

  void state_changed() override {
    // An adapter that is only switched off would keep what is registered.
    if (!adapter.is_ready()) return withdraw_all();
    offer_objects();
    enrol_all();
  }

  void object_changed(const std::string& path, const Properties& news) override {
    if (news.number("Connected", 1) == 0) guests_.erase(path);
  }

  void stop_advertising() override {
    if (std::exchange(is_advertised_, false) && adapter.is_ready())
      withdraw("LEAdvertisingManager1", "UnregisterAdvertisement", advertisement_path());
  }

  void notify(std::size_t attribute) override {
    if (!adapter.is_ready() || attribute >= count_) return;
    ::sd_bus_emit_properties_changed(adapter.bus().get(), path_of(attribute).c_str(), characteristic_interface, "Value",
                                     nullptr);
    adapter.bus().wake();
  }

  [[nodiscard]] bool has_central() const override {
    const auto centrals = centrals_of(adapter.index());
    return adapter.is_ready() && !(centrals ? centrals->empty() : guests_.empty());
  }

 private:
  [[nodiscard]] std::string service_path() const { return root_ + "/service"; }
  [[nodiscard]] std::string advertisement_path() const { return root_ + "_advertisement"; }
  /// Of one length, so that they are in their order.
  [[nodiscard]] std::string path_of(std::size_t attribute) const {
    return concat(service_path(), "/value", 100 + attribute);
  }

  void offer(const std::string& path, const char* interface, const sd_bus_vtable* table, Object::Getter getter,
             Object::Method method = {}) {
    Object& object = objects_.emplace_back(Object{std::move(getter), std::move(method)});
    sd_bus_slot* slot = nullptr;
    ::sd_bus_add_object_vtable(adapter.bus().get(), &slot, path.c_str(), interface, table, &object);
    object.hook.reset(slot);
  }

  void offer_objects() {
    sd_bus_slot* slot = nullptr;
    ::sd_bus_add_object_manager(adapter.bus().get(), &slot, root_.c_str());
    manager_.reset(slot);
    offer(service_path(), "org.bluez.GattService1", service_table,
          [this](std::string_view property, sd_bus_message* reply) {
            return property == "UUID" ? ::sd_bus_message_append(reply, "s", service_.text().c_str())
                                      : ::sd_bus_message_append(reply, "b", 1);
          });
    offer(advertisement_path(), "org.bluez.LEAdvertisement1", advertisement_table,
          [this](std::string_view property, sd_bus_message* reply) {
            if (property == "ServiceUUIDs") return ::sd_bus_message_append(reply, "as", 1, service_.text().c_str());
            if (property == "Discoverable") return ::sd_bus_message_append(reply, "b", 1);
            return ::sd_bus_message_append(reply, "s", property == "Type" ? "peripheral" : server_.name.c_str());
          });
    for (std::size_t index = 0; index < count_; ++index) {
      Server::Attribute& attribute = server_.attributes[index];
      offer(
          path_of(index), characteristic_interface, characteristic_table,
          [this, &attribute](std::string_view property, sd_bus_message* reply) {
            return describe(attribute, property, reply);
          },
          [this, &attribute](sd_bus_message* call, sd_bus_error* error) { return access(attribute, call, error); });
    }
  }

  int describe(const Server::Attribute& attribute, std::string_view property, sd_bus_message* reply) const {
    if (property == "UUID") return ::sd_bus_message_append(reply, "s", attribute.uuid.text().c_str());
    if (property == "Service") return ::sd_bus_message_append(reply, "o", service_path().c_str());
    if (property == "Value")
      return ::sd_bus_message_append_array(reply, 'y', attribute.value.data(), attribute.value.size());
    ::sd_bus_message_open_container(reply, 'a', "s");
    for (const PropertyName& name : property_names) {
      if ((attribute.properties & name.property) != 0) ::sd_bus_message_append(reply, "s", name.flag);
    }
    return ::sd_bus_message_close_container(reply);
  }

  int access(Server::Attribute& attribute, sd_bus_message* call, sd_bus_error* error) {
    if (::sd_bus_message_is_method_call(call, nullptr, "StartNotify") > 0) {
      // This does not name the subscriber.
      for (const Address& central : centrals_of(adapter.index()).value_or(std::vector<Address>()))
        guests_.insert(adapter.path_of(central));
      return ::sd_bus_reply_method_return(call, "");
    }
    const bool is_write = ::sd_bus_message_is_method_call(call, nullptr, "WriteValue") > 0;
    const std::string bytes = is_write ? read_bytes(call) : "";
    const Properties options = Properties::read(call);
    const auto offset = static_cast<std::size_t>(options.number("offset"));
    if (options.contains("device")) guests_.insert(options.text("device"));
    if (offset > attribute.value.size())
      return ::sd_bus_error_set_const(error, "org.bluez.Error.InvalidOffset", "Invalid offset");
    if (offset + bytes.size() > longest_value)
      return ::sd_bus_error_set_const(error, "org.bluez.Error.InvalidValueLength", "Too long");
    if (is_write && !attribute.take_write(offset, bytes)) {
      if (!std::exchange(has_refused_, true))
        adapter.host.log(MOTE_LOG_WARNING, concat("writes to ", attribute.uuid.short_text(),
                                                  " are refused, since the program does not read them"));
      return ::sd_bus_error_set_const(error, "org.bluez.Error.Failed", "Busy");
    }
    sd_bus_message* made = nullptr;
    ::sd_bus_message_new_method_return(call, &made);
    const Message reply(made);
    if (!is_write)
      ::sd_bus_message_append_array(made, 'y', attribute.value.data() + offset, attribute.value.size() - offset);
    return ::sd_bus_send(nullptr, made, nullptr);
  }

  void enrol_all() {
    enrol("GattManager1", "RegisterApplication", root_, [this] {
      if (is_advertised_) enrol("LEAdvertisingManager1", "RegisterAdvertisement", advertisement_path(), [] {});
    });
  }

  void withdraw_all() {
    if (!std::exchange(manager_, nullptr)) return;
    if (is_advertised_) withdraw("LEAdvertisingManager1", "UnregisterAdvertisement", advertisement_path());
    withdraw("GattManager1", "UnregisterApplication", root_);
    retry_.stop();
    request_.reset();
    objects_.clear();
  }

  void enrol(const char* manager, const char* member, const std::string& path, const std::function<void()>& go_on) {
    const Message request = adapter.bus().request(adapter.path(), manager, member);
    ::sd_bus_message_append(request.get(), "oa{sv}", path.c_str(), 0);
    request_ = adapter.bus().call(request, [this, go_on](sd_bus_message* reply) {
      const std::string problem = problem_of(reply);
      if (problem.empty() || ::sd_bus_message_is_method_error(reply, "org.bluez.Error.AlreadyExists") > 0)
        return go_on();
      retry_.start(adapter.host.now() + std::chrono::seconds(2));
      if (std::exchange(problem_, problem) != problem)
        adapter.host.log(MOTE_LOG_ERROR, concat("cannot offer the server '", server_.name, "': ", problem));
    });
  }

  void withdraw(const char* manager, const char* member, const std::string& path) {
    const Message request = adapter.bus().request(adapter.path(), manager, member);
    ::sd_bus_message_append(request.get(), "o", path.c_str());
    adapter.bus().send(request);
  }

  Server& server_;
  Uuid service_;
  std::size_t count_ = server_.attributes.size();
  std::string root_ = adapter.new_path();
  bool is_advertised_ = true;
  bool has_refused_ = false;
  /// The devices that have used it. Others may be connected for another program's sake.
  std::set<std::string> guests_;
  Hook manager_;
  std::list<Object> objects_;
  Hook request_;
  std::string problem_;
  Timer retry_{adapter.host, [this] { enrol_all(); }};
};

}  // namespace

std::unique_ptr<Publication> Bluez::publish(Server& server) {
  return std::make_unique<Application>(adapter_, server, *server.service);
}

}  // namespace mote::ble
