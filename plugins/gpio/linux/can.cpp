// CAN through a raw SocketCAN socket.
#include <linux/can.h>
#include <linux/can/error.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <sys/ioctl.h>
#include <sys/socket.h>

#include <algorithm>
#include <cerrno>

#include "linux/devices.hpp"
#include "linux/system.hpp"

namespace mote::gpio {
namespace {

constexpr std::size_t most_waiting = 256;
constexpr std::size_t most_read_at_once = 256;
/// A full queue of the interface gives an error, and no event when it has room again.
constexpr Duration retry_period{2000};

class CanSocket final : public CanNode {
 public:
  CanSocket(Host host, std::string interface, bool hears_itself)
      : CanNode(host),
        host_(host),
        interface_(std::move(interface)),
        socket_(::socket(PF_CAN, SOCK_RAW | SOCK_CLOEXEC | SOCK_NONBLOCK, CAN_RAW)),
        watch_(host, [this](std::uint32_t /*events*/) { refresh(); }),
        retry_(host, [this] { send_waiting(); }) {
    if (!socket_.is_open()) refuse(errno, "load the modules can and can-raw");
    ifreq request{};
    interface_.copy(request.ifr_name, sizeof request.ifr_name - 1);
    if (::ioctl(socket_.get(), SIOCGIFFLAGS, &request) != 0) refuse(errno, "see 'ip link' for the interfaces");
    if ((request.ifr_flags & IFF_UP) == 0)
      refuse(ENETDOWN, concat("run 'ip link set ", interface_, " up type can bitrate RATE'"));
    set_option(CAN_RAW_RECV_OWN_MSGS, hears_itself ? 1 : 0);
    set_option<can_err_mask_t>(CAN_RAW_ERR_FILTER, CAN_ERR_MASK);
    const sockaddr_can address{.can_family = AF_CAN,
                               .can_ifindex = static_cast<int>(::if_nametoindex(request.ifr_name))};
    if (::bind(socket_.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) != 0)
      refuse(errno, "gpio.can must name a CAN interface");
    watch_.start(socket_.get(), MOTE_READABLE);
  }

  void send(const mote_can_frame& frame) override {
    if (waiting_.size() == most_waiting)
      fail(most_waiting, " frames wait to be sent on ", interface_, "; is another node there to acknowledge them?");
    can_frame& sent = waiting_.emplace_back(can_frame{.can_id = frame.id | (frame.is_extended ? CAN_EFF_FLAG : 0)});
    sent.len = frame.length;
    std::copy_n(frame.data, frame.length, sent.data);
    send_waiting();
  }

  void set_filter(const CanFilter& filter) override {
    const canid_t mask = (~filter.ignored & CAN_EFF_MASK) | CAN_EFF_FLAG;
    const canid_t id = (filter.id & CAN_EFF_MASK) | (filter.is_extended ? CAN_EFF_FLAG : 0);
    set_option(CAN_RAW_FILTER, filter.accepts_all() ? can_filter{} : can_filter{id, mask});
  }

  void refresh() override {
    can_frame raw{};
    for (std::size_t count = 0; count < most_read_at_once; ++count) {
      if (::read(socket_.get(), &raw, sizeof raw) < 0) {
        if (errno != EAGAIN)
          host_.log(MOTE_LOG_WARNING, concat("cannot read from ", interface_, ": ", error_text(errno)));
        return;
      }
      if ((raw.can_id & CAN_ERR_FLAG) != 0) {
        ++errors;
        continue;
      }
      mote_can_frame frame{raw.can_id & CAN_EFF_MASK, (raw.can_id & CAN_EFF_FLAG) != 0, raw.len};
      std::ranges::copy(raw.data, frame.data);
      receive(frame);
    }
  }

  [[nodiscard]] std::size_t waiting_to_send() const override { return waiting_.size(); }

 private:
  [[noreturn]] void refuse(int error, const std::string& remedy) const {
    fail("cannot use the CAN interface ", interface_, ": ", error_text(error), "; ", remedy);
  }

  template <class Value>
  void set_option(int option, const Value& value) {
    ::setsockopt(socket_.get(), SOL_CAN_RAW, option, &value, sizeof value);
  }

  void send_waiting() {
    for (; !waiting_.empty(); waiting_.pop_front()) {
      if (::write(socket_.get(), &waiting_.front(), sizeof(can_frame)) >= 0) continue;
      const int error = errno;
      if (error == ENOBUFS || error == EAGAIN) return retry_.start(host_.now() + retry_period);
      waiting_.clear();
      refuse(error, "see 'ip -details link'");
    }
  }

  Host host_;
  std::string interface_;
  Descriptor socket_;
  std::deque<can_frame> waiting_;
  Watch watch_;
  Timer retry_;
};

}  // namespace

std::unique_ptr<CanNode> open_can_socket(Host host, const std::string& interface, bool hears_itself) {
  return std::make_unique<CanSocket>(host, interface, hears_itself);
}

}  // namespace mote::gpio
