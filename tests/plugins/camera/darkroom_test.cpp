// The formats of frames that no camera in the lab delivers.
#include "plugins/camera/darkroom.hpp"

#include <gtest/gtest.h>
#include <turbojpeg.h>

#include "mote/cpp/failure.hpp"

namespace mote::camera {
namespace {

using Bytes = std::vector<std::uint8_t>;
using Pixel = std::array<std::uint8_t, 3>;

constexpr Size size{64, 32};
constexpr Pixel orange{230, 120, 30};
constexpr Pixel blue{20, 60, 200};

/// Rows of one pattern at the left and another at the right, with bytes after each that belong to no pixel.
Bytes plane(const Bytes& left, const Bytes& right, int repeats, int stride, int rows) {
  Bytes bytes;
  for (int row = 1; row <= rows; ++row) {
    for (int at = 0; at < repeats; ++at) {
      const Bytes& pattern = at < repeats / 2 ? left : right;
      bytes.insert(bytes.end(), pattern.begin(), pattern.end());
    }
    bytes.resize(static_cast<std::size_t>(row) * stride, 0xEE);
  }
  return bytes;
}

std::string expect_halves(const Frame& frame) {
  const Shot shot = Darkroom().develop(frame, {});
  EXPECT_EQ(shot.size, size);
  std::vector<Pixel> pixels(std::size_t{size.width} * size.height);
  const std::unique_ptr<void, int (*)(void*)> decoder(::tjInitDecompress(), ::tjDestroy);
  EXPECT_EQ(::tjDecompress2(decoder.get(), reinterpret_cast<const std::uint8_t*>(shot.jpeg.data()), shot.jpeg.size(),
                            pixels[0].data(), size.width, 0, size.height, TJPF_RGB, 0),
            0);
  for (std::size_t colour = 0; colour < 3; ++colour) {
    EXPECT_NEAR(pixels[pixels.size() - size.width].at(colour), orange.at(colour), 6);
    EXPECT_NEAR(pixels.back().at(colour), blue.at(colour), 6);
  }
  return shot.jpeg;
}

TEST(Darkroom, KeepsTheColoursOfRgbAndOfMjpegWithPadding) {
  const Bytes rgb = plane({230, 120, 30}, {20, 60, 200}, 64, 200, 32);
  const Bytes bgr = plane({30, 120, 230}, {200, 60, 20}, 64, 200, 32);
  expect_halves({Layout::bgr, size, 200, {bgr}});
  const std::string jpeg = expect_halves({Layout::rgb, size, 200, {rgb}}) + std::string(100, '\0');
  const Bytes padded(jpeg.begin(), jpeg.end());
  expect_halves({.layout = Layout::jpeg, .planes = {padded}});
}

// By BT.601, orange is 138, 72, 183 and blue is 71, 195, 100. In the full range they are 143, 64, 190 and 64, 205, 97.

TEST(Darkroom, KeepsTheColoursOfYuyv) {
  const Bytes packed = plane({138, 72, 138, 183}, {71, 195, 71, 100}, 32, 140, 32);
  expect_halves({Layout::yuyv, size, 140, {packed}});
}

TEST(Darkroom, KeepsTheColoursOfNv12) {
  const Bytes light = plane({138}, {71}, 64, 80, 32);
  const Bytes colours = plane({72, 183}, {195, 100}, 32, 80, 16);
  expect_halves({Layout::nv12, size, 80, {light, colours}});
}

TEST(Darkroom, KeepsTheColoursOfPlanesInTheFullRange) {
  const Bytes light = plane({143}, {64}, 64, 80, 32);
  const Bytes blueness = plane({64}, {205}, 32, 40, 16);
  const Bytes redness = plane({190}, {97}, 32, 40, 16);
  expect_halves({Layout::i420, size, 80, {light, blueness, redness}, true});
}

TEST(Darkroom, RefusesAFrameThatIsCutShort) {
  const Bytes whole(std::size_t{64} * 32);
  const Bytes few(100);
  for (const Layout layout : {Layout::bgra, Layout::rgb, Layout::yuyv, Layout::nv12, Layout::i420, Layout::jpeg})
    EXPECT_THROW(Darkroom().develop({layout, size, 64, {whole, few, few}}, {}), Failure);
}

}  // namespace
}  // namespace mote::camera
