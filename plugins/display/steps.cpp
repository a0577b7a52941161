#include "steps.hpp"

#include <sstream>

#include "display.hpp"
#include "pictures.hpp"

namespace mote::display {
namespace {

using namespace scenario;

constexpr std::uint32_t opaque = 0xFF00'0000;

int distance(std::uint32_t one, std::uint32_t other) {
  int most = 0;
  for (const int shift : {0, 8, 16})
    most = std::max(most, std::abs(static_cast<int>(one >> shift & 255) - static_cast<int>(other >> shift & 255)));
  return most;
}

/// It compares again only when the screen has changed.
class Look : public Step {
 public:
  explicit Look(Panel& seen) : panel(seen) {}

  bool holds() noexcept final {
    panel.catch_up();
    if (std::exchange(version_, panel.version()) != panel.version()) fits_ = fits(appearance_of(panel));
    return fits_;
  }

 protected:
  [[nodiscard]] virtual bool fits(const Bitmap& screen) const = 0;

  Panel& panel;

 private:
  std::uint64_t version_ = 0;
  bool fits_ = false;
};

class ScreenExpectation final : public Look {
 public:
  ScreenExpectation(Panel& seen, const mote_node& value, const std::string& folder) : Look(seen) {
    if (value.kind != MOTE_NODE_MAP) {
      path_ = text_of(value);
    } else {
      for_each_entry(value, "{picture: home.png, tolerance: 8}", [&](const mote_node& entry) {
        if (entry.key == std::string_view("picture")) return void(path_ = text_of(entry));
        const auto number = parse_number(text_of(entry));
        if (entry.key != std::string_view("tolerance") || !number || *number < 0 || *number > 255)
          fail("a screen has a picture, and a tolerance from 0 to 255");
        tolerance_ = static_cast<int>(*number);
      });
    }
    if (!path_.ends_with(".png")) fail("'screen' needs the name of a .png file");
    if (!path_.starts_with('/')) path_ = concat(folder, "/", path_);
    if (std::ifstream file{path_, std::ios::binary})
      wanted_ = decode_picture(std::string(std::istreambuf_iterator<char>(file), {}));
  }

  std::string actual() override {
    const Bitmap screen = appearance_of(panel);
    if (fits(screen)) return "the screen is as in " + path_;
    const std::string stem = path_.substr(0, path_.rfind('.'));
    write_png(screen, stem + ".actual.png");
    if (wanted_.pixels.empty())
      return concat("there is no ", path_, "; if ", stem, ".actual.png is right, give it that name");
    if (!has_size(screen))
      return concat("the screen is ", screen.width, " by ", screen.height, ", and not ", wanted_.width, " by ",
                    wanted_.height, ": see ", stem, ".actual.png");

    // What differs is red, over a pale copy of the rest.
    Bitmap difference = screen;
    std::size_t count = 0;
    for (std::size_t at = 0; at < screen.pixels.size(); ++at) {
      const bool differs = distance(screen.pixels[at], wanted_.pixels[at]) > tolerance_;
      difference.pixels[at] = differs ? 0xFFFF'0000 : (screen.pixels[at] >> 2 & 0x3F'3F3F) | 0xFFC0'C0C0;
      count += differs ? 1 : 0;
    }
    write_png(difference, stem + ".diff.png");
    return concat(count, " pixels differ: see ", stem, ".diff.png and ", stem, ".actual.png");
  }

 protected:
  [[nodiscard]] bool fits(const Bitmap& screen) const override {
    return has_size(screen) &&
           std::ranges::equal(screen.pixels, wanted_.pixels, [&](std::uint32_t one, std::uint32_t other) {
             return distance(one, other) <= tolerance_;
           });
  }

 private:
  [[nodiscard]] bool has_size(const Bitmap& screen) const {
    return screen.width == wanted_.width && screen.height == wanted_.height;
  }

  std::string path_;
  int tolerance_ = 0;
  Bitmap wanted_;
};

class PixelExpectation final : public Look {
 public:
  PixelExpectation(Panel& seen, const mote_node& value) : Look(seen) {
    for_each_entry(value, R"({"10,20": FF0000})", [&](const mote_node& entry) {
      std::istringstream words(entry.key);
      Point place;
      char comma = 0;
      const std::string bytes = parse_hex_bytes(text_of(entry));
      if (!(words >> place.x >> comma >> place.y) || comma != ',' || bytes.size() != 3)
        fail(R"(a pixel is "X,Y": RRGGBB)");
      std::uint32_t colour = 0;
      for (const char byte : bytes) colour = colour << 8 | static_cast<std::uint8_t>(byte);
      pixels_.emplace_back(place, colour);
    });
  }

  std::string actual() override {
    const Bitmap screen = appearance_of(panel);
    std::string text;
    for (const auto& [place, colour] : pixels_) {
      std::array<char, 16> digits{};
      const auto found = colour_at(screen, place);
      std::snprintf(digits.data(), digits.size(), "%06X", found.value_or(0) & ~opaque);
      text +=
          concat(text.empty() ? "" : ", ", place.x, ",", place.y, " is ", found ? digits.data() : "outside the screen");
    }
    return text;
  }

 protected:
  /// As far as RGB565 can tell.
  [[nodiscard]] bool fits(const Bitmap& screen) const override {
    return std::ranges::all_of(pixels_, [&](const auto& pixel) {
      const auto found = colour_at(screen, pixel.first);
      return found && ((*found ^ pixel.second) & 0xF8'FCF8) == 0;
    });
  }

 private:
  static std::optional<std::uint32_t> colour_at(const Bitmap& screen, Point place) {
    if (!Box{0, 0, screen.width, screen.height}.contains(place)) return std::nullopt;
    return screen.pixels[place.y * screen.width + place.x];
  }

  std::vector<std::pair<Point, std::uint32_t>> pixels_;
};

}  // namespace

Bitmap appearance_of(Panel& panel) {
  panel.catch_up();
  Bitmap bitmap = expanded(panel.shown());
  if (!panel.is_on()) std::ranges::fill(bitmap.pixels, opaque);
  return bitmap;
}

void offer_steps(Words& words, Panel& panel) {
  words.stimulus("touch", [&panel](const mote_node& value, const std::string& /*folder*/) {
    auto actions = std::make_unique<Actions>();
    for (const mote_node& item : one_or_more(value))
      actions->list.emplace_back(
          [&panel, gesture = read_at(item, [&] { return parse_gesture(text_of(item)); })] { gesture(panel); });
    return actions;
  });
  words.expectation("screen", [&panel](const mote_node& value, const std::string& folder) {
    return std::make_unique<ScreenExpectation>(panel, value, folder);
  });
  words.expectation("pixel", [&panel](const mote_node& value, const std::string& /*folder*/) {
    return std::make_unique<PixelExpectation>(panel, value);
  });
}

}  // namespace mote::display
