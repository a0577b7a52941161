// All that is played: clips, one after another, mixed with one program's stream of raw samples. A timer keeps the
// device's buffer full, and runs only while there is something to hear.
#pragma once

#include <deque>

#include "card.hpp"
#include "clips.hpp"

namespace mote::audio {

/// A file or a text.
struct Clip {
  Slot owner;
  std::string name;  // the path or the text
  bool is_speech = false;
  std::unique_ptr<Sound> sound{};  // speech has none until it is synthesised
  std::unique_ptr<Synthesis> synthesis{};
  bool has_begun = false;
  std::optional<std::int64_t> end{};  // among the device's frames, once they are all written
};

/// Functions throw a Failure at a program's mistake. None calls its own `done` before it returns.
class Speaker {
 public:
  using Done = std::function<void(bool succeeded)>;

  Speaker(Host host, Card& card);

  void add(Clip clip);
  void end_clips(const Slot& owner);

  /// Fails if another program has the stream.
  void check_free(const Slot& owner) const;
  /// After `check_free`.
  void begin_stream(const Slot& owner, int rate, Done done);
  /// False if the caller is to wait for `when_queued`.
  bool write(const Slot& owner, std::span<const Sample> samples);
  void when_queued(Done done);
  [[nodiscard]] bool has_stream(const Slot& owner) const;
  /// Ends the stream once all of it has been heard.
  void drain_stream(Done done);
  /// Ends it at once, if it is that program's.
  void end_stream(const Slot& owner);

  int volume = 100;  // of clips, in percent
  std::function<void(const Clip&)> on_clip;

 private:
  struct Stream final : Sound {
    explicit Stream(const Slot& slot) : owner(slot) {}
    bool next(Frame& frame) override;

    struct Writer {
      std::int64_t last;  // it goes on when this many samples have been taken
      Done done;
    };

    Slot owner;
    std::deque<Sample> samples;
    std::int64_t taken = 0;
    std::int64_t end = 0;  // of what has been taken, among the device's frames
    std::vector<Done> beginners;
    std::deque<Writer> writers;
    std::vector<Done> drainers;
  };

  void wake();
  void tick();
  void play();
  void measure(Output& output);
  Clip* ready_clip();
  void give_up(const Clip& clip, const char* problem) const;
  void fill(Output& output, Clip* clip);
  void flush(Output& output);
  void mix(Clip& clip, int rate, std::size_t most, std::vector<Frame>& frames);
  void answer_stream();
  void drop_stream(bool succeeded);
  void close();

  Host host_;
  Card& card_;
  std::string voice_;
  Port<Output> port_{card_, &Card::open_output};
  Health health_{host_, card_.output_name};
  std::deque<Clip> clips_;
  std::unique_ptr<Stream> stream_;
  std::int64_t written_ = 0;
  std::int64_t heard_ = 0;
  std::int64_t trailing_silence_ = 0;  // among the frames that are written
  bool has_more_ = false;              // there was more to play than has been written
  bool is_ticking_ = false;
  Timer timer_{host_, [this] { tick(); }};
};

}  // namespace mote::audio
