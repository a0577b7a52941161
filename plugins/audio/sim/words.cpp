#include "words.hpp"

#include "mote/cpp/steps.hpp"

namespace mote::audio {
namespace {

using namespace scenario;

constexpr Duration measured_time = std::chrono::milliseconds(100);
constexpr int loudest_tone = 23'170;  // the level of a sine wave at full scale

double number_of(const mote_node& node, int least, int most) {
  const auto number = parse_number(text_of(node));
  if (!number || *number < least || *number > most)
    throw Mistake(node, concat("'", node.key, "' is a number from ", least, " to ", most));
  return *number;
}

Noise noise_of(const mote_node& node, const std::string& folder) {
  constexpr const char* forms = "'microphone' is silence, unplugged, {level: 8000, pitch: 440} or {file: PATH}";
  if (node.kind != MOTE_NODE_MAP || node.child_count == 0) {
    const std::string_view word = node.text;
    if (word != "silence" && word != "unplugged") throw Mistake(node, forms);
    return {.is_unplugged = word == "unplugged"};
  }
  Noise tone{.pitch = 1000, .level = 8000};
  for (const mote_node& entry : children_of(node)) {
    const std::string_view key = entry.key;
    if (key == "file" && node.child_count == 1) {
      const std::string path = text_of(entry);
      return Noise::recorded(path.starts_with('/') ? path : concat(folder, "/", path));
    }
    if (key != "level" && key != "pitch") throw Mistake(entry, forms);
    if (key == "level") tone.level = number_of(entry, 0, loudest_tone);
    if (key == "pitch") tone.pitch = number_of(entry, 1, most_rate / 2);
  }
  return tone;
}

struct MakeNoise final : Step {
  MakeNoise(Host table, Room& place, Noise wanted) : host(table), room(place), noise(std::move(wanted)) {}

  void start() override {
    noise.start = host.now() - age;
    room.make(noise);
  }

  Host host;
  Room& room;
  Noise noise;
};

/// From the times at which the wave rises through zero, which suits a plain tone.
double pitch_of(std::span<const Sample> samples, int rate) {
  std::vector<double> rises;
  for (std::size_t index = 1; index < samples.size(); ++index) {
    const double before = samples[index - 1];
    if (before < 0 && samples[index] >= 0)
      rises.push_back(static_cast<double>(index) - before / (samples[index] - before));
  }
  if (rises.size() < 2) return 0;
  return std::round(static_cast<double>(rises.size() - 1) * rate / (rises.back() - rises.front()));
}

class Listening final : public Step {
 public:
  Listening(Room& room, const mote_node& node) : room_(room) {
    constexpr const char* forms = "'speaker' is playing, silent or {level: 5000.., pitch: 430..450}";
    if (node.kind != MOTE_NODE_MAP || node.child_count == 0) {
      const std::string_view word = node.text;
      if (word != "playing" && word != "silent") throw Mistake(node, forms);
      plays_ = word == "playing";
    }
    for (const mote_node& entry : children_of(node)) {
      const std::string_view key = entry.key;
      if (key != "level" && key != "pitch") throw Mistake(entry, forms);
      (key == "level" ? level_ : pitch_).emplace(entry);
    }
  }

  bool holds() noexcept override {
    if (plays_) return is_playing() == *plays_;
    const std::vector<Sample> samples = excerpt();
    return (!level_ || level_->contains(level_of(samples))) &&
           (!pitch_ || pitch_->contains(pitch_of(samples, room_.output_rate())));
  }

  std::string actual() override {
    if (!is_playing()) return "the speaker is silent";
    const std::vector<Sample> samples = excerpt();
    return concat("the speaker plays with level ", level_of(samples), " and pitch ",
                  number_text(pitch_of(samples, room_.output_rate())));
  }

 private:
  /// All of the buffer counts, so that the pause between two words is no silence.
  bool is_playing() {
    return std::ranges::any_of(room_.upcoming(), [](Frame frame) { return frame.left != 0 || frame.right != 0; });
  }

  std::vector<Sample> excerpt() {
    const std::deque<Frame>& frames = room_.upcoming();
    std::vector<Sample> samples(
        std::min<std::int64_t>(frames_in(measured_time, room_.output_rate()), std::ssize(frames)));
    for (std::size_t index = 0; index < samples.size(); ++index) samples[index] = frames[index].mono();
    return samples;
  }

  Room& room_;
  std::optional<bool> plays_;
  std::optional<Range> level_;
  std::optional<Range> pitch_;
};

std::unique_ptr<Step> expect_texts(Transcript& transcript, const mote_node& node) {
  std::vector<std::string> texts;
  for (const mote_node& item : one_or_more(node)) {
    if (texts.emplace_back(text_of(item)).empty()) throw Mistake(item, "there is no text to expect");
  }
  return std::make_unique<StreamExpectation>(transcript, std::move(texts));
}

class Vocabulary {
 public:
  Vocabulary(Host host, Room* room, Speaker& speaker) : room_(room), words_(host) {
    speaker.on_clip = [this](const Clip& clip) { (clip.is_speech ? said_ : played_).append(clip.name + '\n'); };
    const auto make_noise = [this, host](const mote_node& node, const std::string& folder) {
      return std::make_unique<MakeNoise>(host, simulation(), noise_of(node, folder));
    };
    words_.stimulus("microphone", make_noise, MOTE_STEP_LASTS);
    words_.expectation("speaker", [this](const mote_node& node, const std::string& /*folder*/) {
      return std::make_unique<Listening>(simulation(), node);
    });
    words_.expectation(
        "played", [this](const mote_node& node, const std::string& /*folder*/) { return expect_texts(played_, node); });
    words_.expectation(
        "said", [this](const mote_node& node, const std::string& /*folder*/) { return expect_texts(said_, node); });
  }

 private:
  Room& simulation() {
    if (room_ == nullptr) fail("this needs the simulation, but audio.backend is linux");
    return *room_;
  }

  Room* room_;
  Transcript played_;
  Transcript said_;
  Words words_;
};

}  // namespace

std::shared_ptr<void> offer_words(Host host, Room* room, Speaker& speaker) {
  return std::make_shared<Vocabulary>(host, room, speaker);
}

}  // namespace mote::audio
