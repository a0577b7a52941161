// The simulated back end: a room with a speaker and a microphone, whose buffers move with the kernel's clock.
#pragma once

#include <deque>

#include "card.hpp"
#include "mote/cpp/descriptor.hpp"

namespace mote::audio {

/// What the microphone hears from some time on: a recording, a tone, or by default silence.
struct Noise {
  /// From a WAV or an MP3 file. Throws a Failure.
  static Noise recorded(const std::string& path);
  /// The sample at that index from its start, for a microphone with that rate.
  [[nodiscard]] Sample at(std::int64_t index, int rate) const;

  std::shared_ptr<const std::vector<Sample>> recording{};
  int recording_rate = 0;
  double pitch = 0;  // in Hz
  double level = 0;  // the root mean square
  bool is_unplugged = false;
  Duration start{};
};

class Room final : public Card {
 public:
  explicit Room(Host host);

  std::unique_ptr<Output> open_output(int rate) override;
  std::unique_ptr<Input> open_input(int rate) override;
  void run(Action job, Action done) override { job(), done(); }
  [[nodiscard]] bool is_simulated() const override { return true; }

  void make(Noise noise);
  /// What the speaker is about to play.
  const std::deque<Frame>& upcoming();
  [[nodiscard]] int output_rate() const { return rate_; }

 private:
  class Playback;
  class Capture;

  void advance();
  void record(std::span<const Frame> frames);

  Host host_;
  Duration buffer_;

  std::deque<Frame> queue_;
  int rate_ = 0;
  Duration start_{};        // of the frames that have followed one another without a gap
  std::int64_t heard_ = 0;  // of those

  std::optional<std::string> path_;
  Descriptor file_;
  std::uint32_t recorded_bytes_ = 0;

  std::optional<Noise> input_;  // the setting's, until a scenario says otherwise
  std::deque<Noise> noises_{Noise()};
};

}  // namespace mote::audio
