// Work on a device that may be slow, done so that only its caller waits.
#pragma once

#include "hardware.hpp"
#include "mote/cpp/suspension.hpp"

namespace mote::gpio {

/// It may run on another thread, and after its caller has ended, so it owns all that it uses but the back end's
/// devices.
using Work = std::function<Reply()>;

struct Outcome {
  Reply reply;
  std::string problem;  // of a Failure
};

/// `done` is called on the runtime's thread: at once if the device has no worker.
void start_work(const Device& device, Work work, std::function<void(const Outcome&)> done);

struct SpiTransfer {
  std::shared_ptr<Line> select;  // may be null
  std::string bytes;
  int hertz = 0;
  bool selects_each_byte = false;
};

/// The lines may be another thread's by the time that it runs.
std::string run_spi_transfer(SpiBus& bus, const SpiTransfer& transfer);

void check_i2c(int bus, int address);

}  // namespace mote::gpio
