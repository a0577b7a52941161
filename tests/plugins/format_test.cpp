#include "mote/cpp/format.hpp"

#include <gtest/gtest.h>

#include <random>

namespace mote {
namespace {

constexpr std::size_t roomy = 100'000;
constexpr int rounds = 20'000;

std::string render(std::string_view format, std::initializer_list<mote_value> values, std::size_t capacity = roomy) {
  return std::string(Formatter(capacity).format(format, values).text());
}

template <class Value>
std::string render_in_c(const std::string& format, Value value) {
  std::array<char, 512> text{};
  std::snprintf(text.data(), text.size(), format.c_str(), value);
  return text.data();
}

std::string draw_format(std::mt19937& random, std::string_view letters, std::string_view flags, int most_precision) {
  std::string format = "%";
  for (const char flag : flags) {
    if (random() % 4 == 0) format += flag;
  }
  if (random() % 2 == 0) format += std::to_string(1 + random() % 30);
  return (most_precision < 0 ? format : format + '.' + std::to_string(random() % (most_precision + 1))) +
         letters[random() % letters.size()];
}

/// Any finite float but zero, or one of the short binary fractions among which the exact halves are.
float draw_float(std::mt19937& random) {
  const bool is_short = random() % 2 == 0;
  const auto bits = static_cast<std::int32_t>(random());
  const float value = is_short ? std::ldexp(static_cast<float>(bits % 4096), -static_cast<int>(random() % 24))
                               : std::bit_cast<float>(bits);
  return std::isfinite(value) && value != 0 ? value : draw_float(random);
}

TEST(Formatter, RendersIntegersAsCDoes) {
  std::mt19937 random(1);
  for (int round = 0; round < rounds; ++round) {
    const int most_precision = round % 2 == 0 ? -1 : 14;
    const std::string format = round % 3 == 0 ? draw_format(random, "diu", "-+ 0", most_precision)
                                              : draw_format(random, "xXo", "-#0", most_precision);
    const auto bits = static_cast<std::int32_t>(random());
    const std::int32_t value = round == 0 ? INT32_MIN : bits >> (random() % 32);
    ASSERT_EQ(render(format, {make_value(value)}), render_in_c(format, value)) << format;
  }
}

TEST(Formatter, RendersExponentsAsCDoes) {
  std::mt19937 random(2);
  for (int round = 0; round < rounds; ++round) {
    const std::string format = draw_format(random, "eEgG", "-+ #0", round % 2 == 0 ? -1 : 20);
    const float value = draw_float(random);
    ASSERT_EQ(render(format, {make_value(value)}), render_in_c(format, double{value})) << format;
  }
}

TEST(Formatter, RendersFixedAsCDoesExceptThatHalvesGoAwayFromZero) {
  std::mt19937 random(3);
  for (int round = 0; round < rounds; ++round) {
    const std::string format = draw_format(random, "f", "-+ #0", round % 8 == 0 ? 160 : 24);
    const float value = draw_float(random);
    // The exact expansion shows a half. The next double outwards is then just beyond it.
    const std::string exact = render_in_c("%.200f", double{value});
    const std::size_t first_dropped = exact.find('.') + 1 + parse_conversion(format)->precision;
    const bool is_half = exact[first_dropped] == '5' && exact.find_last_not_of('0') == first_dropped;
    const double nudged = is_half ? std::nextafter(double{value}, 2.0 * value) : value;
    // With very many digits that step is too large, and would show in them.
    if (is_half && first_dropped - exact.find_first_of("123456789") > 14) continue;
    ASSERT_EQ(render(format, {make_value(value)}), render_in_c(format, nudged)) << format << " of " << exact;
  }
}

TEST(Formatter, CarriesThroughAllDigits) {
  EXPECT_EQ(render("%.1f", {make_value(99.96875F)}), "100.0");
  EXPECT_EQ(render("%.13f", {make_value(0x1p-14F)}), "0.0000610351563");
}

TEST(Formatter, KeepsToItsCapacity) {
  const std::string text(3000, 'x');
  const std::string whole = "<" + text + std::string(999, ' ') + "7>";
  for (const std::size_t capacity : {0, 1, 511, 512, 513, 3001, 4001, 4002, 5000}) {
    EXPECT_EQ(render("<%s%1000d>", {make_value(text), make_value(7)}, capacity), whole.substr(0, capacity));
  }
}

TEST(Formatter, CopesWithValuesThatNoCompilerChecked) {
  EXPECT_EQ(render("%s %d %d", {make_value(7), make_value("text")}), "7 text %d");
  EXPECT_EQ(render("%d", {make_value(1), make_value(2)}), "1");
}

}  // namespace
}  // namespace mote
