// The builtins and the settings.
#include "mote/pack.hpp"

#include "microphone.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/cpp/suspension.hpp"
#include "mote/services/files.h"
#include "sim/words.hpp"
#include "wav.hpp"

namespace mote::audio {
namespace {

using Int = std::int32_t;
using Samples = std::vector<Sample>;

constexpr std::size_t longest_speech = 1000;
constexpr std::int64_t level_samples = 256;

struct Studio : PackState {
  explicit Studio(Host host)
      : room(host.setting("backend") == "sim" || host.is_sealed() ? std::make_unique<Room>(host) : nullptr),
        alsa(room ? nullptr : alsa_card(host)),
        speaker(host, room ? *room : *alsa),
        microphone(host, room ? *room : *alsa),
        words(offer_words(host, room.get(), speaker)) {}

  [[nodiscard]] Suspension wait(Call call) const { return Suspension(call, room ? MOTE_VIRTUAL_WAIT : 0); }

  std::unique_ptr<Room> room;
  std::unique_ptr<Card> alsa;
  Speaker speaker;
  Microphone microphone;
  std::shared_ptr<void> words;
};

struct Program : SlotState {
  Program(const Slot& own, Studio& shared) : slot(own), studio(shared) {}
  ~Program() override {
    studio.speaker.end_stream(slot);
    studio.speaker.end_clips(slot);
    studio.microphone.end(slot);
  }

