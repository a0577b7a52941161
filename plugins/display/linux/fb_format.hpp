// Pixels as a frame buffer device takes them.
#pragma once

#include <linux/fb.h>

#include <string>

#include "drawing/surface.hpp"

namespace mote::display {

inline bool is_known(const fb_var_screeninfo& format, const fb_fix_screeninfo& layout) {
  if (format.bits_per_pixel == 1) return true;
  return format.bits_per_pixel % 8 == 0 && format.bits_per_pixel >= 16 && format.bits_per_pixel <= 32 &&
         layout.visual == FB_VISUAL_TRUECOLOR &&
         std::max({format.red.length, format.green.length, format.blue.length}) <= 8;
}

inline std::string encode_row(const Surface& picture, Box row, const fb_var_screeninfo& format,
                              const fb_fix_screeninfo& layout) {
  const auto count = static_cast<std::size_t>(row.width);
  if (format.bits_per_pixel == 16 && format.red.offset == 11 && format.green.length == 6)
    return {reinterpret_cast<const char*>(picture.row(row.y) + row.x), 2 * count};
  std::vector<std::uint32_t> pixels(count);
  picture.expand(row, pixels.data(), 0);
  if (format.bits_per_pixel == 32 && format.red.offset == 16 && format.blue.offset == 0)
    return {reinterpret_cast<const char*>(pixels.data()), 4 * count};

  std::string bytes((count * format.bits_per_pixel + 7) / 8, '\0');
  for (std::size_t x = 0; x < count; ++x) {
    // Programs for such panels take 1 for white, so all but black is lit. The first pixel is the lowest bit.
    if (format.bits_per_pixel == 1) {
      const bool is_set = (picture.row(row.y)[row.x + x] != 0) == (layout.visual != FB_VISUAL_MONO01);
      bytes[x / 8] = static_cast<char>(bytes[x / 8] | (is_set ? 1 << x % 8 : 0));
      continue;
    }
    const auto field = [&](const fb_bitfield& place, int shift) {
      return (pixels[x] >> shift & 255) >> (8 - std::min(place.length, 8U)) << place.offset;
    };
    const std::uint32_t word =
        field(format.transp, 24) | field(format.red, 16) | field(format.green, 8) | field(format.blue, 0);
    for (std::size_t byte = 0; byte < format.bits_per_pixel / 8; ++byte)
      bytes[x * format.bits_per_pixel / 8 + byte] = static_cast<char>(word >> 8 * byte);
  }
  return bytes;
}

}  // namespace mote::display
