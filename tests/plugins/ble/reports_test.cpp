// What no virtual controller reports: strength, extended advertising, and packets that are cut short.
#include "protocol/reports.hpp"

#include <gtest/gtest.h>

namespace mote::ble {
namespace {

using namespace std::string_literals;

std::string sender() { return "\x01\x66\x55\x44\x33\x22\xC1"; }
std::string sized(const std::string& bytes) { return static_cast<char>(bytes.size()) + bytes; }
std::string legacy(char type, const std::string& data, char rssi) { return type + sender() + sized(data) + rssi; }
std::string extended(char type, const std::string& data) {
  return type + "\0"s + sender() + "\1\0\xFF\x7F\xB5"s + std::string(9, '\0') + sized(data);
}
std::string event(char kind, char count, const std::string& reports) {
  return "\x04\x3E" + sized(std::string{kind, count} + reports);
}

TEST(Reports, HaveTheSenderItsStrengthAndItsData) {
  const std::string data = sized("\x01\x06") + sized("\xFF\xD0\x06\x07") + sized("\x08Ha");
  const auto heard = ReportReader().read(event(2, 2, legacy(0, data, -63) + legacy(3, "", 127)));
  ASSERT_EQ(heard.size(), 2);
  EXPECT_EQ(heard[0].address.text(), "C1:22:33:44:55:66");
  EXPECT_EQ(std::tuple(heard[0].address_type, heard[0].rssi, heard[0].name, heard[0].manufacturer),
            std::tuple(1, -63, "Ha", "\xD0\x06\x07"));
  EXPECT_EQ(std::tuple(heard[1].rssi, heard[1].manufacturer), std::tuple(unknown_rssi, ""));
}

TEST(Reports, TakeTheNameFromAScanResponseWithoutCountingItTwice) {
  ReportReader reader;
  const std::string advertisement = event(2, 1, legacy(0, sized("\x08Ha") + sized("\xFFxy"), -60));
  const std::string response = event(2, 1, legacy(4, sized("\x09Hall"), -60));
  EXPECT_EQ(reader.read(advertisement).at(0).name, "Ha");
  EXPECT_EQ(reader.read(response).at(0).manufacturer, "xy");
  EXPECT_EQ(reader.read(advertisement).at(0).name, "Hall");
  EXPECT_TRUE(reader.read(response).empty());
}

TEST(Reports, JoinTheFragmentsOfAnExtendedAdvertisement) {
  ReportReader reader;
  const std::string data = sized("\xFF" + std::string(250, 'm'));
  EXPECT_TRUE(reader.read(event(13, 1, extended(0x20, data.substr(0, 200)))).empty());
  const Advertisement heard = reader.read(event(13, 1, extended(0, data.substr(200)))).at(0);
  EXPECT_EQ(std::tuple(heard.rssi, heard.manufacturer), std::tuple(-75, std::string(250, 'm')));
}

TEST(Reports, ThatAreCutShortGiveNothing) {
  for (const std::string& whole :
       {event(2, 1, legacy(0, sized("\x09Hall"), -60)), event(13, 1, extended(0, sized("\x09Hall")))}) {
    EXPECT_EQ(ReportReader().read(whole).size(), 1);
    for (std::size_t size = 0; size < whole.size(); ++size)
      EXPECT_TRUE(ReportReader().read(whole.substr(0, size)).empty());
  }
}

}  // namespace
}  // namespace mote::ble
