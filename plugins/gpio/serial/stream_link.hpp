// A link to a tty, a pty or a TCP server, which is opened again if it goes away.
#pragma once

#include <deque>

#include "hardware.hpp"
#include "mote/cpp/descriptor.hpp"
#include "serial/link.hpp"

namespace mote::gpio {

struct Stream {
  std::string name;
  /// Runs on the worker, and throws a Failure. The descriptor does not block.
  std::function<Descriptor(const mote_serial_format&)> open;
  /// For all that may block. Each link to this device uses the same, so that it closes before it opens again.
  Worker* worker = nullptr;
  bool is_tty = false;
  /// Turns an RS-485 transceiver's driver on and off, on the worker. May be empty.
  std::function<void(bool)> enable_driver{};
};

class StreamLink final : public Link, public std::enable_shared_from_this<StreamLink> {
 public:
  StreamLink(Host host, std::size_t capacity, Stream stream, const mote_serial_format& format);

  /// Starts the first attempt.
  void open();

  [[nodiscard]] bool is_real() const override { return true; }
  void write(std::string_view bytes) override;
  void write_after_break(std::string_view bytes) override;
  void set_format(const mote_serial_format& format) override;
  void feed(std::string_view bytes) override { receive(bytes); }
  std::string close() override;
  [[nodiscard]] bool is_settled() const override { return was_tried_ && output_.empty(); }

 private:
  /// Runs on the worker, with the descriptor.
  using Job = std::function<void(int)>;

  /// Bytes that are written without blocking, or else a job.
  struct Output {
    std::string bytes{};
    Job job{};
  };

  void refresh() override;
  /// `done` gets the message of the work's Failure, or an empty one. It is not called after `close`.
  void run(std::function<void()> work, std::function<void(const std::string&)> done);
  [[nodiscard]] bool is_open() const { return was_tried_ && !is_closed_ && problem().empty(); }
  void opened(const std::string& reason);
  void lose(const std::string& reason);
  void drop_descriptor();
  void enqueue(Output output);
  void send();
  void send_job();
  /// False if they could not all be written now.
  bool send_bytes(std::string& bytes);
  void give_up_sending();
  void read_input();
  void rest();
  void update_watch();
  void report_settled();

  Host host_;
  Stream stream_;
  mote_serial_format format_;
  std::shared_ptr<Descriptor> descriptor_;
  std::deque<Output> output_;
  bool was_tried_ = false;
  bool is_closed_ = false;
  bool is_job_running_ = false;
  bool is_blocked_ = false;
  bool is_stalled_ = false;  // output is dropped until the far end takes some again
  bool is_resting_ = false;
  bool has_overflowed_ = false;
  std::uint32_t watched_ = 0;
  Watch watch_;
  Timer retry_;
  Timer stall_;
  Timer rest_;
};

}  // namespace mote::gpio
