#include "mote/cpp/timestamp.hpp"

#include <gtest/gtest.h>

#include <random>

namespace mote {
namespace {

std::string as_iso(std::string_view text) {
  const auto stamp = parse_timestamp(text);
  return stamp ? to_text({stamp->time}) : "none";
}

TEST(Timestamp, AgreesWithTheCLibrary) {
  std::mt19937 random(1);
  for (int round = 0; round < 2000; ++round) {
    const std::time_t seconds = static_cast<std::int32_t>(random());
    std::tm fields{};
    std::array<char, 32> text{};
    std::strftime(text.data(), text.size(), "%FT%T", ::gmtime_r(&seconds, &fields));
    const std::chrono::local_seconds time{std::chrono::seconds(seconds)};
    ASSERT_EQ(to_text({time}), text.data());
    ASSERT_EQ(as_iso(text.data()), text.data());
    ASSERT_EQ(as_iso(to_text({time, Notation::german})), std::string(text.data(), 17) + "00");
  }
}

TEST(Timestamp, TakesShortAndLongForms) {
  EXPECT_EQ(as_iso("2026-3-1"), "2026-03-01T00:00:00");
  EXPECT_EQ(as_iso(" 2026-03-01 07:05"), "2026-03-01T07:05:00");
  EXPECT_EQ(as_iso("2026-03-01T07:05:09.250+01:00"), "2026-03-01T07:05:09");
  EXPECT_EQ(as_iso("01.03.2026 07:05:09"), "2026-03-01T07:05:09");
  EXPECT_EQ(as_iso("1.3.26\t12\t13"), "2026-03-01T00:00:00");
}

TEST(Timestamp, CarriesFieldsOver) {
  EXPECT_EQ(as_iso("1.13.26 24:00"), "2027-01-02T00:00:00");
  EXPECT_EQ(as_iso("0.3.24"), "2024-02-29T00:00:00");
}

TEST(Timestamp, RejectsOtherText) {
  for (const char* text : {"", "time", "2026", "2026-03", "1.3.", "12.5", "192.168.1.1", "12345-01-01", "2026-03-011",
                           "0000-00-00", "9999-12-32"}) {
    EXPECT_EQ(as_iso(text), "none") << text;
  }
}

}  // namespace
}  // namespace mote
