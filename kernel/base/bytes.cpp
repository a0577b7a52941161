#include "kernel/base/bytes.hpp"

#include <array>

#include "kernel/base/text.hpp"

namespace mote {
namespace {

constexpr std::size_t word_size = 4;
constexpr std::size_t header_size = 3 * word_size;  // magic, version, length

/// For a byte that has this many bytes after it. Every start checks the indexes of all packs, so it takes four at once.
constexpr auto crc_tables = [] {
  std::array<std::array<std::uint32_t, 256>, 4> tables{};
  for (std::uint32_t byte = 0; byte < 256; ++byte) {
    std::uint32_t crc = byte;
    for (auto& table : tables) {
      for (int bit = 0; bit < 8; ++bit) crc = crc >> 1 ^ ((crc & 1) != 0 ? 0xEDB88320 : 0);
      table[byte] = crc;
    }
  }
  return tables;
}();

void append_word(std::string& bytes, std::uint32_t word) {
  for (int shift = 0; shift < 32; shift += 8) bytes += static_cast<char>(word >> shift);
}

std::uint32_t word_at(std::string_view bytes, std::size_t offset) {
  std::uint32_t word = 0;
  for (std::size_t index = word_size; index-- > 0;) word = word << 8 | static_cast<std::uint8_t>(bytes[offset + index]);
  return word;
}

}  // namespace

std::uint32_t crc32(std::string_view bytes) {
  std::uint32_t crc = UINT32_MAX;
  const auto* next = reinterpret_cast<const std::uint8_t*>(bytes.data());
  const std::uint8_t* const end = next + bytes.size();
  for (; end - next >= 4; next += 4) {
    crc = crc_tables[3][(crc ^ next[0]) & 0xFF] ^ crc_tables[2][(crc >> 8 ^ next[1]) & 0xFF] ^
          crc_tables[1][(crc >> 16 ^ next[2]) & 0xFF] ^ crc_tables[0][crc >> 24 ^ next[3]];
  }
  for (; next != end; ++next) crc = crc >> 8 ^ crc_tables[0][(crc ^ *next) & 0xFF];
  return ~crc;
}

void ByteWriter::number(std::uint64_t value) {
  for (; value >= 0x80; value >>= 7) bytes_ += static_cast<char>(value | 0x80);
  bytes_ += static_cast<char>(value);
}

void ByteWriter::signed_number(std::int32_t value) {
  number(static_cast<std::uint32_t>(value) << 1 ^ static_cast<std::uint32_t>(value >> 31));
}

void ByteWriter::text(std::string_view bytes) {
  number(bytes.size());
  bytes_ += bytes;
}

std::uint32_t ByteReader::number(std::uint32_t most) {
  std::uint64_t value = 0;
  for (int shift = 0; shift < 35; shift += 7) {
    if (rest_.empty()) throw Malformed("it ends too early");
    const auto byte = static_cast<std::uint8_t>(rest_.front());
    rest_.remove_prefix(1);
    value |= std::uint64_t{byte & 0x7FU} << shift;
    if (value > most) break;
    if (byte < 0x80) return static_cast<std::uint32_t>(value);
  }
  throw Malformed("a number is out of range");
}

std::int32_t ByteReader::signed_number() {
  const std::uint32_t value = number();
  return static_cast<std::int32_t>(value >> 1 ^ (0 - (value & 1)));
}

std::string_view ByteReader::text() {
  const std::uint32_t length = number();
  if (length > rest_.size()) throw Malformed("it ends too early");
  const std::string_view bytes = rest_.substr(0, length);
  rest_.remove_prefix(length);
  return bytes;
}

void ByteReader::expect_end() const {
  if (!rest_.empty()) throw Malformed("bytes are left over");
}

std::string Envelope::seal(std::string_view body) const {
  std::string file(magic);
  append_word(file, version);
  append_word(file, static_cast<std::uint32_t>(body.size()));
  file += body;
  append_word(file, crc32(file));
  return file;
}

std::string_view Envelope::open(std::string_view file) const {
  if (!file.starts_with(magic)) throw Malformed("it does not start with mote's signature");
  if (file.size() < header_size + word_size || word_at(file, 2 * word_size) != file.size() - header_size - word_size) {
    throw Malformed("it is cut short or has bytes added");
  }
  const std::size_t checked = file.size() - word_size;
  if (word_at(file, checked) != crc32(file.substr(0, checked))) throw Malformed("its checksum is wrong");
  if (const std::uint32_t found = word_at(file, word_size); found != version) {
    throw TooNew(concat("it has format ", found, ", and this mote reads format ", version));
  }
  return file.substr(header_size, checked - header_size);
}

}  // namespace mote
