// The touch buttons and sliders of one program, or of the command DisplayText.
#pragma once

#include "drawing/text.hpp"
#include "mote/cpp/commands.hpp"
#include "mote/cpp/device.hpp"
#include "panel.hpp"

namespace mote::display {

struct Button {
  enum class Kind : std::uint8_t { power, toggle, push, slider, checkbox, icon };

  Kind kind;
  Box box;
  Colour outline = 0;
  Colour fill = 0;
  Colour ink = 0;     // of the text, or a slider's bar
  Colour accent = 0;  // of what is on, in TinyUI
  bool is_themed = false;
  Lettering lettering{};
  std::u32string label{};
  Length segments = 0;
  Surface icon{};
  std::int32_t value = 0;
};

class Buttons : public Panel::Observer {
 public:
  /// Hears of each change that a finger makes.
  using Tell = std::function<void(std::int32_t number, std::int32_t value)>;

  Buttons(Panel& touched, Host host, CommandSender& commands, Tell tell);

  /// Replaces any of that number. Throws a Failure.
  void add(std::int32_t number, Button button);
  void set(std::int32_t number, std::int32_t value);
  /// Or -1.
  [[nodiscard]] std::int32_t value(std::int32_t number) const;
  /// All of them for -1. What was drawn stays.
  void remove(std::int32_t number);

  void touch(const Finger& finger) override;

 private:
  void press(std::int32_t number);
  void change(std::int32_t number, std::int32_t value);
  void follow_outputs();

  Host host_;
  CommandSender& commands_;
  Tell tell_;
  std::map<std::int32_t, Button> buttons_;
  bool was_down_ = false;
  std::optional<std::int32_t> held_;
  std::optional<Listener> outputs_;
};

}  // namespace mote::display
