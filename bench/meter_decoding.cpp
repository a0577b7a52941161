// Prints the MB/s at which mote and libsml read the same SML frames, and the seconds that each of mote's decoders takes
// for 1 MB and for 8 MB of input that never forms a frame. libsml is GPL, so nothing but this benchmark links it.
#include <sml/sml_file.h>

#include <cstdio>

#include "reading/reader.hpp"
#include "sim/simulated_meter.hpp"

namespace mote::sml {
namespace {

using namespace std::string_literals;

constexpr int frame_count = 100'000;

template <class Action>
double least_seconds(const Action& action) {
  double least = 1e9;
  for (int round = 0; round < 3; ++round) {
    const auto start = std::chrono::steady_clock::now();
    action();
    least = std::min(least, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
  }
  return least;
}

/// Gives how many readings it has found.
std::uint64_t feed(const std::string& lines, const std::string& piece, std::size_t count) {
  const Descriptor descriptor = Descriptor::parse(">M 1\n" + lines);
  Values values(descriptor);
  Reader reader(descriptor, 0, values);
  for (const Request& request : descriptor.meters[0].requests) reader.framer().wrap(request);
  while (count-- > 0) reader.feed(piece);
  return reader.tally().readings;
}

void compare_with_libsml() {
  SimulatedMeter meter;
  std::string lines = "+1,3,s,0,9600,M";
  for (const char* text :
       {"1.8.0", "2.8.0", "1.8.1", "1.8.2", "16.7.0", "36.7.0", "56.7.0", "76.7.0", "32.7.0", "52.7.0"}) {
    const Obis code = *Obis::parse(text);
    meter.set({code, text, 1234.5, "W"});
    lines += "\n1,7707" + hex_text(big_endian_bytes(code.bits(), 6)) + "@1,,,,0";
  }
  std::string frame = meter.sml_frame();
  const double megabytes = 1e-6 * frame_count * static_cast<double>(frame.size());
  std::printf("mote %f\n", megabytes / least_seconds([&] {
                             if (feed(lines, frame, frame_count) != 10UL * frame_count) std::abort();
                           }));
  std::printf("libsml %f\n", megabytes / least_seconds([&] {
                               for (int count = 0; count < frame_count; ++count) {
                                 sml_file* file =
                                     ::sml_file_parse(reinterpret_cast<unsigned char*>(&frame[8]), frame.size() - 16);
                                 if (file->messages_len != 1) std::abort();
                                 ::sml_file_free(file);
                               }
                             }));
}

void feed_noise() {
  const std::string key = "\n1,=so4," + std::string(32, '0');
  const std::vector<std::pair<std::string, std::string>> cases{{"s,0,1", "\x1b"},
                                                               {"s,0,1", "\x1b\x1b\x1b\x1b\x1b\x1b\x1b\x1b\1\1\1\1"},
                                                               {"s,0,1", "\x1b\x1b\x1b\x1b\x1a"},
                                                               {"o,0,1", "/ABC"},
                                                               {"o,0,1", "/ABC\n!0000\n"},
                                                               {"r,0,1\n1,01pm(r02)uu@1,,,,0", "\1"},
                                                               {"R,0,1", "a"},
                                                               {"r,0,1" + key, "\x68\xff\xff\x68"},
                                                               {"r,0,1" + key, "\x7e\xa7"},
                                                               {"r,0,1" + key, "\xdb\x08TITLE123\x82\x3f\xff"},
                                                               {"m,0,1,M,1,1,01040000", "\1\4"},
                                                               {"k,0,1", "@a"},
                                                               {"e,0,1", "a"},
                                                               {"v,0,1", "\xaa\0"s}};
  for (const auto& entry : cases) {
    const auto time = [&](std::size_t size) {
      return least_seconds([&] { feed("+1,3," + entry.first, entry.second, size / entry.second.size()); });
    };
    std::printf("noise %f %f\n", time(1 << 20), time(8 << 20));
  }
}

}  // namespace
}  // namespace mote::sml

int main() {
  mote::sml::compare_with_libsml();
  mote::sml::feed_noise();
}
