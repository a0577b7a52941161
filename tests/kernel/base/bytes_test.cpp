#include "kernel/base/bytes.hpp"

#include <gtest/gtest.h>

namespace mote {
namespace {

constexpr Envelope envelope{"TEST", 1};

TEST(Bytes, ChecksumIsThatOfZlib) { EXPECT_EQ(crc32("123456789"), 0xCBF43926); }

TEST(Bytes, NumbersComeBack) {
  for (const std::int32_t value : {0, 1, -1, 63, 64, -65, 16384, INT32_MAX, INT32_MIN}) {
    ByteWriter writer;
    writer.signed_number(value);
    writer.number(static_cast<std::uint32_t>(value));
    ByteReader reader(writer.bytes());
    EXPECT_EQ(reader.signed_number(), value);
    EXPECT_EQ(reader.number(), static_cast<std::uint32_t>(value));
    reader.expect_end();
  }
}

TEST(Bytes, ReaderRefusesWhatIsTooLargeOrTooShort) {
  EXPECT_THROW(ByteReader("\xFF\xFF\xFF\xFF\x1F").number(), Malformed);
  EXPECT_THROW(ByteReader("\x80").number(), Malformed);
  EXPECT_THROW(ByteReader("\x05wxyz").text(), Malformed);
}

TEST(Envelope, NoticesEveryFlippedBitAndEveryCut) {
  const std::string file = envelope.seal("body");
  ASSERT_EQ(envelope.open(file), "body");
  for (std::size_t bit = 0; bit < file.size() * 8; ++bit) {
    std::string damaged = file;
    damaged[bit / 8] = static_cast<char>(damaged[bit / 8] ^ 1 << bit % 8);
    EXPECT_THROW(static_cast<void>(envelope.open(damaged)), Malformed) << bit;
    EXPECT_THROW(static_cast<void>(envelope.open(file.substr(0, bit / 8))), Malformed) << bit;
  }
}

TEST(Envelope, TellsANewerFormatFromDamage) {
  EXPECT_THROW(static_cast<void>(envelope.open(Envelope{"TEST", 2}.seal("body"))), TooNew);
}

}  // namespace
}  // namespace mote
