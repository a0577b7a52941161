#include "drawing/display_text.hpp"

#include <charconv>
#include <cstdio>

#include "mote/cpp/failure.hpp"

namespace mote::display {
namespace {

constexpr std::size_t longest_command = 16 << 10;
constexpr Length first_own_colour = 19;

class Interpreter {
 public:
  Interpreter(std::string_view text, Pen& pen, Stage& stage) : rest_(text), pen_(pen), stage_(stage) {}

  void run() {
    while (!rest_.empty()) {
      if (!take('[')) {
        take_text();
        continue;
      }
      write();
      while (!rest_.empty() && !take(']')) follow(next());
    }
    write();
  }

 private:
  char next() { return std::exchange(rest_, rest_.substr(1))[0]; }
  bool take(char letter) { return rest_.starts_with(letter) && next() == letter; }

  /// 0 if there is none.
  Length number() {
    const Length sign = take('-') ? -1 : 1;
    Length value = 0;
    while (!rest_.empty() && rest_[0] >= '0' && rest_[0] <= '9')
      value = std::min<Length>(10 * value + next() - '0', INT32_MAX);
    return sign * value;
  }
  Length further_number() { return take(':'), number(); }

  void take_text() {
    const char letter = next();
    std::uint8_t byte = 0;
    if (letter != '~' || take('~')) {
      text_ += letter;
    } else if (rest_.size() >= 2 &&
               std::from_chars(rest_.begin(), rest_.begin() + 2, byte, 16).ptr == rest_.begin() + 2) {
      text_ += static_cast<char>(byte);
      rest_.remove_prefix(2);
    } else {
      text_ += '~';
    }
  }

  void write() {
    if (text_.empty()) return;
    const Lettering& lettering = pen_.lettering;
    const Point place = line_ > 0 && column_ > 0
                            ? Point{(column_ - 1) * lettering.cell_width(), (line_ - 1) * lettering.cell_height()}
                            : pen_.place;
    pen_.write(stage_.surface(), place, characters_of(std::exchange(text_, {})), padding_);
  }

  Colour colour() {
    if (!take('i')) return static_cast<Colour>(number());
    const Length index = number();
    if (index < 0 || index >= std::ssize(pen_.palette)) fail("DisplayText's palette has the colours 0 to 31");
    return pen_.palette.at(index);
  }

  void define_colour() {
    const Length index = number();
    if (index < first_own_colour || index >= std::ssize(pen_.palette))
      fail("DisplayText can define the colours 19 to 31");
    pen_.palette.at(index) = static_cast<Colour>(further_number());
  }

  void insert_time(char code) {
    const auto now = stage_.now();
    const auto midnight = std::chrono::floor<std::chrono::days>(now);
    const std::chrono::year_month_day date(midnight);
    const auto seconds = static_cast<int>((now - midnight).count());
    const auto pair = [](unsigned number) { return concat(100 + number % 100).substr(1); };
    if (code == 'T') {
      text_ += concat(pair(unsigned{date.day()}), ".", pair(unsigned{date.month()}), ".", pair(int{date.year()}));
    } else {
      text_ += concat(pair(seconds / 3600), ":", pair(seconds / 60 % 60), take('S') ? ":" + pair(seconds % 60) : "");
    }
  }

  std::string path() {
    const std::string_view name = rest_.substr(0, rest_.find_first_of(":]"));
    rest_.remove_prefix(name.size());
    take(':');
    return std::string(name);
  }

  /// False if the code is no shape.
  bool draw(char code) {
    Surface& surface = stage_.surface();
    const Style style = code >= 'a' ? Style::outline : Style::filled;
    if (std::string_view("hvLrRuUkK").find(code) == std::string_view::npos) return false;
    const Length first = number();
    if (code == 'h' || code == 'v') {
      pen_.rule(surface, code == 'h' ? first : 0, code == 'v' ? first : 0);
    } else if (code == 'k' || code == 'K') {
      draw_circle(surface, pen_.place, first, style, pen_.foreground);
    } else if (const Length second = further_number(); code == 'L') {
      pen_.line_to(surface, {first, second});
    } else {
      pen_.box(surface, first, second, code == 'u' || code == 'U' ? further_number() : 0, style);
    }
    return true;
  }

