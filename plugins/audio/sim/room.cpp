#include "room.hpp"

#include <fcntl.h>

#include <numbers>

#include "clips.hpp"
#include "mote/cpp/failure.hpp"
#include "wav.hpp"

namespace mote::audio {
namespace {

constexpr std::size_t longest_recording = 64 << 20;  // in samples
/// A day in virtual time must not fill the disk with silence.
constexpr Duration longest_recorded_gap = std::chrono::seconds(1);
constexpr std::uint32_t most_recorded_bytes = 2'000'000'000;

}  // namespace

Noise Noise::recorded(const std::string& path) {
  try {
    Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
    if (!file.is_open()) fail(error_text(errno));
    const std::unique_ptr<Sound> sound = open_sound(std::move(file));
    std::vector<Sample> samples;
    const int rate = sound->rate;
    for (Frame frame; sound->next_at(rate, frame); samples.push_back(frame.mono())) {
      if (samples.size() == longest_recording) fail("it has more than ", longest_recording, " samples");
    }
    return {.recording = std::make_shared<const std::vector<Sample>>(std::move(samples)), .recording_rate = rate};
  } catch (const Failure& failure) {
    fail("cannot read ", path, ": ", failure.what());
  }
}

Sample Noise::at(std::int64_t index, int rate) const {
  if (recording) {
    const auto sample = [&](std::int64_t at) { return at < std::ssize(*recording) ? (*recording)[at] : Sample{}; };
    const std::int64_t place = index * recording_rate;
    return interpolate(sample(place / rate), sample(place / rate + 1), place % rate, rate);
  }
  if (level == 0) return 0;
  const double turns = std::fmod(pitch * static_cast<double>(index) / rate, 1);
  return saturate(std::llround(level * std::numbers::sqrt2 * std::sin(2 * std::numbers::pi * turns)));
}

class Room::Playback final : public Output {
 public:
  explicit Playback(Room& room) : room_(room) { rate = room.rate_; }
  ~Playback() override {
    room_.advance();
    room_.queue_.clear();
  }

  std::int64_t queued() override { return std::ssize(room_.upcoming()); }
  std::int64_t room() override { return frames_in(room_.buffer_, rate) - queued(); }

  void write(std::span<const Frame> frames) override {
    if (queued() == 0) {
      const Duration start = room_.host_.now() + lead_in;
      const Duration gap = std::clamp(start - room_.start_ - time_of(room_.heard_, rate), {}, longest_recorded_gap);
      if (room_.recorded_bytes_ > 0) room_.record(std::vector<Frame>(frames_in(gap, rate)));
      room_.start_ = start;
      room_.heard_ = 0;
    }
    room_.queue_.insert(room_.queue_.end(), frames.begin(), frames.end());
  }

 private:
  Room& room_;
};

/// Samples are worked out only when they are read, so that a meter costs little in virtual time.
class Room::Capture final : public Input {
 public:
  Capture(Room& room, int rate) : room_(room), rate_(rate), start_(room.host_.now()) {}

  std::int64_t available() override {
    if (room_.noises_.back().is_unplugged) fail("it is unplugged");
    const std::int64_t present = frames_in(room_.host_.now() - start_, rate_);
    if (present - position_ > frames_in(room_.buffer_, rate_)) position_ = present;
    return present - position_;
  }

  void read(std::int64_t count, std::vector<Sample>& samples) override {
    const std::deque<Noise>& noises = room_.noises_;
    const auto first_of = [&](const Noise& noise) { return frames_in(noise.start - start_, rate_); };
    for (auto noise = noises.begin(); count > 0; --count, ++position_) {
      while (noise + 1 != noises.end() && first_of(noise[1]) <= position_) ++noise;
      samples.push_back(noise->at(std::max<std::int64_t>(position_ - first_of(*noise), 0), rate_));
    }
  }

  void skip(std::int64_t count) override { position_ += count; }

 private:
  Room& room_;
  int rate_;
  Duration start_;
  std::int64_t position_ = 0;
};

Room::Room(Host host) : host_(host), buffer_(host.duration_setting("buffer")), path_(host.setting("output")) {
  output_name = "the simulated speaker";
  input_name = "the simulated microphone";
  if (const auto path = host.setting("input"))
    input_ = checked_setting("input", [&] { return Noise::recorded(*path); });
}

std::unique_ptr<Output> Room::open_output(int rate) {
  // A file has one rate, which is that of the first sound.
  if (!file_.is_open()) rate_ = rate;
  if (path_ && !file_.is_open()) {
    file_ = Descriptor(::open(path_->c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NONBLOCK, 0666));
    if (!file_.is_open()) fail("cannot write ", *path_, ": ", error_text(errno), "; change audio.output");
    record({});
  }
  return std::make_unique<Playback>(*this);
}

std::unique_ptr<Input> Room::open_input(int rate) {
  if (input_) {
    input_->start = host_.now();
    noises_ = {*input_};
  }
  return std::make_unique<Capture>(*this, rate);
}

void Room::make(Noise noise) {
  input_.reset();
  noises_.push_back(std::move(noise));
  while (noises_.size() > 1 && noises_[1].start < host_.now() - 2 * buffer_) noises_.pop_front();
}

const std::deque<Frame>& Room::upcoming() {
  advance();
  return queue_;
}

void Room::advance() {
  if (queue_.empty()) return;
  const auto count = std::min<std::int64_t>(frames_in(host_.now() - start_, rate_) - heard_, std::ssize(queue_));
  if (count <= 0) return;
  if (file_.is_open()) record(std::vector(queue_.begin(), queue_.begin() + count));
  queue_.erase(queue_.begin(), queue_.begin() + count);
  heard_ += count;
}

/// The header follows each piece, so that the file is whole at any time.
void Room::record(std::span<const Frame> frames) {
  if (!file_.is_open()) return;
  const auto put = [&](const std::string& bytes, std::size_t offset) {
    errno = ENOSPC;  // which a write that is cut short does not set
    return ::pwrite(file_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset)) == std::ssize(bytes);
  };
  const std::string data = wav_data(frames);
  const std::string header = wav_header(rate_, recorded_bytes_ + data.size());
  errno = EFBIG;
  if (recorded_bytes_ < most_recorded_bytes && put(data, header.size() + recorded_bytes_) && put(header, 0)) {
    recorded_bytes_ += data.size();
    return;
  }
  host_.log(MOTE_LOG_ERROR, concat("the recording in ", *path_, " ends here: ", error_text(errno)));
  file_ = Descriptor();
  path_.reset();
}

}  // namespace mote::audio
