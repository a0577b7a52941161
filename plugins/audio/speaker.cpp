#include "speaker.hpp"

#include "mote/cpp/failure.hpp"

namespace mote::audio {
namespace {

constexpr Duration tick_period = std::chrono::milliseconds(20);
/// How far a writer may be ahead of the device's buffer. It spans several ticks, so that clips leave it no gaps.
constexpr Duration stream_backlog = std::chrono::milliseconds(100);
/// Only tasks that are killed while they wait, or very many, can leave so much behind.
constexpr std::size_t most_samples_waiting = 8 << 20;
constexpr std::size_t most_clips = 16;

}  // namespace

Speaker::Speaker(Host host, Card& card) : host_(host), card_(card), voice_(host.setting("voice").value_or("")) {}

// What programs ask for

void Speaker::add(Clip clip) {
  const auto is_owned = [&](const Clip& other) { return other.owner.handle() == clip.owner.handle(); };
  if (std::cmp_greater_equal(std::ranges::count_if(clips_, is_owned), most_clips))
    fail("this sound is dropped, for the program has ", most_clips, " that have not ended");
  clips_.push_back(std::move(clip));
  wake();
}

void Speaker::end_clips(const Slot& owner) {
  const auto is_owned = [&](const Clip& clip) { return clip.owner.handle() == owner.handle(); };
  const bool is_heard = !clips_.empty() && is_owned(clips_.front()) && clips_.front().has_begun;
  std::erase_if(clips_, is_owned);
  // What is mixed with the stream cannot be taken back.
  if (is_heard && (!stream_ || stream_->end <= heard_)) close();
}

bool Speaker::has_stream(const Slot& owner) const { return stream_ && stream_->owner.handle() == owner.handle(); }

void Speaker::check_free(const Slot& owner) const {
  if (stream_ && !has_stream(owner)) fail("the output is in use until ", stream_->owner.name(), " calls i2sStop");
}

void Speaker::begin_stream(const Slot& owner, int rate, Done done) {
  if (!stream_ || stream_->rate != rate || !stream_->drainers.empty()) {
    drop_stream(false);
    stream_ = std::make_unique<Stream>(owner);
    stream_->rate = rate;
  }
  stream_->beginners.push_back(std::move(done));
  wake();
}

bool Speaker::write(const Slot& owner, std::span<const Sample> samples) {
  if (!has_stream(owner) || !stream_->drainers.empty()) fail("the output is not started; call i2sBegin first");
  if (stream_->samples.size() > most_samples_waiting) fail("too many samples are waiting to be played");
  stream_->samples.insert(stream_->samples.end(), samples.begin(), samples.end());
  const bool fits = std::ssize(stream_->samples) <= frames_in(stream_backlog, stream_->rate);
  if (!is_ticking_ || (!fits && !has_more_)) wake();
  return fits;
}

void Speaker::when_queued(Done done) {
  const std::int64_t excess = std::ssize(stream_->samples) - frames_in(stream_backlog, stream_->rate);
  stream_->writers.push_back({stream_->taken + excess, std::move(done)});
}

void Speaker::drain_stream(Done done) {
  stream_->drainers.push_back(std::move(done));
  wake();
}

void Speaker::end_stream(const Slot& owner) {
  if (!has_stream(owner)) return;
  drop_stream(false);
  if (clips_.empty() || !clips_.front().has_begun) close();
}

// Playing

void Speaker::wake() {
  is_ticking_ = true;
  timer_.start(host_.now(), tick_period, card_.timer_flags());
}

void Speaker::tick() {
  try {
    play();
  } catch (const Failure& failure) {
    health_.report(failure.what());
    clips_.clear();
    close();
    drop_stream(false);
  }
  const bool stream_waits = stream_ && (!stream_->samples.empty() || !stream_->beginners.empty());
  is_ticking_ = stream_waits || !clips_.empty() || heard_ < written_;
  if (is_ticking_) return;
  timer_.stop();
  if (!stream_) close();
}

void Speaker::play() {
  if (Output* output = port_.get()) measure(*output);
  if (stream_ && !stream_->drainers.empty() && stream_->samples.empty() && stream_->end <= heard_) drop_stream(true);
  Clip* clip = ready_clip();
  if (!stream_ && clip == nullptr) return;

  // The stream decides the rate. Without one each clip has its own, and keeps that with which it has begun.
  const int rate = stream_ ? stream_->rate : clip->has_begun && port_.rate() != 0 ? port_.rate() : clip->sound->rate;
  if (rate != port_.rate() && heard_ < written_) {
    has_more_ = false;
  } else if (Output* output = port_.open(rate)) {
    fill(*output, clip);
    if (!has_more_ && (!stream_ || !stream_->drainers.empty())) flush(*output);
    if (stream_) answer_stream();
  }
}

void Speaker::measure(Output& output) {
  const std::int64_t heard = std::max(heard_, written_ - output.queued());
  if (heard > heard_) health_.note_success();
  heard_ = heard;
  if (heard_ < written_ && health_.is_stalled()) fail("it has taken no samples for some seconds");
  if (heard_ == written_ && std::exchange(has_more_, false))
    host_.log(MOTE_LOG_WARNING, concat("underrun: ", card_.output_name, " has run empty; raise audio.buffer"));
}

/// The next one begins only when the last has been heard, so that either can be ended without the other.
Clip* Speaker::ready_clip() {
  for (; !clips_.empty(); clips_.pop_front()) {
    Clip& clip = clips_.front();
    if (clip.end && *clip.end <= heard_) continue;
    try {
      if (!clip.sound && !clip.synthesis) clip.synthesis = std::make_unique<Synthesis>(clip.name, voice_);
      // In virtual time synthesis takes none, so that each run is the same.
      if (!clip.sound) clip.sound = clip.synthesis->finish(host_.is_virtual_time() && card_.is_simulated());
      return clip.sound ? &clip : nullptr;
    } catch (const Failure& failure) {
      give_up(clip, failure.what());
    }
  }
  return nullptr;
}

void Speaker::give_up(const Clip& clip, const char* problem) const {
  const std::string deed = clip.is_speech ? "speak" : "play " + clip.name;
  host_.log(MOTE_LOG_WARNING, concat(clip.owner.name(), " cannot ", deed, ": ", problem));
}

void Speaker::fill(Output& output, Clip* clip) {
  const auto room = static_cast<std::size_t>(output.room());
  std::vector<Frame> frames;
  for (Frame frame; stream_ && frames.size() < room && stream_->next_at(output.rate, frame);) frames.push_back(frame);
  if (!frames.empty()) stream_->end = written_ + std::ssize(frames);
  if (clip != nullptr && !clip->end) {
    // A clip that ran ahead of a stream would leave gaps in it, so it does that only when the stream has dried up.
    const bool keeps_step =
        stream_ && stream_->drainers.empty() && stream_->end - heard_ >= frames_in(2 * tick_period, output.rate);
    mix(*clip, output.rate, keeps_step ? frames.size() : room, frames);
  }
  has_more_ = (clip != nullptr && !clip->end) || (stream_ && !stream_->samples.empty());
  if (frames.empty()) return;
  if (heard_ == written_) health_.note_progress();
  output.write(frames);
  written_ += std::ssize(frames);
  trailing_silence_ = 0;
}

/// Pushes the last frames out of the device with silence. Draining it would block, and end its use.
void Speaker::flush(Output& output) {
  if (heard_ == written_) return;
  const std::int64_t count = std::min(output.shortfall(trailing_silence_), output.room());
  if (count <= 0) return;
  output.write(std::vector<Frame>(count));
  written_ += count;
  trailing_silence_ += count;
  if (stream_) stream_->end = written_;
}

/// Adds up to `most` of its frames to those that there are.
void Speaker::mix(Clip& clip, int rate, std::size_t most, std::vector<Frame>& frames) {
  if (!std::exchange(clip.has_begun, true) && on_clip) on_clip(clip);
  std::size_t count = 0;
  try {
    for (Frame frame; count < most && clip.sound->next_at(rate, frame); ++count) {
      Frame& sum = count < frames.size() ? frames[count] : frames.emplace_back();
      sum = {saturate(sum.left + frame.left * volume / 100), saturate(sum.right + frame.right * volume / 100)};
    }
  } catch (const Failure& failure) {
    give_up(clip, failure.what());
  }
  if (count < most) clip.end = written_ + static_cast<std::int64_t>(count);
}

void Speaker::answer_stream() {
  for (auto& writers = stream_->writers; !writers.empty() && writers.front().last <= stream_->taken;
       writers.pop_front())
    writers.front().done(true);
  for (const Done& done : std::exchange(stream_->beginners, {})) done(true);
}

void Speaker::drop_stream(bool succeeded) {
  const std::unique_ptr<Stream> stream = std::move(stream_);
  if (!stream) return;
  for (const Done& done : stream->beginners) done(false);
  for (const Stream::Writer& writer : stream->writers) writer.done(succeeded);
  for (const Done& done : stream->drainers) done(succeeded);
}

void Speaker::close() {
  port_.close();
  heard_ = written_;
  has_more_ = false;
}

bool Speaker::Stream::next(Frame& frame) {
  if (samples.empty()) return false;
  frame = {samples.front(), samples.front()};
  samples.pop_front();
  ++taken;
  return true;
}

}  // namespace mote::audio
