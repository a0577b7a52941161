// The WAV format, without any I/O.
#pragma once

#include <functional>
#include <string>
#include <string_view>

#include "sound.hpp"

namespace mote::audio {

struct WavLayout {
  /// Up to `count` bytes from that place in a file.
  using Fetch = std::function<std::string(std::uint64_t offset, std::size_t count)>;

  /// Throws a Failure.
  static WavLayout parse(const Fetch& fetch);

  [[nodiscard]] std::size_t frame_size() const { return channels * sample_size; }
  /// From `frame_size` bytes. Channels after the second are left out.
  [[nodiscard]] Frame decode(std::string_view bytes) const;

  int rate = 0;
  std::size_t channels = 0;
  std::size_t sample_size = 0;
  bool is_float = false;
  /// Of the samples. The file may end earlier: one that was written to a pipe cannot tell its length.
  std::uint64_t start = 0;
  std::uint64_t end = 0;
};

/// For 16-bit stereo.
std::string wav_header(int rate, std::uint32_t data_size);
std::string wav_data(std::span<const Frame> frames);

}  // namespace mote::audio
