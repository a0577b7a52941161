// One of bluetoothd's adapters, with a copy of the objects below it. The adapter, the daemon and the bus may come and
// go.
#pragma once

#include <list>

#include "linux/bus.hpp"
#include "radio.hpp"

namespace mote::ble {

class Adapter {
 public:
  /// None of its functions may destroy an observer.
  class Observer {
   public:
    enum class Search : std::uint8_t { none = 0, low_energy = 1, classic = 2 };

    explicit Observer(Adapter& observed) : adapter(observed) { adapter.observers_.push_back(this); }
    Observer(const Observer&) = delete;
    Observer& operator=(const Observer&) = delete;
    virtual ~Observer();

    /// The adapter has become ready, or has a problem. With a problem, bluetoothd has forgotten all that was asked of
    /// it.
    virtual void state_changed() {}
    /// An object is new or has these new properties; or, with none, it may have gone.
    virtual void object_changed(const std::string& /*path*/, const Properties& /*news*/) {}

   protected:
    /// Has bluetoothd discover devices.
    void search(Search wanted);

    Adapter& adapter;

   private:
    friend Adapter;
    Search search_ = Search::none;
  };

  /// The connections that this process has to one device.
  struct Use {
    int links = 0;
    std::map<std::string, int> subscribers{};  // by characteristic
    bool has_connected = false;                // and not found it connected by another program
    Hook disconnecting{};
  };

  explicit Adapter(Host table);

  /// At first it is neither ready nor has a problem.
  [[nodiscard]] bool is_ready() const { return is_ready_; }
  [[nodiscard]] const std::string& problem() const { return problem_; }
  /// While it is ready, and as it ceases to be.
  [[nodiscard]] Bus& bus() { return *bus_; }

  [[nodiscard]] const std::string& path() const { return path_; }
  /// The kernel's, as in hci0.
  [[nodiscard]] int index() const { return index_; }
  [[nodiscard]] std::string path_of(Address device) const;
  /// Null if there is none.
  [[nodiscard]] const Properties* find(const std::string& object) const;
  [[nodiscard]] const std::map<std::string, Properties>& objects() const { return objects_; }
  /// Of a device of this adapter.
  [[nodiscard]] std::optional<Advertisement> device_at(const std::string& object) const;

  [[nodiscard]] bool searches_only(Observer::Search kind) const { return searching_ == static_cast<unsigned>(kind); }

  /// Ends a connection, and tells the observers when that is done.
  void disconnect(const std::string& device);
  /// For objects that are offered to bluetoothd.
  std::string new_path();

  Host host;
  std::map<std::string, Use> uses;
  Duration last_hang_up = Duration::min();

 private:
  void open();
  void list_objects();
  void take_object(sd_bus_message* message);
  void take_removal(sd_bus_message* signal);
  void take_change(sd_bus_message* signal);
  void tell(const std::string& object, const Properties& news);
  void judge();
  void set_problem(const std::string& problem);
  void lose_daemon(const std::string& problem);
  void steer_discovery();
  void ask_discovery(const Message& request, const std::function<void()>& go_on);

  std::string name_;
  std::string path_;
  int index_ = 0;
  std::unique_ptr<Bus> bus_;
  std::vector<Hook> matches_;
  Hook listing_;
  bool is_listed_ = false;
  std::map<std::string, Properties> objects_;
  bool is_ready_ = false;
  std::string problem_;
  std::list<Observer*> observers_;
  int last_path_ = 0;

  unsigned searching_ = 0;  // as bits of Search
  Hook discovery_request_;
  std::string discovery_problem_;
  int refusals_ = 0;  // in a row
  Timer steering_{host, [this] { steer_discovery(); }};
  Timer retry_{host, [this] { open(); }};
};

}  // namespace mote::ble
