// A classic serial link: an RFCOMM socket, on the channel that is given or that SDP finds.
#include <bluetooth/bluetooth.h>
#include <bluetooth/rfcomm.h>
#include <bluetooth/sdp.h>
#include <bluetooth/sdp_lib.h>

#include <algorithm>

#include "linux/bluez.hpp"
#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::ble {
namespace {

constexpr std::size_t most_unsent = 256 << 10;

bdaddr_t on_air(const Address& address) {
  bdaddr_t result{};
  std::ranges::reverse_copy(address.bytes, std::begin(result.b));
  return result;
}

int pending_error(int socket) {
  int error = 0;
  socklen_t size = sizeof error;
  return ::getsockopt(socket, SOL_SOCKET, SO_ERROR, &error, &size) == 0 ? error : errno;
}

/// Of the first record in a response that has one; or 0.
int channel_in(std::span<const std::uint8_t> response) {
  std::uint8_t type = 0;
  int length = 0;
  int channel = 0;
  const int size = static_cast<int>(response.size());
  for (int at = ::sdp_extract_seqtype(response.data(), size, &type, &length); at > 0 && at < size && channel == 0;
       at += length) {
    length = 0;
    const std::unique_ptr<sdp_record_t, Releaser<sdp_record_free>> record(
        ::sdp_extract_pdu(&response[at], size - at, &length));
    sdp_list_t* protocols = nullptr;
    if (!record || length <= 0) break;
    if (::sdp_get_access_protos(record.get(), &protocols) != 0) continue;
    channel = ::sdp_get_proto_port(protocols, RFCOMM_UUID);
    ::sdp_list_free(protocols, [](void* list) { ::sdp_list_free(static_cast<sdp_list_t*>(list), nullptr); });
  }
  return channel;
}

class Rfcomm final : public Stream, Adapter::Observer {
 public:
  Rfcomm(Adapter& observed, Address address, int channel, Events events)
      : Stream(observed.host, std::move(events)), Observer(observed), peer_(on_air(address)), channel_(channel) {
    limit_.start(adapter.host.now() + adapter.host.duration_setting("timeout"), {}, MOTE_KEEP_ALIVE | MOTE_REAL_TIME);
    state_changed();
  }

  ~Rfcomm() override {
    if (!unsent_.empty())
      adapter.host.log(MOTE_LOG_WARNING,
                       concat("the serial link has ended before its last ", unsent_.size(), " bytes were sent"));
  }

  void state_changed() override {
    if (!adapter.problem().empty()) end(adapter.problem());
    if (has_ended() || !adapter.is_ready()) return;
    own_ = on_air(Address::parse(adapter.find(adapter.path())->text("Address")).value_or(Address()));
    if (channel_ != 0) return connect();
    session_.reset(::sdp_connect(&own_, &peer_, SDP_NON_BLOCKING));
    session_ ? await(::sdp_get_socket(session_.get()), MOTE_WRITABLE, &Rfcomm::ask_for_channel)
             : fail_to_connect(errno);
  }

  bool send(std::string_view bytes) override {
    if (unsent_.size() + bytes.size() > most_unsent) return false;
    unsent_ += bytes;
    if (!has_ended()) exchange();
    return true;
  }

 private:
  void await(int descriptor, std::uint32_t events, void (Rfcomm::*next)()) {
    next_ = next;
    watch_.start(descriptor, events);
  }

  void end(const std::string& problem) {
    watch_.stop();
    report_end(problem);
  }
  void fail_to_connect(int error) {
    end(concat("cannot connect: ", error_text(error), error == EACCES ? "; pair it with bluetoothctl" : ""));
  }

  void ask_for_channel() {
    if (const int error = pending_error(::sdp_get_socket(session_.get()))) return fail_to_connect(error);
    const auto take = [](std::uint8_t type, std::uint16_t status, std::uint8_t* response, std::size_t size,
                         void* self) {
      static_cast<Rfcomm*>(self)->channel_ =
          type == SDP_SVC_SEARCH_ATTR_RSP && status == 0 ? channel_in({response, size}) : 0;
    };
    uuid_t profile;
    std::uint16_t attribute = SDP_ATTR_PROTO_DESC_LIST;
    const sdp_list_t profiles{nullptr, ::sdp_uuid16_create(&profile, SERIAL_PORT_SVCLASS_ID)};
    const sdp_list_t attributes{nullptr, &attribute};
    ::sdp_set_notify(session_.get(), take, this);
    if (::sdp_service_search_attr_async(session_.get(), &profiles, SDP_ATTR_REQ_INDIVIDUAL, &attributes) < 0)
      return fail_to_connect(errno);
    await(::sdp_get_socket(session_.get()), MOTE_READABLE, &Rfcomm::take_channel);
  }

  void take_channel() {
    if (::sdp_process(session_.get()) == 0) return;  // the response goes on
    watch_.stop();
    session_.reset();
    channel_ != 0 ? connect() : end("it announces no serial port; give sppConnect the channel");
  }

  void connect() {
    socket_ = Descriptor(::socket(AF_BLUETOOTH, SOCK_STREAM | SOCK_NONBLOCK | SOCK_CLOEXEC, BTPROTO_RFCOMM));
    const sockaddr_rc from{AF_BLUETOOTH, own_, 0};
    const sockaddr_rc to{AF_BLUETOOTH, peer_, static_cast<std::uint8_t>(channel_)};
    if (!socket_.is_open() || ::bind(socket_.get(), reinterpret_cast<const sockaddr*>(&from), sizeof from) != 0 ||
        (::connect(socket_.get(), reinterpret_cast<const sockaddr*>(&to), sizeof to) != 0 && errno != EINPROGRESS &&
         errno != EAGAIN))
      return fail_to_connect(errno);
    await(socket_.get(), MOTE_WRITABLE, &Rfcomm::take_connection);
  }

  void take_connection() {
    if (const int error = pending_error(socket_.get())) return fail_to_connect(error);
    limit_.stop();
    report_open();
    exchange();
  }

  void exchange() {
    if (!unsent_.empty())
      unsent_.erase(0, std::max<ssize_t>(::send(socket_.get(), unsent_.data(), unsent_.size(), MSG_NOSIGNAL), 0));
    std::array<char, 4096> bytes{};
    const ssize_t count = ::recv(socket_.get(), bytes.data(), bytes.size(), 0);
    if (count == 0 || (count < 0 && errno != EAGAIN)) return end("the connection is lost");
    if (count > 0) report_bytes({bytes.data(), static_cast<std::size_t>(count)});
    await(socket_.get(), MOTE_READABLE | (unsent_.empty() ? 0 : MOTE_WRITABLE), &Rfcomm::exchange);
  }

  bdaddr_t own_{};
  bdaddr_t peer_;
  int channel_;
  std::unique_ptr<sdp_session_t, Releaser<sdp_close>> session_;
  Descriptor socket_;
  std::string unsent_;
  void (Rfcomm::*next_)() = nullptr;
  Watch watch_{adapter.host, [this](std::uint32_t /*events*/) { (this->*next_)(); }};
  Timer limit_{adapter.host, [this] { end("no answer has come within ble.timeout"); }};
};

}  // namespace

std::unique_ptr<Stream> Bluez::dial(Address address, int channel, Channel::Events events) {
  return std::make_unique<Rfcomm>(adapter_, address, channel, std::move(events));
}

}  // namespace mote::ble
