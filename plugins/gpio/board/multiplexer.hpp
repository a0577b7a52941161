// The scan that `fastMux` runs: a sequence of one-byte instructions that set pins, a step at each tick.
#pragma once

#include <mutex>

#include "board/pins.hpp"

namespace mote::gpio {

class Multiplexer {
 public:
  /// Each byte of `outputs` is a pin, with the level that it rests at.
  Multiplexer(Backend& backend, Pins& pins, const Owner& owner, std::string_view outputs, Duration period);

  void load(std::string sequence);
  std::int32_t position();
  /// Why the scan has stopped; or empty.
  std::string problem();

 private:
  struct Output {
    std::shared_ptr<Line> line;
    bool rests_high = false;
    bool level = false;
  };

  Duration tick();
  void execute(std::uint8_t instruction);
  static void set(Output& output, bool level);

  std::mutex mutex_;
  std::array<Output, 32> outputs_;
  std::string sequence_;
  std::size_t position_ = 0;
  Duration period_;
  int periods_per_step_ = 1;
  std::string problem_;
  std::unique_ptr<Pacer> pacer_;  // last, for its thread uses all the rest
};

}  // namespace mote::gpio
