// Text in cells of the firmware's sizes.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "drawing/surface.hpp"

namespace mote::display {

inline constexpr int font_count = 5;
inline constexpr int largest_scale = 255;

struct Lettering {
  int font = 1;
  int scale = 1;

  [[nodiscard]] Length cell_width() const;
  [[nodiscard]] Length cell_height() const;
};

enum class Alignment : std::uint8_t { left, right, centre };

/// Of UTF-8. A byte that is none is taken for Latin-1.
std::u32string characters_of(std::string_view text);

/// Sets the glyphs' pixels alone, and only within `limit`.
void draw_text(Surface& surface, Point place, std::u32string_view text, Lettering lettering, Colour colour, Box limit);
/// Likewise, in the middle of a field's height.
void draw_in_field(Surface& surface, Box field, std::u32string_view text, Lettering lettering, Alignment alignment,
                   Colour colour);

}  // namespace mote::display
