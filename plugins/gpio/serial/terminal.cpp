#include "serial/terminal.hpp"

// The C library's termios has only a list of baud rates, and cannot be included beside this.
#include <asm/termbits.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <poll.h>
#include <sys/file.h>
#include <sys/ioctl.h>

#include <array>
#include <cerrno>
#include <cstdlib>
#include <thread>

#include "linux/system.hpp"

namespace mote::gpio {
namespace {

// ANSI E1.11 asks a transmitter for at least 92 and 12 microseconds.
constexpr std::chrono::microseconds break_time{176};
constexpr std::chrono::microseconds mark_after_break{16};
constexpr int longest_write_wait = 5000;  // milliseconds

/// Other programs read a usual rate back only from its own code.
tcflag_t baud_code(std::int32_t baud) {
  constexpr auto codes = std::to_array<std::pair<std::int32_t, tcflag_t>>({{300, B300},
                                                                           {600, B600},
                                                                           {1200, B1200},
                                                                           {2400, B2400},
                                                                           {4800, B4800},
                                                                           {9600, B9600},
                                                                           {19200, B19200},
                                                                           {38400, B38400},
                                                                           {57600, B57600},
                                                                           {115200, B115200},
                                                                           {230400, B230400},
                                                                           {460800, B460800},
                                                                           {921600, B921600}});
  for (const auto& [rate, code] : codes) {
    if (rate == baud) return code;
  }
  return BOTHER;
}

int configure(int descriptor, const mote_serial_format& format, unsigned long request) {
  constexpr std::array<tcflag_t, 4> sizes{CS5, CS6, CS7, CS8};
  termios2 settings{};
  // A byte with the wrong parity arrives as 0, where dropping it could turn one number into another.
  settings.c_iflag = format.parity != 'N' ? INPCK : 0;
  settings.c_cflag = CREAD | CLOCAL | baud_code(format.baud) | sizes.at(format.data_bits - 5) |
                     (format.parity != 'N' ? PARENB : 0) | (format.parity == 'O' ? PARODD : 0) |
                     (format.stop_bits == 2 ? CSTOPB : 0);
  settings.c_ispeed = settings.c_ospeed = format.baud;
  settings.c_cc[VMIN] = 1;
  return ::ioctl(descriptor, request, &settings);
}

void check(long result) {
  if (result < 0) fail(error_text(errno));
}

void drain(int descriptor) { check(::ioctl(descriptor, TCSBRK, 1)); }

}  // namespace

Descriptor open_terminal(const std::string& path, const mote_serial_format& format, std::optional<bool> rts_level) {
  Descriptor terminal = open_device(path, O_RDWR | O_NOCTTY | O_NONBLOCK, "plug it in, or correct gpio.serial");
  if (::flock(terminal.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    fail("cannot open ", path, ": it is in use; stop the other program that has it");
  if (configure(terminal.get(), format, TCSETS2) != 0) {
    fail("cannot set up ", path, " for ", format.baud, " baud: ", error_text(errno),
         errno == ENOTTY ? "; gpio.serial needs a tty or a regular file" : "");
  }
  // A driver takes the nearest rate that it has, or keeps the old one. A UART bears a few per cent.
  if (termios2 taken{}; ::ioctl(terminal.get(), TCGETS2, &taken) == 0 &&
                        std::abs(static_cast<std::int64_t>(taken.c_ospeed) - format.baud) > format.baud / 20) {
    fail(path, " cannot run at ", format.baud, " baud; use another rate or another adapter");
  }
  if (!rts_level) return terminal;
  serial_rs485 rs485{};
  rs485.flags = SER_RS485_ENABLED | (*rts_level ? SER_RS485_RTS_ON_SEND : SER_RS485_RTS_AFTER_SEND);
  if (::ioctl(terminal.get(), TIOCSRS485, &rs485) != 0) {
    fail("the driver of ", path, " has no RS-485 mode: ", error_text(errno),
         "; give gpio.rs485 a pin, or leave it out for an adapter that switches by itself");
  }
  return terminal;
}

void set_terminal_format(int descriptor, const mote_serial_format& format) {
  check(configure(descriptor, format, TCSETSW2));
}

void write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor, bytes.data(), bytes.size());
    if (count >= 0) {
      bytes.remove_prefix(count);
    } else if (pollfd output{descriptor, POLLOUT, 0}; errno != EAGAIN || ::poll(&output, 1, longest_write_wait) <= 0) {
      check(count);
    }
  }
}

void send_and_drain(int descriptor, std::string_view bytes, bool starts_with_break,
                    const std::function<void(bool)>& enable_driver) {
  constexpr std::size_t piece = 1024;
  if (enable_driver) enable_driver(true);
  try {
    if (starts_with_break) {
      check(::ioctl(descriptor, TIOCSBRK));
      std::this_thread::sleep_for(break_time);
      check(::ioctl(descriptor, TIOCCBRK));
      std::this_thread::sleep_for(mark_after_break);
    }
    // Each piece fits the kernel's queue, so no write has to wait, however low the baud rate.
    for (std::size_t at = 0; at < bytes.size(); at += piece) {
      write_all(descriptor, bytes.substr(at, piece));
      drain(descriptor);
    }
  } catch (const Failure&) {
    if (enable_driver) enable_driver(false);
    throw;
  }
  if (enable_driver) enable_driver(false);
}

Pty::Pty(std::string link)
    : near_end_(open_device("/dev/ptmx", O_RDWR | O_NOCTTY | O_NONBLOCK, "mount devpts")), link_(std::move(link)) {
  std::array<char, 64> path{};
  if (::unlockpt(near_end_.get()) != 0 || ::ptsname_r(near_end_.get(), path.data(), path.size()) != 0)
    fail("cannot make a pty: ", error_text(errno));
  path_ = path.data();
  far_end_ = open_device(path_, O_RDWR | O_NOCTTY, "mount devpts");
  check(configure(far_end_.get(), {115200, 8, 'N', 1}, TCSETS2));
  if (link_.empty()) return;
  // Only what an earlier run has left behind is replaced.
  if (read_link(link_).starts_with("/dev/pts/")) ::unlink(link_.c_str());
  if (::symlink(path_.c_str(), link_.c_str()) != 0)
    fail("cannot make the link ", link_, " to a pty: ", error_text(errno), "; give gpio.serial another path");
}

Pty::~Pty() {
  if (!link_.empty() && read_link(link_) == path_) ::unlink(link_.c_str());
}

Descriptor Pty::open() const {
  Descriptor copy(::fcntl(near_end_.get(), F_DUPFD_CLOEXEC, 0));
  check(copy.get());
  return copy;
}

}  // namespace mote::gpio
