#include "drawing/text.hpp"

#include <array>

#include "mote/cpp/json.hpp"

namespace mote::display {
namespace {

/// Its rows from the top, each in hex digits, with the highest bit at the left.
struct Glyph {
  char32_t character;
  std::array<std::string_view, 3> sizes;
};

constexpr Glyph glyphs[] = {
#include "drawing/glyphs.inc"
};

struct Font {
  int width;
  int height;
  std::size_t size;  // among a Glyph's
};

constexpr int seven_segments = 4;
constexpr std::array<Font, font_count> fonts{{{6, 8, 0}, {7, 12, 1}, {17, 24, 2}, {5, 8, 0}, {16, 24, 2}}};

/// Calls `fill` with the boxes that make up a digit. False for another character.
template <class Fill>
bool draw_segments(char32_t character, const Fill& fill) {
  constexpr std::array<Box, 7> segments{
      {{3, 1, 9, 3}, {11, 3, 3, 8}, {11, 12, 3, 8}, {3, 19, 9, 3}, {1, 12, 3, 8}, {1, 3, 3, 8}, {3, 10, 9, 3}}};
  constexpr std::u32string_view characters = U"0123456789-";
  constexpr std::array lit{0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F, 0x40};
  const std::size_t index = characters.find(character);
  if (index == std::u32string_view::npos) return false;
  for (std::size_t segment = 0; segment < segments.size(); ++segment) {
    if ((lit.at(index) >> segment & 1) != 0) fill(segments.at(segment));
  }
  return true;
}

template <class Fill>
void draw_glyph(char32_t character, const Font& font, const Fill& fill) {
  if (character < ' ') return;
  // The firmware's fonts have the degree sign in the place of DEL.
  if (character == 0x7F) character = U'°';
  const Glyph* glyph = std::ranges::lower_bound(glyphs, character, {}, &Glyph::character);
  if (glyph == std::end(glyphs) || glyph->character != character) glyph = &glyphs['?' - ' '];
  const std::string_view rows = glyph->sizes.at(font.size);
  const std::size_t digits = rows.size() / font.height;
  for (int y = 0; y < font.height; ++y) {
    int run = 0;
    for (int x = 0; x <= font.width; ++x) {
      const char digit = x < font.width ? rows[y * digits + x / 4] : '0';
      if (((digit <= '9' ? digit - '0' : digit - 'A' + 10) & 8 >> x % 4) != 0) {
        ++run;
      } else if (run > 0) {
        fill(Box{x - run, y, run, 1});
        run = 0;
      }
    }
  }
}

}  // namespace

Length Lettering::cell_width() const { return Length{fonts.at(font).width} * scale; }
Length Lettering::cell_height() const { return Length{fonts.at(font).height} * scale; }

std::u32string characters_of(std::string_view text) {
  std::u32string characters;
  while (!text.empty()) {
    const std::size_t length = std::max<std::size_t>(utf8_length(text), 1);
    char32_t character = static_cast<unsigned char>(text[0]) & (length == 1 ? 0xFF : 0x7F >> length);
    for (const char byte : text.substr(1, length - 1)) character = character << 6 | (byte & 0x3F);
    characters += character;
    text.remove_prefix(length);
  }
  return characters;
}

void draw_text(Surface& surface, Point place, std::u32string_view text, Lettering lettering, Colour colour, Box limit) {
  const Length width = lettering.cell_width();
  limit = limit & surface.bounds() & Box{place.x, place.y, width * std::ssize(text), lettering.cell_height()};
  surface.damage.add(limit);
  for (Length index = (limit.x - place.x) / width; !limit.is_empty() && place.x + index * width < limit.right();
       ++index) {
    const auto fill = [&, scale = lettering.scale](Box part) {
      part = limit & Box{place.x + index * width + part.x * scale, place.y + part.y * scale, part.width * scale,
                         part.height * scale};
      for (Length y = part.y; y < part.bottom(); ++y) std::fill_n(surface.row(y) + part.x, part.width, colour);
    };
    if (lettering.font != seven_segments || !draw_segments(text[index], fill))
      draw_glyph(text[index], fonts.at(lettering.font), fill);
  }
}

void draw_in_field(Surface& surface, Box field, std::u32string_view text, Lettering lettering, Alignment alignment,
                   Colour colour) {
  const Length room = std::max<Length>(field.width - lettering.cell_width() * std::ssize(text), 0);
  const std::array<Length, 3> indents{0, room, room / 2};
  const Point place{field.x + indents.at(static_cast<std::size_t>(alignment)),
                    field.y + (field.height - lettering.cell_height()) / 2};
  draw_text(surface, place, text, lettering, colour, field);
}

}  // namespace mote::display
