#include "serial/stream_link.hpp"

#include <cerrno>

#include "linux/system.hpp"
#include "mote/cpp/worker.hpp"
#include "serial/terminal.hpp"

namespace mote::gpio {
namespace {

constexpr Duration retry_period{500'000};
/// A tty takes no more until nearly all of its queue has left.
constexpr std::size_t kernel_queue = 8192;
/// A quarter of what a tty holds of its input.
constexpr std::size_t safe_backlog = 1024;
constexpr Duration longest_stall{2'000'000};

}  // namespace

StreamLink::StreamLink(Host host, std::size_t capacity, Stream stream, const mote_serial_format& format)
    : Link(capacity),
      host_(host),
      stream_(std::move(stream)),
      format_(format),
      watch_(host,
             [this](std::uint32_t events) {
               const auto self = shared_from_this();
               if ((events & MOTE_READABLE) != 0) read_input();
               if ((events & MOTE_WRITABLE) != 0) send();
             }),
      retry_(host, [this] { open(); }),
      stall_(host, [this] { give_up_sending(); }),
      rest_(host, [this] {
        const auto self = shared_from_this();
        is_resting_ = false;
        if (is_open()) read_input();
      }) {}

// Opening and closing

void StreamLink::run(std::function<void()> work, std::function<void(const std::string&)> done) {
  const auto problem = std::make_shared<std::string>();
  stream_.worker->run(
      [work = std::move(work), problem] {
        try {
          work();
        } catch (const std::exception& failure) {
          *problem = failure.what();
        }
      },
      [link = weak_from_this(), done = std::move(done), problem] {
        if (const auto self = link.lock(); self && !self->is_closed_) done(*problem);
      });
}

void StreamLink::open() {
  descriptor_ = std::make_shared<Descriptor>();
  is_job_running_ = true;
  run([descriptor = descriptor_, open = stream_.open, format = format_] { *descriptor = open(format); },
      [this](const std::string& problem) { opened(problem); });
}

void StreamLink::opened(const std::string& reason) {
  is_job_running_ = false;
  const bool is_first = !std::exchange(was_tried_, true);
  set_problem(reason);
  if (!reason.empty()) {
    // Whoever waits for the first attempt reports it.
    if (is_first && !on_settled) host_.log(MOTE_LOG_WARNING, reason + "; it is opened when it is there");
    drop_descriptor();
    retry_.start(host_.now() + retry_period);
  } else if (!is_first) {
    host_.log(MOTE_LOG_INFO, concat("the serial port ", stream_.name, " is back"));
    // It may have changed during the attempt.
    set_format(format_);
  }
  send();
}

void StreamLink::lose(const std::string& reason) {
  set_problem(concat("the serial port ", stream_.name, " is gone: ", reason));
  host_.log(MOTE_LOG_WARNING, problem() + "; it is opened again when it returns");
  drop_descriptor();
  if (!is_job_running_) retry_.start(host_.now() + retry_period);
  if (on_lost) on_lost();
}

void StreamLink::drop_descriptor() {
  watch_.stop();
  stall_.stop();
  watched_ = 0;
  is_blocked_ = false;
  output_.clear();
  // Closing a tty waits for its output to leave.
  if (descriptor_) run([descriptor = std::exchange(descriptor_, {})] { *descriptor = Descriptor(); }, [](auto&) {});
}

std::string StreamLink::close() {
  for (const Output& output : output_) {
    if (is_job_running_ && was_tried_ && &output == &output_.front()) continue;
    run([descriptor = descriptor_,
         output] { output.job ? output.job(descriptor->get()) : write_all(descriptor->get(), output.bytes); },
        {});
  }
  is_closed_ = true;
  retry_.stop();
  drop_descriptor();
  return "";
}

// Sending

void StreamLink::write(std::string_view bytes) {
  if (!stream_.enable_driver) return enqueue({std::string(bytes)});
  enqueue({.job = [enable = stream_.enable_driver, copy = std::string(bytes)](int descriptor) {
    send_and_drain(descriptor, copy, false, enable);
  }});
}

void StreamLink::write_after_break(std::string_view bytes) {
  if (!stream_.is_tty) return write(bytes);
  enqueue({.job = [enable = stream_.enable_driver, copy = std::string(bytes)](int descriptor) {
    send_and_drain(descriptor, copy, true, enable);
  }});
}

void StreamLink::set_format(const mote_serial_format& format) {
  format_ = format;
  if (stream_.is_tty) enqueue({.job = [format](int descriptor) { set_terminal_format(descriptor, format); }});
}

void StreamLink::enqueue(Output output) {
  if (!problem().empty()) return;
  output_.push_back(std::move(output));
  if (!is_blocked_) send();
}

void StreamLink::send() {
  while (!output_.empty() && !is_job_running_) {
    if (output_.front().job) {
      send_job();
    } else if (send_bytes(output_.front().bytes)) {
      output_.pop_front();
    } else {
      break;
    }
  }
  update_watch();
  report_settled();
}

void StreamLink::send_job() {
  is_job_running_ = true;
  run([descriptor = descriptor_, job = output_.front().job] { job(descriptor->get()); },
      [this](const std::string& reason) {
        is_job_running_ = false;
        if (!problem().empty()) {
          retry_.start(host_.now() + retry_period);
        } else if (!reason.empty()) {
          lose(reason);
        } else {
          output_.pop_front();
        }
        send();
      });
}

bool StreamLink::send_bytes(std::string& bytes) {
  const ssize_t count = ::write(descriptor_->get(), bytes.data(), bytes.size());
  if (count < 0 && errno != EAGAIN && errno != EINTR) {
    lose(error_text(errno));
    return false;
  }
  if (count > 0) is_stalled_ = false;
  bytes.erase(0, is_stalled_ ? bytes.size() : std::max<ssize_t>(count, 0));
  if (bytes.empty()) {
    stall_.stop();
  } else if (count > 0 || !is_blocked_) {
    stall_.start(host_.now() + longest_stall + (stream_.is_tty ? time_to_send(kernel_queue, format_) : Duration()));
  }
  is_blocked_ = !bytes.empty();
  return !is_blocked_;
}

void StreamLink::give_up_sending() {
  const auto self = shared_from_this();
  host_.log(MOTE_LOG_WARNING, concat("the far end of ", stream_.name, " takes no bytes, so they are dropped"));
  is_stalled_ = true;
  send();
}

void StreamLink::report_settled() {
  if (on_settled && is_settled()) std::exchange(on_settled, {})();
}

// Receiving

void StreamLink::refresh() {
  if (is_open() && room() > 0) read_input();
}

void StreamLink::read_input() {
  std::array<char, 4096> buffer;
  const ssize_t count = ::read(descriptor_->get(), buffer.data(), buffer.size());
  if (count > 0) {
    receive({buffer.data(), static_cast<std::size_t>(count)});
    if (count < std::ssize(buffer) / 2) rest();
  } else if (count == 0 || (errno != EAGAIN && errno != EINTR)) {
    lose(count == 0 ? "the far end has hung up" : error_text(errno));
  }
  if (room() == 0 && stream_.is_tty && !std::exchange(has_overflowed_, true)) {
    host_.log(MOTE_LOG_WARNING, concat("the program does not keep up with ", stream_.name,
                                       ", so input may be lost; read more often, or raise gpio.serial_buffer"));
  }
  update_watch();
  report_settled();
}

/// Until a multiple of the time, so that several ports share one wake-up.
void StreamLink::rest() {
  const Duration period = std::min(patience, time_to_send(safe_backlog, format_));
  is_resting_ = period.count() > 0 && !host_.is_virtual_time();
  if (is_resting_) rest_.start((host_.now() / period + 1) * period);
}

void StreamLink::update_watch() {
  // With a full buffer the input stays with the kernel, which makes a pty or a TCP peer wait.
  const std::uint32_t wanted =
      is_open() ? (room() > 0 && !is_resting_ ? MOTE_READABLE : 0) | (is_blocked_ ? MOTE_WRITABLE : 0) : 0;
  if (std::exchange(watched_, wanted) == wanted) return;
  wanted != 0 ? watch_.start(descriptor_->get(), wanted) : watch_.stop();
}

}  // namespace mote::gpio
