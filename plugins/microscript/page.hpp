// A script's widgets on the main page. Each call in the script's text has a number, and is shown at most once.
#pragma once

#include "number.hpp"

namespace mote::microscript {

class Page {
 public:
  enum class Kind : std::uint8_t { title, line, toggle, button, field, lamp, output };

  /// `owner` tells this script's controls from those of others.
  explicit Page(std::string owner) : owner_(std::move(owner)) {}

  /// A title starts the page anew.
  void add(std::int32_t number, Kind kind, std::string_view label);
  [[nodiscard]] bool has(std::int32_t number) { return find(number) != nullptr; }
  void set_value(std::int32_t number, const Number& value);
  [[nodiscard]] std::string html() const;

  /// Takes the ID_VALUE that a browser sends. Gives the widget's number; or -1 if it is none of these, or no number.
  std::int32_t enter(std::string_view text);
  [[nodiscard]] const Number& entered() const { return entered_; }

 private:
  struct Widget {
    std::int32_t number;
    Kind kind;
    std::string label;
    Number value = make_value(0);
  };

  Widget* find(std::int32_t number);
  [[nodiscard]] std::string id_of(const Widget& widget) const;
  [[nodiscard]] std::string html_of(const Widget& widget) const;

  std::string owner_;
  std::vector<Widget> widgets_;
  Number entered_ = make_value(0);
};

}  // namespace mote::microscript
