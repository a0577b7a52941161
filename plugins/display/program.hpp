// What the pack keeps for one slot.
#pragma once

#include "buttons.hpp"
#include "display.hpp"

namespace mote::display {

struct Image {
  enum class Origin : std::uint8_t {
    canvas,
    file,
    camera,
    returned,  // from a camera, and given back to it
  };

  Surface surface;
  Origin origin;
};

struct Theme {
  Colour background = 0;
  Colour accent = 0x07FF;
  Colour text = 0xFFFF;
  Colour border = 0x7BEF;
};

/// One of TinyUI's that only show something.
struct Widget {
  enum class Kind : std::uint8_t { label, progress, gauge };

  Kind kind;
  Box box;  // around a gauge's circle
  Theme theme;
  std::int32_t screen;
  std::u32string text{};
  Alignment alignment = Alignment::left;
  std::int32_t value = 0;
  std::int32_t least = 0;
  std::int32_t most = 0;
};

class Program : public SlotState {
 public:
  Program(const Slot& handle, Display& shared);
  ~Program() override;

  /// What the drawing functions draw into.
  Surface& target();
  /// Its own, unless only a command has made a button of that number.
  Buttons& buttons_with(std::int32_t number);
  void tell_of_button(std::int32_t number, std::int32_t value) const;

  /// Null for a number that has none.
  [[nodiscard]] Image* find_image(std::int32_t number);
  /// Throws a Failure.
  Image& image(std::int32_t number);
  /// Likewise, for drawing into.
  Surface& change_image(std::int32_t number);
  /// Gives its number. Throws a Failure if there is none left.
  std::int32_t add_image(Image image);
  void free_image(std::int32_t number);

  Slot slot;
  Display& display;
  Buttons buttons{display.panel, display.host, display.commands, std::bind_front(&Program::tell_of_button, this)};
  std::optional<std::int32_t> canvas;  // between imgBeginDraw and imgEndDraw
  std::int32_t padding = 0;

  Theme theme;
  std::int32_t screen = 0;
  std::map<std::int32_t, Widget> widgets;

 private:
  std::vector<std::optional<Image>> images_;
};

}  // namespace mote::display
