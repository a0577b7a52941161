#include "drawing/display_text.hpp"

#include <charconv>
#include <cmath>
#include <cstdio>

#include "mote/cpp/failure.hpp"

namespace mote::display {
namespace {

constexpr std::size_t longest_command = 16 << 10;
constexpr Length first_own_colour = 19;
constexpr Length most_graphs = 16;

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
    draw_graphs();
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

  float further_decimal() {
    take(':');
    float value = 0;
    rest_.remove_prefix(std::from_chars(rest_.begin(), rest_.end(), value, std::chars_format::fixed).ptr -
                        rest_.begin());
    if (!std::isfinite(value)) fail("DisplayText takes only finite numbers");
    return value;
  }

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

  Colour colour() { return take('i') ? from_palette(number()) : static_cast<Colour>(number()); }

  [[nodiscard]] Colour from_palette(Length index) const {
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

  std::string field() {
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

  void draw_clock() {
    const auto minutes = std::chrono::floor<std::chrono::minutes>(stage_.now()).time_since_epoch().count();
    draw_dial(stage_.surface(), pen_.place, number(), minutes, pen_.foreground, pen_.background);
  }

  /// A button's number has 256 added for one that toggles, and 512 for one that is pushed.
  void define_button() {
    using Kind = ButtonOrder::Kind;
    const bool is_slider = take('s');
    const Length given = number();
    if (given < 0 || given >> 8 > static_cast<Length>(Kind::push)) fail("DisplayText has no button ", given);
    const auto index = static_cast<std::int32_t>(given & 0xFF);
    if (take('s')) return stage_.set_button(index, static_cast<std::int32_t>(number()));
    ButtonOrder order;
    order.kind = is_slider ? Kind::slider : static_cast<Kind>(given >> 8);
    order.box = {further_number(), further_number(), further_number(), further_number()};
    if (is_slider) {
      order.size = further_number();
      for (Colour* part : {&order.fill, &order.outline, &order.ink}) *part = from_palette(further_number());
    } else {
      for (Colour* part : {&order.outline, &order.fill, &order.ink}) *part = from_palette(further_number());
      order.size = further_number();
    }
    if (take(':') && !is_slider) order.label = field();
    stage_.add_button(index, order);
  }

  Graph& graph(Length index) {
    if (!pen_.graphs.contains(index)) fail("DisplayText has no graph ", index, "; define it with G");
    return pen_.graphs.at(index);
  }

  /// The ticks are in the graph's number: 16 times those along it, and 1024 times those at its sides.
  void define_graph() {
    if (take('s') || take('r')) fail("DisplayText can neither save nor restore a graph");
    if (take('d')) {
      Graph& chosen = graph(number());
      chosen.is_shown = chosen.has_changed = further_number() != 0;
      return;
    }
    const Length given = std::abs(number());
    const Length index = given % most_graphs;
    Graph::Layout layout{.box = {further_number(), further_number(), further_number(), further_number()},
                         .x_ticks = given >> 4 & 63,
                         .y_ticks = given >> 10 & 63,
                         .span = further_number(),
                         .least = further_decimal(),
                         .most = further_decimal(),
                         .line = take(':') ? from_palette(number()) : pen_.foreground,
                         .frame = pen_.foreground,
                         .background = pen_.background};
    // A script that starts again keeps its graph so.
    if (layout.box.width < 0 && pen_.graphs.contains(index)) return void(graph(index).has_changed = true);
    layout.box.width = std::abs(layout.box.width);
    pen_.graphs.insert_or_assign(index, Graph(layout, stage_.elapsed())).first->second.draw(stage_.surface());
  }

  void add_to_graph() {
    Graph& chosen = graph(number());
    chosen.add(further_decimal());
  }

  /// Not after each value, which would take long for a command that has many.
  void draw_graphs() {
    if (!pen_.graphs.empty()) pen_.draw_graphs(stage_.surface());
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
      case 'd': return take('c') ? define_colour() : (draw_graphs(), stage_.show());
      case 'D': return set_mode(number());
      case 'a': return stage_.rotate(static_cast<int>(number() & 3));
      case 's': return pen_.set_scale(number());
      case 'f': return pen_.set_font(number()) ? void() : fail("the fonts are 0 to ", font_count - 1);
      case 't':
      case 'T': return insert_time(code);
      case 'w': return draw_clock();
      case 'b': return define_button();
      case 'G': return define_graph();
      case 'g': return add_to_graph();
      case 'P': {
        const Bitmap picture = stage_.load(field());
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

void Pen::draw_graphs(Surface& surface) {
  for (auto& [number, graph] : graphs) {
    if (graph.is_shown && graph.has_changed) graph.draw(surface);
  }
}

void run_display_text(std::string_view text, Pen& pen, Stage& stage) {
  if (text.size() > longest_command) fail("DisplayText takes ", longest_command >> 10, " kB");
  Interpreter(text, pen, stage).run();
}

}  // namespace mote::display