  void set_mode(Length bits) {
    pen_.is_transparent = (bits & 2) != 0;
    stage_.show_automatically((bits & 1) != 0);
  }

  void follow(char code) {
    switch (code) {
      case ' ': return;
      case 'x': return line_ = 0, pen_.move_to(number(), pen_.place.y);
      case 'y': return line_ = 0, pen_.move_to(pen_.place.x, number());
      case 'l': return void(line_ = number());
      case 'c': return void(column_ = number());
      case 'p': return void(padding_ = number());
      case 'z': return line_ = column_ = 0, pen_.clear(stage_.surface());
      case 'i':
      case 'I': return stage_.switch_on(true), pen_.clear(stage_.surface());
      case 'o':
      case 'O': return stage_.switch_on(code == 'O');
      case 'C': return void(pen_.foreground = colour());
      case 'B': return void(pen_.background = colour());
      case 'd': return take('c') ? define_colour() : stage_.show();
      case 'D': return set_mode(number());
      case 'a': return stage_.rotate(static_cast<int>(number() & 3));
      case 's': return pen_.set_scale(number());
      case 'f': return pen_.set_font(number()) ? void() : fail("the fonts are 0 to ", font_count - 1);
      case 't':
      case 'T': return insert_time(code);
      case 'P': {
        const Bitmap picture = stage_.load(path());
        return draw_bitmap(stage_.surface(), picture, pen_.place);
      }
      default:
        if (!draw(code)) fail("DisplayText has no code '", std::string(1, code > ' ' && code < 0x7F ? code : '?'), "'");
    }
  }

  std::string_view rest_;
  Pen& pen_;
  Stage& stage_;
  std::string text_;
  Length line_ = 0;
  Length column_ = 0;
  Length padding_ = 0;
};

}  // namespace

void Pen::move_to(Length x, Length y) {
  place = {std::clamp<Length>(x, INT32_MIN, INT32_MAX), std::clamp<Length>(y, INT32_MIN, INT32_MAX)};
}

bool Pen::set_font(Length font) {
  const bool exists = font >= 0 && font < font_count;
  lettering = {exists ? static_cast<int>(font) : 1, font == 0 ? lettering.scale : 1};
  return exists;
}

void Pen::clear(Surface& surface) {
  surface.fill(surface.bounds(), background);
  place = {};
}

void Pen::line_to(Surface& surface, Point end) { draw_line(surface, std::exchange(place, end), end, foreground); }

void Pen::rule(Surface& surface, Length width, Length height) {
  if (width != 0 || height != 0) box(surface, width != 0 ? width : 1, height != 0 ? height : 1, 0, Style::filled);
  move_to(place.x + width, place.y + height);
}

void Pen::box(Surface& surface, Length width, Length height, Length radius, Style style) const {
  draw_box(surface, {place.x, place.y, width, height}, radius, style, foreground);
}

void Pen::write(Surface& surface, Point where, std::u32string_view text, Length padding) const {
  const Length count = padding != 0 ? std::abs(padding) : std::ssize(text);
  const Box field{where.x, where.y, count * lettering.cell_width(), lettering.cell_height()};
  // As in the firmware, text in its background's colour has no background.
  if (!is_transparent && background != foreground) surface.fill(field, background);
  draw_in_field(surface, field, text, lettering, padding < 0 ? Alignment::right : Alignment::left, foreground);
}

void run_display_text(std::string_view text, Pen& pen, Stage& stage) {
  if (text.size() > longest_command) fail("DisplayText takes ", longest_command >> 10, " kB");
  Interpreter(text, pen, stage).run();
}

}  // namespace mote::display
