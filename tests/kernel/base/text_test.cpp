#include "kernel/base/text.hpp"

#include <gtest/gtest.h>

#include "kernel/base/unicode.hpp"

namespace mote {
namespace {

std::string nearest(std::string_view misspelt, std::initializer_list<std::string_view> names) {
  NearestName search(misspelt);
  for (const std::string_view name : names) search.consider(name);
  return search.best();
}

TEST(NearestName, PrefersFewerEditsAndIgnoresCase) {
  EXPECT_EQ(nearest("fileopen", {"fileOpenDir", "fileOpen"}), "fileOpen");
  EXPECT_EQ(nearest("cuont", {"const", "count"}), "count");
  EXPECT_EQ(nearest("x", {"y", "xs"}), "");
  EXPECT_EQ(nearest("temperature", {"humidity"}), "");
}

TEST(DecodeText, ReadsStrayBytesAsWindows1252) {
  EXPECT_EQ(decode_text("\x80 \xB0\x43 ä"), "€ °C ä");
  EXPECT_EQ(decode_text("\xC0\x80"), "À€");
}

TEST(DecodeText, JoinsSurrogates) { EXPECT_EQ(decode_text("\xFF\xFE\x3D\xD8\xA1\xDC"), "💡"); }

}  // namespace
}  // namespace mote
