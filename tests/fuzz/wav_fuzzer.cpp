// Any file is refused, or has a layout within the limits, whose frames decode and survive being written again.
#include <cstdlib>

#include "mote/cpp/failure.hpp"
#include "plugins/audio/wav.hpp"

namespace {

using namespace mote::audio;

WavLayout parse(std::string_view file) {
  return WavLayout::parse([&](std::uint64_t offset, std::size_t count) {
    return std::string(offset < file.size() ? file.substr(offset, count) : "");
  });
}

std::vector<Frame> decode(const WavLayout& layout, std::string_view file) {
  std::vector<Frame> frames;
  std::string_view rest = file.substr(layout.start, layout.end - layout.start);
  for (; rest.size() >= layout.frame_size(); rest.remove_prefix(layout.frame_size()))
    frames.push_back(layout.decode(rest));
  return frames;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view file(reinterpret_cast<const char*>(data), size);
  WavLayout layout;
  try {
    layout = parse(file);
  } catch (const mote::Failure&) {
    return 0;
  }
  if (layout.rate < least_rate || layout.rate > most_rate || layout.frame_size() == 0) std::abort();
  const std::string samples = wav_data(decode(layout, file));
  const std::string copy = wav_header(layout.rate, samples.size()) + samples;
  const WavLayout again = parse(copy);
  if (again.rate != layout.rate || wav_data(decode(again, copy)) != samples) std::abort();
  return 0;
}
