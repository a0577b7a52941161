// The formats of frame buffers that no screen in the lab has.
#include "linux/fb_format.hpp"

#include <gtest/gtest.h>

namespace mote::display {
namespace {

using namespace std::string_literals;

/// Of red, black and blue.
std::string encoded(std::uint32_t bits, fb_bitfield red, fb_bitfield green, fb_bitfield blue,
                    std::uint32_t visual = FB_VISUAL_TRUECOLOR) {
  Surface picture(3, 1);
  picture.fill({0, 0, 1, 1}, 0xF800);
  picture.fill({2, 0, 1, 1}, 0x001F);
  const fb_var_screeninfo format{.bits_per_pixel = bits, .red = red, .green = green, .blue = blue};
  const fb_fix_screeninfo layout{.visual = visual};
  return is_known(format, layout) ? encode_row(picture, picture.bounds(), format, layout) : "unknown";
}

TEST(FrameBuffer, TakesEachOrderAndDepthOfColours) {
  EXPECT_EQ(encoded(16, {11, 5}, {5, 6}, {0, 5}), "\0\xF8\0\0\x1F\0"s);
  EXPECT_EQ(encoded(16, {0, 5}, {5, 6}, {11, 5}), "\x1F\0\0\0\0\xF8"s);
  EXPECT_EQ(encoded(16, {10, 5}, {5, 5}, {0, 5}), "\0\x7C\0\0\x1F\0"s);
  EXPECT_EQ(encoded(24, {16, 8}, {8, 8}, {0, 8}), "\0\0\xFF\0\0\0\xFF\0\0"s);
  EXPECT_EQ(encoded(32, {0, 8}, {8, 8}, {16, 8}), "\xFF\0\0\0\0\0\0\0\0\0\xFF\0"s);
}

TEST(FrameBuffer, LightsAllButBlackOnAMonochromePanel) {
  EXPECT_EQ(encoded(1, {}, {}, {}, FB_VISUAL_MONO10), "\5");
  EXPECT_EQ(encoded(1, {}, {}, {}, FB_VISUAL_MONO01), "\2");
}

TEST(FrameBuffer, RefusesAPalette) { EXPECT_EQ(encoded(8, {}, {}, {}, FB_VISUAL_PSEUDOCOLOR), "unknown"); }

}  // namespace
}  // namespace mote::display
