// 1-Wire through the netlink connector of the kernel's w1 bus (Documentation/w1/w1-netlink.rst). Unlike sysfs it
// passes any command to any device, whichever driver has that.
#include <linux/connector.h>
#include <linux/netlink.h>
#include <sys/socket.h>

#include <cerrno>
#include <cstring>

#include "linux/devices.hpp"
#include "linux/system.hpp"

namespace mote::gpio {
namespace {

// The kernel exports no header for these.
constexpr std::uint8_t master_message = 4;
enum class Verb : std::uint8_t { read = 0, write = 1, search = 2, alarm_search = 3, reset = 5 };

struct MessageHeader {
  std::uint8_t type = master_message;
  std::uint8_t status = 0;  // an errno value
  std::uint16_t size = 0;
  std::uint32_t master = 0;
  std::uint32_t unused = 0;
};

struct CommandHeader {
  Verb verb = Verb::read;
  std::uint8_t unused = 0;
  std::uint16_t size = 0;
};

struct Command {
  Verb verb;
  std::string data{};  // for a read, as many bytes as are wanted
};

/// Each command is answered by its data, if it has any, and then by a status.
struct Answers {
  std::size_t count = 0;
  std::string data;
  bool is_present = true;
};

/// A status carries the request's acknowledgement number, while data carries its sequence number plus one.
constexpr std::uint32_t status_mark = 0;
constexpr timeval longest_wait{10, 0};
constexpr std::size_t longest_transfer = 4096;

template <class Header>
std::string bytes_of(const Header& header) {
  return {reinterpret_cast<const char*>(&header), sizeof header};
}

template <class Header>
Header take(std::string_view& bytes) {
  Header header{};
  if (bytes.size() < sizeof header) fail("the kernel's 1-Wire reply is cut short");
  std::memcpy(static_cast<void*>(&header), bytes.data(), sizeof header);
  bytes.remove_prefix(sizeof header);
  return header;
}

/// cn_msg without its flexible array.
struct ConnectorHeader {
  cb_id id{CN_W1_IDX, CN_W1_VAL};
  std::uint32_t sequence = 0;
  std::uint32_t acknowledgement = status_mark;
  std::uint16_t size = 0;
  std::uint16_t flags = 0;
};
static_assert(sizeof(ConnectorHeader) == sizeof(cn_msg));

class W1Master final : public OneWireBus {
 public:
  explicit W1Master(std::uint32_t number) : number_(number) {}

  std::vector<std::string> search(bool alarms_only) override {
    const std::string numbers = run({{alarms_only ? Verb::alarm_search : Verb::search}}).value_or("");
    std::vector<std::string> roms;
    for (std::string_view rest = numbers; !rest.empty();) {
      const auto number = take<std::uint64_t>(rest);
      std::string& rom = roms.emplace_back();
      while (rom.size() < rom_size) rom += static_cast<char>(number >> (8 * rom.size()));
    }
    return roms;
  }

  Reply transfer(bool resets, const std::string& bytes, std::size_t reply_count) override {
    if (bytes.size() + reply_count > longest_transfer)
      fail("a 1-Wire transfer has at most ", longest_transfer, " bytes");
    std::vector<Command> commands;
    if (resets) commands.push_back({Verb::reset});
    if (!bytes.empty()) commands.push_back({Verb::write, bytes});
    if (reply_count > 0) commands.push_back({Verb::read, std::string(reply_count, '\0')});
    return run(commands);
  }

 private:
  [[nodiscard]] std::string path() const { return concat("/sys/bus/w1/devices/w1_bus_master", number_); }

  [[noreturn]] void refuse(int error) {
    socket_ = Descriptor();
    if (!exists(path())) fail("there is no ", path(), "; enable the bus, for instance with the driver w1-gpio");
    fail("cannot reach ", path(), ": ", error_text(error),
         "; that needs a kernel with CONFIG_W1_CON, and the machine's own network namespace");
  }

  void send(const std::vector<Command>& commands) {
    if (!socket_.is_open()) {
      // Without the bus, the kernel would not even answer.
      if (!exists(path())) refuse(ENODEV);
      socket_ = Descriptor(::socket(AF_NETLINK, SOCK_DGRAM | SOCK_CLOEXEC, NETLINK_CONNECTOR));
      if (!socket_.is_open()) refuse(errno);
      ::setsockopt(socket_.get(), SOL_SOCKET, SO_RCVTIMEO, &longest_wait, sizeof longest_wait);
    }
    const auto size_of = [](const std::string& bytes) { return static_cast<std::uint16_t>(bytes.size()); };
    std::string bytes;
    for (const auto& [verb, data] : commands)
      bytes += bytes_of(CommandHeader{.verb = verb, .size = size_of(data)}) + data;
    bytes.insert(0, bytes_of(MessageHeader{.size = size_of(bytes), .master = number_}));
    sequence_ = sequence_ % INT32_MAX + 1;
    bytes.insert(0, bytes_of(ConnectorHeader{.sequence = sequence_, .size = size_of(bytes)}));
    bytes.insert(
        0, bytes_of(nlmsghdr{.nlmsg_len = static_cast<__u32>(NLMSG_LENGTH(bytes.size())), .nlmsg_type = NLMSG_DONE}));
    if (::send(socket_.get(), bytes.data(), bytes.size(), 0) < 0) refuse(errno);
  }

  /// The kernel holds the bus for all of them.
  Reply run(const std::vector<Command>& commands) {
    send(commands);
    Answers answers;
    std::string buffer(2 * longest_transfer, '\0');
    while (answers.count < commands.size()) {
      const ssize_t size = ::recv(socket_.get(), buffer.data(), buffer.size(), 0);
      if (size < 0) refuse(errno == EAGAIN ? ETIMEDOUT : errno);
      std::string_view rest(buffer.data(), size);
      if (take<nlmsghdr>(rest).nlmsg_type == NLMSG_ERROR) refuse(-take<int>(rest));
      // Before a status, the kernel may send a message of nothing but zeros.
      const auto connector = take<ConnectorHeader>(rest);
      if (connector.sequence == sequence_) take_answer(rest, connector.acknowledgement == status_mark, answers);
    }
    return answers.is_present ? Reply(answers.data) : std::nullopt;
  }

  void take_answer(std::string_view rest, bool is_status, Answers& answers) {
    const auto message = take<MessageHeader>(rest);
    if (message.size == 0) refuse(message.status);
    const auto command = take<CommandHeader>(rest);
    if (!is_status) {
      answers.data += rest.substr(0, command.size);
      return;
    }
    ++answers.count;
    if (message.status != 0 && command.verb != Verb::reset) refuse(message.status);
    if (message.status != 0) answers.is_present = false;
  }

  std::uint32_t number_;
  Descriptor socket_;
  std::uint32_t sequence_ = 0;
};

}  // namespace

std::unique_ptr<OneWireBus> make_w1_master(std::uint32_t number) { return std::make_unique<W1Master>(number); }

}  // namespace mote::gpio
