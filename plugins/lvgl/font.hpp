// Turns text into lines of glyphs.
#pragma once

#include <ft2build.h>

#include <map>
#include <string>
#include <string_view>

#include "geometry.hpp"

#include FT_FREETYPE_H

namespace mote::lvgl {

/// One of the sizes of LVGL's built-in fonts, with their line spacing, on which programs' layouts rely.
struct TypeSize {
  int pixels = 14;
  int line_height = 16;
  int baseline = 13;

  static TypeSize nearest(std::int32_t pixels);
  bool operator==(const TypeSize&) const = default;
};

struct Glyph {
  Surface mask;  // null for a space
  Box box;       // from the pen on the baseline
  int advance = 0;
};

struct TextLine {
  struct Letter {
    const Glyph* glyph;
    int x;
  };

  std::vector<Letter> letters;
  int width = 0;
};

struct Paragraph {
  std::vector<TextLine> lines;
  Point size;
  TypeSize type;
  int wrap_width = -1;  // negative while the text has not been set
};

class Font {
 public:
  /// Throws a Failure if the file is no scalable font.
  explicit Font(const std::string& path);

  /// The text is UTF-8. The result refers to this font.
  Paragraph typeset(std::string_view text, TypeSize type, int wrap_width);

 private:
  const Glyph& glyph(FT_UInt index, int pixels);

  Owned<FT_LibraryRec_, FT_Done_FreeType> library_;
  Owned<FT_FaceRec_, FT_Done_Face> face_;
  std::map<std::pair<FT_UInt, int>, Glyph> glyphs_;
};

}  // namespace mote::lvgl
