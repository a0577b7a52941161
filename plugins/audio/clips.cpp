#include "clips.hpp"

#include <mpg123.h>
#include <spawn.h>
#include <sys/mman.h>
#include <sys/wait.h>

#include <array>
#include <csignal>

#include "mote/cpp/failure.hpp"
#include "wav.hpp"

namespace mote::audio {
namespace {

constexpr std::size_t block_frames = 2048;
/// In bytes, between an MP3 file's frames or after them. libmpg123 reads them one by one, which holds up the loop.
constexpr long longest_gap = 16 << 10;
constexpr std::chrono::seconds longest_synthesis{30};

std::string read_at(const Descriptor& file, std::uint64_t offset, std::size_t count) {
  std::string bytes(count, '\0');
  const ssize_t got = ::pread(file.get(), bytes.data(), count, static_cast<off_t>(offset));
  if (got < 0) fail(error_text(errno));
  bytes.resize(got);
  return bytes;
}

class WavFile final : public Sound {
 public:
  explicit WavFile(Descriptor file)
      : file_(std::move(file)),
        layout_(WavLayout::parse([&](std::uint64_t at, std::size_t count) { return read_at(file_, at, count); })),
        position_(layout_.start) {
    rate = layout_.rate;
    if (!read_block()) fail("it has no samples");
  }

  bool next(Frame& frame) override {
    if (unread_.size() < layout_.frame_size() && !read_block()) return false;
    frame = layout_.decode(unread_);
    unread_.remove_prefix(layout_.frame_size());
    position_ += layout_.frame_size();
    return true;
  }

 private:
  bool read_block() {
    const auto count = std::min<std::uint64_t>(block_frames * layout_.frame_size(), layout_.end - position_);
    unread_ = block_ = read_at(file_, position_, count);
    return unread_.size() >= layout_.frame_size();
  }

  Descriptor file_;
  WavLayout layout_;
  std::uint64_t position_;
  std::string block_;
  std::string_view unread_;
};

class Mp3File final : public Sound {
 public:
  explicit Mp3File(Descriptor file) : file_(std::move(file)) {
    if (!decoder_) fail("libmpg123 cannot start");
    mpg123_param(decoder_.get(), MPG123_ADD_FLAGS, MPG123_QUIET | MPG123_SKIP_ID3V2, 0);
    mpg123_format_none(decoder_.get());
    mpg123_format2(decoder_.get(), 0, MPG123_STEREO, MPG123_ENC_SIGNED_16);
    if (mpg123_open_fd(decoder_.get(), file_.get()) != MPG123_OK || decode_block() != MPG123_OK)
      fail("it is neither a WAV nor an MP3 file");
    mpg123_param(decoder_.get(), MPG123_RESYNC_LIMIT, longest_gap, 0);
  }

  bool next(Frame& frame) override {
    if (unread_.empty()) {
      const int result = decode_block();
      // libmpg123 takes a last frame that is cut short for an error.
      if (result == MPG123_DONE || is_at_end(result)) return false;
      if (result != MPG123_OK) fail("it is damaged: ", mpg123_strerror(decoder_.get()));
    }
    frame = unread_.front();
    unread_ = unread_.subspan(1);
    return true;
  }

 private:
  [[nodiscard]] bool is_at_end(int result) const {
    return result != MPG123_OK && read_at(file_, ::lseek(file_.get(), 0, SEEK_CUR), 1).empty();
  }

  /// MPG123_OK if there are frames to read.
  int decode_block() {
    std::size_t size = 0;
    int result = MPG123_NEW_FORMAT;
    while (size == 0 && (result == MPG123_NEW_FORMAT || result == MPG123_OK)) {
      result = mpg123_read(decoder_.get(), block_.data(), sizeof block_, &size);
      long found = 0;
      if (result == MPG123_NEW_FORMAT && mpg123_getformat(decoder_.get(), &found, nullptr, nullptr) == MPG123_OK)
        rate = static_cast<int>(found);
    }
    unread_ = std::span(block_).first(size / sizeof(Frame));
    return size > 0 ? MPG123_OK : result;
  }

  Descriptor file_;
  std::unique_ptr<mpg123_handle, void (*)(mpg123_handle*)> decoder_{mpg123_new(nullptr, nullptr), mpg123_delete};
  std::array<Frame, block_frames> block_{};
  std::span<const Frame> unread_;
};

Descriptor memory_file(std::string_view content = "") {
  Descriptor file(::memfd_create("speech", MFD_CLOEXEC));
  if (!file.is_open() || ::pwrite(file.get(), content.data(), content.size(), 0) != std::ssize(content))
    fail(error_text(errno));
  return file;
}

/// With these as its standard input, output and error. Gives 0 or an errno value.
int spawn(pid_t& process, const char* const* arguments, const std::array<int, 3>& streams) {
  posix_spawn_file_actions_t actions;
  ::posix_spawn_file_actions_init(&actions);
  for (int number = 0; number < std::ssize(streams); ++number)
    ::posix_spawn_file_actions_adddup2(&actions, streams.at(number), number);
  // espeak-ng looks for a sound server even when it only writes a file. This one's name is empty, so it finds none.
  std::vector<const char*> environment{"PULSE_SERVER="};
  for (char** entry = environ; *entry != nullptr; ++entry) {
    if (!std::string_view(*entry).starts_with(environment[0])) environment.push_back(*entry);
  }
  environment.push_back(nullptr);
  const int error = ::posix_spawnp(&process, arguments[0], &actions, nullptr, const_cast<char* const*>(arguments),
                                   const_cast<char* const*>(environment.data()));
  ::posix_spawn_file_actions_destroy(&actions);
  return error;
}

}  // namespace

std::unique_ptr<Sound> open_sound(Descriptor file) {
  if (read_at(file, 0, 4) == "RIFF") return std::make_unique<WavFile>(std::move(file));
  return std::make_unique<Mp3File>(std::move(file));
}

Synthesis::Synthesis(const std::string& text, const std::string& voice)
    : speech_(memory_file()),
      complaints_(memory_file()),
      deadline_(std::chrono::steady_clock::now() + longest_synthesis) {
  // To espeak-ng some control characters are commands.
  std::string words = text + '\n';
  std::ranges::replace_if(
      words, [](unsigned char code) { return code < ' '; }, ' ');
  const Descriptor input = memory_file(words);
  const std::array<const char*, 6> arguments{"espeak-ng", "--stdin", "--stdout", "-v", voice.c_str(), nullptr};
  const int error = spawn(process_, arguments.data(), {input.get(), speech_.get(), complaints_.get()});
  if (error == ENOENT) fail("espeak-ng is not installed; run 'apt install espeak-ng'");
  if (error != 0) fail("espeak-ng does not start: ", error_text(error));
}

Synthesis::~Synthesis() {
  if (process_ == 0) return;
  ::kill(process_, SIGKILL);
  ::waitpid(process_, nullptr, 0);
}

std::unique_ptr<Sound> Synthesis::finish(bool waits) {
  int status = 0;
  while (::waitpid(process_, &status, WNOHANG) == 0) {
    if (std::chrono::steady_clock::now() > deadline_)
      fail("espeak-ng has not finished in ", longest_synthesis.count(), " s");
    if (!waits) return nullptr;
    ::usleep(1000);
  }
  process_ = 0;
  if (status == 0) return std::make_unique<WavFile>(std::move(speech_));
  const std::string complaint = read_at(complaints_, 0, 200);
  fail("espeak-ng has failed; is audio.voice one of 'espeak-ng --voices'? ", complaint.substr(0, complaint.find('\n')));
}

}  // namespace mote::audio
