// The pen that programs draw with, and the firmware's DisplayText language.
#pragma once

#include <array>
#include <chrono>
#include <map>

#include "drawing/graph.hpp"
#include "drawing/shapes.hpp"
#include "drawing/text.hpp"

namespace mote::display {

struct Pen {
  Point place;
  Colour foreground = 0xFFFF;
  Colour background = 0;
  Lettering lettering;
  bool is_transparent = false;
  std::array<Colour, 32> palette{0x0000, 0xFFFF, 0xF800, 0x07E0, 0x001F, 0x07FF, 0xF81F, 0xFFE0, 0x000F, 0x03E0,
                                 0x03EF, 0x7800, 0x780F, 0x7BE0, 0xC618, 0x7BEF, 0xFD20, 0xAFE5, 0xFC18};
  std::map<Length, Graph> graphs;

  /// It stays within 32 bits.
  void move_to(Length x, Length y);
  /// False if there is no such font, and font 1 is taken.
  bool set_font(Length font);
  void set_scale(Length scale) { lettering.scale = static_cast<int>(std::clamp<Length>(scale, 1, largest_scale)); }

  void clear(Surface& surface);
  /// It moves to the end.
  void line_to(Surface& surface, Point end);
  /// To the right or down. It moves past the end.
  void rule(Surface& surface, Length width, Length height);
  void box(Surface& surface, Length width, Length height, Length radius, Style style) const;
  /// Padded or cut to that many characters unless that is 0, and at the right if it is negative.
  void write(Surface& surface, Point where, std::u32string_view text, Length padding) const;
  /// Those that have changed and are shown.
  void draw_graphs(Surface& surface);
};

/// What the code `b` asks for.
struct ButtonOrder {
  enum class Kind : std::uint8_t { power, toggle, push, slider };

  Kind kind = Kind::power;
  Box box;
  Colour outline = 0;
  Colour fill = 0;
  Colour ink = 0;
  Length size = 0;  // of the label, or a slider's number of segments
  std::string label;
};

/// What DisplayText works on. Its functions may throw a Failure.
class Stage {
 public:
  Stage() = default;
  Stage(const Stage&) = delete;
  Stage& operator=(const Stage&) = delete;
  virtual ~Stage() = default;

  /// Another one after `rotate`.
  virtual Surface& surface() = 0;
  virtual void rotate(int quarters) = 0;
  virtual void switch_on(bool is_on) = 0;
  virtual void show() = 0;
  virtual void show_automatically(bool is_automatic) = 0;
  virtual Bitmap load(const std::string& path) = 0;
  virtual std::chrono::local_seconds now() = 0;
  virtual Graph::Time elapsed() = 0;
  virtual void add_button(std::int32_t number, const ButtonOrder& order) = 0;
  virtual void set_button(std::int32_t number, std::int32_t value) = 0;
};

/// Throws a Failure at a code that it cannot follow. What came before that is drawn.
void run_display_text(std::string_view text, Pen& pen, Stage& stage);

}  // namespace mote::display
