// The Linux back end. Devices are opened and closed on a thread, and used in the loop, where they never block.

// libasound 1.2.8 declares snd_lib_error_set_local without C linkage.
extern "C" {
#include <alsa/asoundlib.h>
}

#include "card.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/cpp/libraries.hpp"
#include "mote/cpp/worker.hpp"

namespace mote::audio {
namespace {

constexpr unsigned period_microseconds = 20'000;

template <class Result>
Result checked(Result result) {
  if (result < 0) fail(snd_strerror(static_cast<int>(result)));
  return result;
}

/// An underrun, an overrun, or the machine has slept.
bool is_interruption(std::int64_t result) { return result == -EPIPE || result == -ESTRPIPE; }

[[noreturn]] void explain(int error, snd_pcm_stream_t direction) {
  if (error == -EBUSY || error == -EAGAIN)
    fail("it is busy; end the program that has it, or name a device that is shared, such as 'default'");
  if (error == -EACCES || error == -EPERM) fail("permission denied; add the user to the group 'audio'");
  const bool plays = direction == SND_PCM_STREAM_PLAYBACK;
  fail(snd_strerror(error), "; set audio.", plays ? "speaker" : "microphone", " to a name that '",
       plays ? "aplay" : "arecord", " -L' lists");
}

/// 16-bit samples: stereo to play, and mono to record.
class Pcm {
 public:
  Pcm(const std::string& name, snd_pcm_stream_t direction, int rate, Duration buffer) {
    // Else libasound would write to stderr beside the log. This holds for the calling thread only.
    snd_lib_error_set_local([](const char*, int, const char*, int, const char*, va_list) {});
    snd_pcm_t* opened = nullptr;
    if (const int error = snd_pcm_open(&opened, name.c_str(), direction, SND_PCM_NONBLOCK); error < 0)
      explain(error, direction);
    handle_.reset(opened);
    set_format(direction == SND_PCM_STREAM_PLAYBACK ? 2 : 1, rate, buffer);
    if (direction == SND_PCM_STREAM_PLAYBACK) clear_what_has_played();
  }

  [[nodiscard]] snd_pcm_t* get() const { return handle_.get(); }
  [[nodiscard]] std::int64_t size() const { return static_cast<std::int64_t>(size_); }
  [[nodiscard]] std::int64_t period() const { return static_cast<std::int64_t>(period_); }

  void reset() const {
    snd_pcm_drop(get());
    checked(snd_pcm_prepare(get()));
  }

 private:
  void set_format(unsigned channels, int rate, Duration buffer) {
    std::vector<std::byte> storage(snd_pcm_hw_params_sizeof());
    auto* wish = reinterpret_cast<snd_pcm_hw_params_t*>(storage.data());
    checked(snd_pcm_hw_params_any(get(), wish));
    if (snd_pcm_hw_params_set_access(get(), wish, SND_PCM_ACCESS_RW_INTERLEAVED) < 0 ||
        snd_pcm_hw_params_set_format(get(), wish, SND_PCM_FORMAT_S16) < 0 ||
        snd_pcm_hw_params_set_channels(get(), wish, channels) < 0 ||
        snd_pcm_hw_params_set_rate(get(), wish, rate, 0) < 0) {
      fail("it has no 16-bit ", channels == 1 ? "mono" : "stereo", " at ", rate,
           " Hz; name it with 'plughw:' in place of 'hw:', which converts");
    }
    auto length = static_cast<unsigned>(buffer.count());
    unsigned period = period_microseconds;
    checked(snd_pcm_hw_params_set_buffer_time_near(get(), wish, &length, nullptr));
    checked(snd_pcm_hw_params_set_period_time_near(get(), wish, &period, nullptr));
    checked(snd_pcm_hw_params(get(), wish));
    checked(snd_pcm_hw_params_get_buffer_size(wish, &size_));
    checked(snd_pcm_hw_params_get_period_size(wish, &period_, nullptr));
  }

  /// A card notices an underrun only after a period, and until then would repeat old samples.
  void clear_what_has_played() const {
    std::vector<std::byte> storage(snd_pcm_sw_params_sizeof());
    auto* wish = reinterpret_cast<snd_pcm_sw_params_t*>(storage.data());
    snd_pcm_uframes_t all = 0;
    checked(snd_pcm_sw_params_current(get(), wish));
    checked(snd_pcm_sw_params_get_boundary(wish, &all));
    checked(snd_pcm_sw_params_set_silence_threshold(get(), wish, 0));
    checked(snd_pcm_sw_params_set_silence_size(get(), wish, all));
    checked(snd_pcm_sw_params(get(), wish));
  }

