// bluetoothd does the scanning. With CAP_NET_RAW the controller's own reports are read, and else what D-Bus tells of
// them.
#include <bluetooth/bluetooth.h>
#include <bluetooth/hci.h>
#include <bluetooth/hci_lib.h>

#include "linux/bluez.hpp"
#include "mote/cpp/descriptor.hpp"

namespace mote::ble {
namespace {

/// It is not open if the kernel withholds these events.
Descriptor open_reports(int index) {
  Descriptor socket(::hci_open_dev(index));
  hci_filter filter{};
  ::hci_filter_set_ptype(HCI_EVENT_PKT, &filter);
  ::hci_filter_set_event(EVT_LE_META_EVENT, &filter);
  socklen_t size = sizeof filter;
  const bool is_granted = ::setsockopt(socket.get(), SOL_HCI, HCI_FILTER, &filter, size) == 0 &&
                          ::getsockopt(socket.get(), SOL_HCI, HCI_FILTER, &filter, &size) == 0 &&
                          ::hci_filter_test_event(EVT_LE_META_EVENT, &filter) != 0;
  return is_granted ? std::move(socket) : Descriptor();
}

class Scan final : public Activity, Adapter::Observer {
 public:
  Scan(Adapter& observed, bool is_classic, Radio::Listener listener)
      : Observer(observed), is_classic_(is_classic), listener_(std::move(listener)) {
    search(is_classic ? Search::classic : Search::low_energy);
    state_changed();
  }

  void state_changed() override {
    watch_.stop();
    reports_ = adapter.is_ready() && !is_classic_ ? open_reports(adapter.index()) : Descriptor();
    if (reports_.is_open()) watch_.start(reports_.get(), MOTE_READABLE);
  }

  void object_changed(const std::string& path, const Properties& news) override {
    if (reports_.is_open()) return;
    const auto heard = adapter.device_at(path);
    const bool is_news = news.contains("RSSI") || news.contains("ManufacturerData") || news.contains("ServiceData") ||
                         news.contains("Name");
    if (!heard || !is_news || !adapter.find(path)->contains("RSSI")) return;
    if (!is_classic_ || adapter.find(path)->contains("Class") || adapter.searches_only(Search::classic))
      listener_(*heard);
  }

 private:
  void read() {
    constexpr int most_packets = 256;
    std::array<char, HCI_MAX_EVENT_SIZE> packet{};
    for (int count = 0; count < most_packets; ++count) {
      const ssize_t size = ::recv(reports_.get(), packet.data(), packet.size(), MSG_DONTWAIT);
      if (size < 0 && errno == EAGAIN) return;
      if (size <= 0) return watch_.stop();
      for (const Advertisement& heard : reader_.read({packet.data(), static_cast<std::size_t>(size)})) listener_(heard);
    }
  }

  bool is_classic_;
  Radio::Listener listener_;
  ReportReader reader_;
  Descriptor reports_;
  Watch watch_{adapter.host, [this](std::uint32_t /*events*/) { read(); }};
};

}  // namespace

std::unique_ptr<Activity> Bluez::scan(Listener listener) {
  return std::make_unique<Scan>(adapter_, false, std::move(listener));
}
std::unique_ptr<Activity> Bluez::inquire(Listener listener) {
  return std::make_unique<Scan>(adapter_, true, std::move(listener));
}

std::vector<Radio::Neighbour> Bluez::neighbours() const {
  std::vector<Neighbour> all;
  for (const auto& [path, properties] : adapter_.objects()) {
    const auto device = adapter_.device_at(path);
    const bool is_connected = properties.number("Connected") != 0;
    if (device && (is_connected || properties.contains("RSSI"))) all.push_back({*device, is_connected});
  }
  return all;
}

}  // namespace mote::ble
