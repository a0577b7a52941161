#include "wav.hpp"

#include <bit>

#include "mote/cpp/failure.hpp"

namespace mote::audio {
namespace {

constexpr std::size_t riff_header_size = 12;
constexpr std::size_t chunk_header_size = 8;
constexpr std::size_t plain_format_size = 16;
constexpr std::size_t extensible_format_size = 26;  // as far as the encoding, with which its GUID begins
constexpr int most_chunks = 256;
constexpr std::size_t most_channels = 32;

enum Encoding : std::uint32_t { pcm = 1, ieee_float = 3, extensible = 0xFFFE };

std::uint32_t number_at(std::string_view bytes, std::size_t offset, std::size_t size) {
  std::uint32_t number = 0;
  while (size-- > 0) number = number << 8 | static_cast<std::uint8_t>(bytes[offset + size]);
  return number;
}

void put_number(std::string& bytes, std::uint32_t number, int size) {
  for (; size > 0; --size, number >>= 8) bytes += static_cast<char>(number);
}

WavLayout parse_format(std::string_view chunk) {
  if (chunk.size() < plain_format_size) fail("its format is cut short");
  std::uint32_t encoding = number_at(chunk, 0, 2);
  if (encoding == extensible && chunk.size() >= extensible_format_size) encoding = number_at(chunk, 24, 2);
  const std::uint32_t channels = number_at(chunk, 2, 2);
  const std::uint32_t rate = number_at(chunk, 4, 4);
  const std::uint32_t bits = number_at(chunk, 14, 2);
  const bool is_integer = encoding == pcm && bits % 8 == 0 && bits >= 8 && bits <= 32;
  if (!is_integer && (encoding != ieee_float || bits != 32))
    fail("it has encoding ", encoding, " with ", bits, " bits; save it as 16-bit PCM");
  if (channels == 0 || channels > most_channels) fail("it has ", channels, " channels");
  if (rate < least_rate || rate > most_rate) fail("its rate is ", rate, ", not ", least_rate, " to ", most_rate);
  return {.rate = static_cast<int>(rate), .channels = channels, .sample_size = bits / 8, .is_float = !is_integer};
}

Sample decode_sample(std::string_view bytes, bool is_float) {
  if (bytes.size() == 1) return static_cast<Sample>((static_cast<std::uint8_t>(bytes[0]) - 128) * 256);
  if (!is_float) return static_cast<Sample>(number_at(bytes, bytes.size() - 2, 2));
  const auto value = std::bit_cast<float>(number_at(bytes, 0, 4));
  return std::isnan(value) ? Sample{} : saturate(std::lround(std::clamp(value, -1.0F, 1.0F) * 32768));
}

}  // namespace

WavLayout WavLayout::parse(const Fetch& fetch) {
  const std::string riff = fetch(0, riff_header_size);
  if (riff.size() < riff_header_size || !riff.starts_with("RIFF") || !riff.ends_with("WAVE")) fail("it is no WAV file");
  WavLayout layout;
  std::uint64_t offset = riff_header_size;
  for (int count = 0; count < most_chunks; ++count) {
    const std::string header = fetch(offset, chunk_header_size);
    if (header.size() < chunk_header_size) break;
    offset += chunk_header_size;
    const std::uint64_t size = number_at(header, 4, 4);
    if (header.starts_with("fmt "))
      layout = parse_format(fetch(offset, std::min<std::uint64_t>(size, extensible_format_size)));
    if (header.starts_with("data")) {
      if (layout.channels == 0) fail("it has no format before its samples");
      layout.start = offset;
      layout.end = offset + size;
      return layout;
    }
    offset += size + size % 2;
  }
  fail("it has no samples");
}

Frame WavLayout::decode(std::string_view bytes) const {
  const Sample left = decode_sample(bytes.substr(0, sample_size), is_float);
  return {left, channels == 1 ? left : decode_sample(bytes.substr(sample_size, sample_size), is_float)};
}

std::string wav_header(int rate, std::uint32_t data_size) {
  constexpr std::uint32_t channels = 2;
  constexpr std::uint32_t frame_size = channels * sizeof(Sample);
  std::string bytes = "RIFF";
  put_number(bytes, 4 + 2 * chunk_header_size + plain_format_size + data_size, 4);
  bytes += "WAVEfmt ";
  put_number(bytes, plain_format_size, 4);
  put_number(bytes, pcm, 2);
  put_number(bytes, channels, 2);
  put_number(bytes, rate, 4);
  put_number(bytes, rate * frame_size, 4);
  put_number(bytes, frame_size, 2);
  put_number(bytes, 16, 2);
  bytes += "data";
  put_number(bytes, data_size, 4);
  return bytes;
}

std::string wav_data(std::span<const Frame> frames) {
  std::string bytes;
  for (const Frame frame : frames) {
    put_number(bytes, static_cast<std::uint16_t>(frame.left), 2);
    put_number(bytes, static_cast<std::uint16_t>(frame.right), 2);
  }
  return bytes;
}

}  // namespace mote::audio
