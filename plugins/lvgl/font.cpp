#include "font.hpp"

#include <array>
#include <bit>
#include <utility>

#include "mote/cpp/failure.hpp"

namespace mote::lvgl {
namespace {

constexpr std::array<TypeSize, 4> type_sizes{{{10, 11, 9}, {14, 16, 13}, {20, 22, 18}, {28, 30, 25}}};

std::u32string code_points(std::string_view text) {
  std::u32string points;
  for (const char character : text) {
    const auto byte = static_cast<std::uint8_t>(character);
    const int leading_ones = std::countl_one(byte);
    const char32_t bits = byte & (0x7FU >> leading_ones);
    if (leading_ones == 1 && !points.empty())
      points.back() = points.back() << 6 | bits;
    else if (character != '\r')
      points.push_back(character == '\t' ? U' ' : bits);
  }
  return points;
}

Surface copy_mask(const FT_Bitmap& bitmap) {
  if (bitmap.pixel_mode != FT_PIXEL_MODE_GRAY || bitmap.width == 0 || bitmap.pitch <= 0) return {};
  Surface mask(
      cairo_image_surface_create(CAIRO_FORMAT_A8, static_cast<int>(bitmap.width), static_cast<int>(bitmap.rows)));
  unsigned char* const pixels = cairo_image_surface_get_data(mask.get());
  if (pixels == nullptr) return {};
  const int stride = cairo_image_surface_get_stride(mask.get());
  for (std::size_t row = 0; row < bitmap.rows; ++row)
    std::copy_n(bitmap.buffer + row * bitmap.pitch, bitmap.width, pixels + row * stride);
  cairo_surface_mark_dirty(mask.get());
  return mask;
}

/// Moves the letters from `first` on to a new line.
void break_line(std::vector<TextLine>& lines, std::size_t first) {
  TextLine& full = lines.back();
  const int start = full.letters[first].x;
  TextLine next{.width = full.width - start};
  for (std::size_t index = first; index < full.letters.size(); ++index)
    next.letters.push_back({full.letters[index].glyph, full.letters[index].x - start});
  full.letters.resize(first);
  while (!full.letters.empty() && !full.letters.back().glyph->mask) full.letters.pop_back();
  full.width = full.letters.empty() ? 0 : full.letters.back().x + full.letters.back().glyph->advance;
  lines.push_back(std::move(next));
}

}  // namespace

TypeSize TypeSize::nearest(std::int32_t pixels) {
  return std::ranges::min(type_sizes, {}, [&](TypeSize size) { return std::abs(size.pixels - as_length(pixels)); });
}

Font::Font(const std::string& path) {
  FT_Library library = nullptr;
  if (FT_Init_FreeType(&library) != 0) fail("FreeType cannot start, for lack of memory");
  library_.reset(library);
  FT_Face face = nullptr;
  const FT_Error error = FT_New_Face(library, path.c_str(), 0, &face);
  face_.reset(face);
  if (error != 0 || !FT_IS_SCALABLE(face)) {
    fail(path, error == FT_Err_Cannot_Open_Resource ? " cannot be opened" : " is no scalable font",
         "; install the package fonts-open-sans, or name a TrueType or OpenType file");
  }
}

const Glyph& Font::glyph(FT_UInt index, int pixels) {
  const auto [entry, is_new] = glyphs_.try_emplace({index, pixels});
  Glyph& glyph = entry->second;
  if (is_new && FT_Load_Glyph(face_.get(), index, FT_LOAD_RENDER | FT_LOAD_TARGET_LIGHT | FT_LOAD_NO_BITMAP) == 0) {
    const FT_GlyphSlotRec& slot = *face_->glyph;
    glyph.mask = copy_mask(slot.bitmap);
    glyph.box = Box::of_size({static_cast<int>(slot.bitmap.width), static_cast<int>(slot.bitmap.rows)})
                    .moved({slot.bitmap_left, -slot.bitmap_top});
    glyph.advance = as_length(static_cast<int>((slot.linearHoriAdvance + 0x8000) >> 16));
  }
  return glyph;
}

Paragraph Font::typeset(std::string_view text, TypeSize type, int wrap_width) {
  if (std::cmp_not_equal(face_->size->metrics.y_ppem, type.pixels)) FT_Set_Pixel_Sizes(face_.get(), 0, type.pixels);
  std::vector<TextLine> lines(1);
  std::size_t word_start = 0;
  for (const char32_t point : code_points(text)) {
    if (point == U'\n') {
      lines.emplace_back();
      word_start = 0;
      continue;
    }
    const Glyph& next = glyph(FT_Get_Char_Index(face_.get(), point), type.pixels);
    TextLine& line = lines.back();
    line.letters.push_back({&next, line.width});
    line.width += next.advance;
    if (point == U' ') {
      word_start = line.letters.size();
    } else if (line.width > wrap_width && line.letters.size() > 1) {
      break_line(lines, word_start > 0 ? word_start : line.letters.size() - 1);
      word_start = 0;
    }
  }
  const Point size{as_length(std::ranges::max_element(lines, {}, &TextLine::width)->width),
                   as_length(static_cast<int>(lines.size()) * type.line_height)};
  return {std::move(lines), size, type, wrap_width};
}

}  // namespace mote::lvgl