  std::unique_ptr<snd_pcm_t, int (*)(snd_pcm_t*)> handle_{nullptr, snd_pcm_close};
  snd_pcm_uframes_t size_ = 0;
  snd_pcm_uframes_t period_ = 0;
};

class Playback final : public Output {
 public:
  Playback(const std::string& name, int wanted, Duration buffer)
      : pcm_(name, SND_PCM_STREAM_PLAYBACK, wanted, buffer),
        lead_in_(std::min(frames_in(lead_in, wanted), pcm_.size() / 2)) {
    rate = wanted;
  }

  std::int64_t queued() override {
    if (!is_running_) return 0;
    const std::int64_t free = snd_pcm_avail(pcm_.get());
    if (!is_interruption(free) && checked(free) < pcm_.size()) return pcm_.size() - free;
    is_running_ = false;
    return 0;
  }

  std::int64_t room() override {
    const std::int64_t used = queued();
    return pcm_.size() - (is_running_ ? used : lead_in_);
  }

  /// A converter of rates passes on only whole periods, and a sound server has a queue behind the buffer.
  std::int64_t shortfall(std::int64_t silence) override {
    const std::int64_t buffered = queued();
    snd_pcm_sframes_t delay = 0;
    if (snd_pcm_delay(pcm_.get(), &delay) < 0) delay = 0;
    const std::int64_t end = position_ + std::max<std::int64_t>(delay - buffered - silence, 0);
    return (end + pcm_.period() - 1) / pcm_.period() * pcm_.period() - position_;
  }

  void write(std::span<const Frame> frames) override {
    if (is_running_ && put(frames)) return;
    pcm_.reset();
    position_ = 0;
    std::vector<Frame> padded(std::min(lead_in_, pcm_.size() - std::ssize(frames)));
    padded.insert(padded.end(), frames.begin(), frames.end());
    is_running_ = put(padded);
  }

 private:
  /// The first frames start the device. False after an underrun.
  bool put(std::span<const Frame> frames) {
    const std::int64_t count = snd_pcm_writei(pcm_.get(), frames.data(), frames.size());
    if (is_interruption(count)) return false;
    if (count != -EAGAIN) position_ += checked(count);
    return true;
  }

  Pcm pcm_;
  std::int64_t lead_in_;
  std::int64_t position_ = 0;  // the frames that the device has taken since it started
  bool is_running_ = false;
};

class Capture final : public Input {
 public:
  Capture(const std::string& name, int rate, Duration buffer) : pcm_(name, SND_PCM_STREAM_CAPTURE, rate, buffer) {
    checked(snd_pcm_start(pcm_.get()));
  }

  std::int64_t available() override {
    const std::int64_t count = snd_pcm_avail(pcm_.get());
    if (!is_interruption(count) && checked(count) <= pcm_.size()) return count;
    pcm_.reset();
    checked(snd_pcm_start(pcm_.get()));
    return 0;
  }

  void read(std::int64_t count, std::vector<Sample>& samples) override {
    if (count == 0) return;
    const std::size_t before = samples.size();
    samples.resize(before + count);
    const std::int64_t got = snd_pcm_readi(pcm_.get(), &samples[before], count);
    samples.resize(before + (is_interruption(got) || got == -EAGAIN ? 0 : checked(got)));
  }

  // Not every plugin has snd_pcm_forward.
  void skip(std::int64_t count) override {
    std::vector<Sample> dropped;
    read(count, dropped);
  }

 private:
  Pcm pcm_;
};

class Alsa final : public Card {
 public:
  explicit Alsa(Host host)
      : speaker_(host.setting("speaker").value_or("")),
        microphone_(host.setting("microphone").value_or("")),
        buffer_(host.duration_setting("buffer")),
        worker_(host) {
    output_name = concat("the speaker '", speaker_, "'");
    input_name = concat("the microphone '", microphone_, "'");
  }

  std::unique_ptr<Output> open_output(int rate) override { return std::make_unique<Playback>(speaker_, rate, buffer_); }
  std::unique_ptr<Input> open_input(int rate) override { return std::make_unique<Capture>(microphone_, rate, buffer_); }
  void run(Action job, Action done) override { worker_.run(std::move(job), std::move(done)); }
  [[nodiscard]] bool is_simulated() const override { return false; }

 private:
  std::string speaker_;
  std::string microphone_;
  Duration buffer_;
  Worker worker_;
};

}  // namespace

void keep_alsa_loaded() { keep_loaded(&::snd_asoundlib_version); }

std::unique_ptr<Card> alsa_card(Host host) { return std::make_unique<Alsa>(host); }

}  // namespace mote::audio