  Slot slot;
  Studio& studio;
  Int gain = 1;
};

const mote_files& files_of(Call call) {
  const auto* files = call.host().find_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION);
  if (files == nullptr) fail("the pack 'fs' is not loaded");
  return *files;
}

// Clips

void set_volume(Studio& studio, Int volume) { studio.speaker.volume = std::clamp(volume, 0, 100); }

std::unique_ptr<Sound> open_file(const mote_files& files, const std::string& path) {
  Descriptor file(files.open(files.self, path.c_str()));
  if (!file.is_open()) fail("cannot play ", files.problem(files.self));
  try {
    return open_sound(std::move(file));
  } catch (const Failure& failure) {
    fail("cannot play ", path, ": ", failure.what());
  }
}

void play(Call call, Studio& studio, std::string_view name) {
  if (name.empty()) return studio.speaker.end_clips(call.slot());
  attempt(call, 0, [&] {
    const std::string path(name);
    studio.speaker.add({.owner = call.slot(), .name = path, .sound = open_file(files_of(call), path)});
    return 0;
  });
}

void say(Call call, Studio& studio, std::string_view text) {
  attempt(call, 0, [&] {
    if (text.size() > longest_speech) fail("a text to speak has at most ", longest_speech, " bytes");
    if (!text.empty()) studio.speaker.add({.owner = call.slot(), .name = std::string(text), .is_speech = true});
    return 0;
  });
}

// Raw output

void check_rate(Int rate) {
  if (rate < least_rate || rate > most_rate) fail("the sample rate is ", least_rate, " to ", most_rate, ", not ", rate);
}

Int begin_output(Call call, Studio& studio, Int /*mclk*/, Int /*bclk*/, Int /*lrclk*/, Int /*dout*/, Int rate) {
  return attempt(call, -1, [&] {
    check_rate(rate);
    studio.speaker.check_free(call.slot());
    studio.speaker.begin_stream(call.slot(), rate,
                                [wait = studio.wait(call)](bool succeeded) { wait.resume(succeeded ? 0 : -1); });
    return 0;
  });
}

Int write(Call call, Studio& studio, Ints pcm, Int frames) {
  Samples samples(pcm.clamp(frames));
  for (std::size_t index = 0; index < samples.size(); ++index)
    samples[index] = static_cast<Sample>(to_int(pcm.element(index)));
  const auto count = static_cast<Int>(samples.size());
  return attempt(call, -1, [&] {
    if (!studio.speaker.write(call.slot(), samples))
      studio.speaker.when_queued([count, wait = studio.wait(call)](bool queued) { wait.resume(queued ? count : -1); });
    return count;
  });
}

void stop_output(Call call, Studio& studio) {
  if (studio.speaker.has_stream(call.slot()))
    studio.speaker.drain_stream([wait = studio.wait(call)](bool /*succeeded*/) { wait.resume(0); });
}

Int read_file(Call call, Int handle, MutableInts pcm, Int frames, Int channels) {
  return attempt(call, -1, [&] {
    if (channels != 1 && channels != 2) fail("a file has 1 or 2 channels, not ", channels);
    const WavLayout layout{.channels = static_cast<std::size_t>(channels), .sample_size = sizeof(Sample)};
    std::string bytes(pcm.clamp(frames) * layout.frame_size(), '\0');
    std::size_t size = bytes.size();
    const mote_files& files = files_of(call);
    if (!files.read(files.self, call.slot().handle(), handle, reinterpret_cast<std::uint8_t*>(bytes.data()), &size))
      fail("cannot read samples from ", files.problem(files.self));
    const std::size_t count = size / layout.frame_size();
    for (std::size_t index = 0; index < count; ++index) {
      const Frame frame = layout.decode(std::string_view(bytes).substr(index * layout.frame_size()));
      pcm.set_element(index, make_value(Int{frame.mono()}));
    }
    return count;
  });
}

// The microphone

void set_gain(Program& program, Int gain) { program.gain = std::clamp(gain, 1, 100); }

Int begin_input(Call call, Studio& studio, Int /*mclk*/, Int /*bclk*/, Int /*lrclk*/, Int /*din*/, Int rate) {
  return attempt(call, -1, [&] {
    check_rate(rate);
    studio.microphone.check_free(call.slot());
    studio.microphone.begin(call.slot(), rate,
                            [wait = studio.wait(call)](const Samples* none) { wait.resume(none ? 0 : -1); });
    return 0;
  });
}

/// The builtin's result is what `use` makes of the samples.
Int listen(Call call, Program& program, std::int64_t count, Microphone::Wanted wanted,
           Int (*use)(Call, const Samples&)) {
  return attempt(call, -1, [&] {
    Microphone& microphone = program.studio.microphone;
    microphone.check_begun(program.slot);
    microphone.read(count, wanted, [use, gain = program.gain, wait = program.studio.wait(call)](const Samples* heard) {
      if (heard == nullptr) return wait.resume(-1);
      Samples samples = *heard;
      for (Sample& sample : samples) sample = saturate(sample * gain);
      wait.resume([&](Call resumed) { return use(resumed, samples); });
    });
    return 0;
  });
}

Int read(Call call, Program& program, MutableInts buffer, Int most) {
  const auto store = [](Call resumed, const Samples& samples) {
    const MutableArray array = array_argument(resumed, 0);
    for (std::size_t index = 0; index < samples.size(); ++index)
      array.set_element(index, make_value(Int{samples[index]}));
    return static_cast<Int>(samples.size());
  };
  return listen(call, program, static_cast<std::int64_t>(buffer.clamp(most)), Microphone::Wanted::next, store);
}

Int read_level(Call call, Program& program) {
  return listen(call, program, level_samples, Microphone::Wanted::latest,
                [](Call /*resumed*/, const Samples& samples) { return level_of(samples); });
}

void stop_input(Call call, Studio& studio) { studio.microphone.end(call.slot()); }

Int begin_duplex(Call call, Studio& studio, Int /*mclk*/, Int /*bclk*/, Int /*ws*/, Int /*dout*/, Int /*din*/,
                 Int rate) {
  return attempt(call, -1, [&] {
    const Slot slot = call.slot();
    check_rate(rate);
    studio.speaker.check_free(slot);
    studio.microphone.check_free(slot);
    // Both are claimed now, and if either fails the program keeps neither.
    const auto answer = [&studio, slot, pending = std::make_shared<int>(2), wait = studio.wait(call)](bool succeeded) {
      if (*pending == 0 || (succeeded && --*pending > 0)) return;
      *pending = 0;
      wait.resume(succeeded ? 0 : -1);
      if (succeeded) return;
      studio.speaker.end_stream(slot);
      studio.microphone.end(slot);
    };
    studio.microphone.end(slot);
    studio.speaker.begin_stream(slot, rate, answer);
    studio.microphone.begin(slot, rate, [answer](const Samples* none) { answer(none != nullptr); });
    return 0;
  });
}

constexpr auto builtins = std::array{
    function<set_volume>("audioVol", "vol", "Set the volume of files and speech, from 0 to 100."),
    function<play>("audioPlay", "path",
                   "Play an MP3 or WAV file after the sounds before it, without waiting. An empty path ends the "
                   "program's files and speech."),
    function<say>("audioSay", "text", "Speak a text after the sounds before it, without waiting."),
    function<set_gain>("audioMicGain", "gain", "Multiply what the program gets from the microphone by 1 to 100."),
    function<begin_output>("i2sBegin", "mclk, bclk, lrclk, dout, sampleRate",
                           "Start the output of raw samples. The pins do not matter. Gives 0, or -1."),
    function<write>("i2sWrite", "pcm, frames",
                    "Play 16-bit samples, each on both channels, and wait for room. Gives their number, or -1."),
    function<stop_output>("i2sStop", "", "Wait until the raw samples have been played, and give up the output."),
    function<read_file>("fileReadPCM16", "handle, pcm, frames, wavChannels",
                        "Read 16-bit frames from an open file as mono samples. Gives their number, or -1."),
    function<begin_input>("i2sMicBegin", "mclk, bclk, lrclk, din, sampleRate",
                          "Start the microphone. The pins do not matter. Gives 0, or -1."),
    function<read>("i2sMicRead", "buf, max", "Wait for the microphone's next samples. Gives their number, or -1."),
    function<read_level>("i2sMicLevel", "",
                         "The root mean square of the microphone's latest 256 samples, up to 32767; or -1."),
    function<stop_input>("i2sMicStop", "", "Give up the microphone."),
    function<begin_duplex>("i2sDuplexBegin", "mclk, bclk, ws, dout, din, sampleRate",
                           "Start both the raw output and the microphone, or neither. Gives 0, or -1."),
};

constexpr auto settings = std::array{
    choice("backend", "sim|linux", "sim", "A simulated speaker and microphone, or ALSA's."),
    setting("speaker", MOTE_SETTING_TEXT, "default", "The ALSA device that plays, as `aplay -L` lists it."),
    setting("microphone", MOTE_SETTING_TEXT, "default", "The ALSA device that records, as `arecord -L` lists it."),
    setting("buffer", MOTE_SETTING_DURATION, "500ms", "How much sound each device holds.", 100'000, 4'000'000),
    setting("voice", MOTE_SETTING_TEXT, "en", "For speech, as `espeak-ng --voices` lists it."),
    setting("output", MOTE_SETTING_PATH, nullptr, "The WAV file that the simulated speaker is recorded to."),
    setting("input", MOTE_SETTING_PATH, nullptr, "A WAV or MP3 file that the simulated microphone hears."),
};

}  // namespace
}  // namespace mote::audio

const mote_pack* mote_describe_pack() {
  using namespace mote::audio;
  keep_alsa_loaded();
  static const mote::Pack<Studio, Program> pack({.name = "audio", .version = MOTE_VERSION, .required_packs = "fs"},
                                                {builtins}, settings);
  return pack.description();
}
