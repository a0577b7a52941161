// Prints lines of a name, the microseconds that mote takes, and those of the plain operation that it is compared with.
#include <turbojpeg.h>

#include <chrono>
#include <cstdio>
#include <cstring>
#include <functional>

#include "../plugins/camera/darkroom.hpp"
#include "drawing/surface.hpp"
#include "mote/services/pictures.h"

namespace {

using namespace mote;
using Action = std::function<void()>;

void compare(const char* name, const Action& ours, const Action& plain) {
  std::array least{1e9, 1e9};
  for (std::size_t round = 0; round < 1000; ++round) {
    const auto start = std::chrono::steady_clock::now();
    (round % 2 == 0 ? ours : plain)();
    const std::chrono::duration<double, std::micro> time = std::chrono::steady_clock::now() - start;
    least.at(round % 2) = std::min(least.at(round % 2), time.count());
  }
  std::printf("%s %f %f\n", name, least[0], least[1]);
}

void compare_drawing() {
  // Not the whole width, so that each row is an operation of its own.
  constexpr display::Box box{1, 0, 798, 480};
  constexpr std::size_t bytes = 2 * box.width * box.height;
  display::Surface source(800, 480);
  display::Surface target(800, 480);
  std::vector<std::uint8_t> wide(2 * bytes, 1);
  std::vector<std::uint8_t> other(2 * bytes, 2);
  compare(
      "fill", [&] { target.fill(box, 0x1234); }, [&] { std::memset(target.row(0), 0x12, bytes); });
  compare(
      "blit", [&] { target.copy(source, box, {}); }, [&] { std::memcpy(target.row(0), source.row(0), bytes); });
  compare(
      "conversion", [&] { source.expand(box, wide.data(), 4 * box.width); },
      [&] { std::memcpy(wide.data(), other.data(), 2 * bytes); });
}

void compare_capture() {
  constexpr camera::Size size{640, 480};
  std::vector<std::uint8_t> rgb(std::size_t{3} * size.width * size.height);
  std::vector<std::uint8_t> yuyv(rgb.size() / 3 * 2);
  std::uint32_t noise = 1;
  for (std::size_t at = 0; at < rgb.size() / 3; ++at) {
    noise = noise * 1'664'525 + 1'013'904'223;
    const auto level = static_cast<std::uint8_t>(16 + at % size.width / 5 + at / size.width / 7 + (noise >> 28));
    std::fill_n(&rgb[3 * at], 3, level);
    yuyv[2 * at] = static_cast<std::uint8_t>(16 + level * 219 / 255);
    yuyv[2 * at + 1] = 128;
  }
  const std::unique_ptr<void, int (*)(void*)> encoder(::tjInitCompress(), ::tjDestroy);
  std::vector<std::uint8_t> jpeg(::tjBufSize(size.width, size.height, TJSAMP_420));
  const Action plain = [&] {
    unsigned char* data = jpeg.data();
    unsigned long count = jpeg.size();
    ::tjCompress2(encoder.get(), rgb.data(), size.width, 0, size.height, TJPF_RGB, &data, &count, TJSAMP_420,
                  mote_jpeg_quality(camera::Look().quality), TJFLAG_NOREALLOC);
  };
  camera::Darkroom darkroom;
  compare(
      "RGB",
      [&] {
        darkroom.develop({camera::Layout::rgb, size, 3 * size.width, {rgb}}, {});
      },
      plain);
  compare(
      "YUYV",
      [&] {
        darkroom.develop({camera::Layout::yuyv, size, 2 * size.width, {yuyv}}, {});
      },
      plain);
}

}  // namespace

int main() {
  compare_drawing();
  compare_capture();
}
