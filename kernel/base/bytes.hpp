// The encoding that mote's binary files share: LEB128 numbers inside a versioned, checksummed envelope.
#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>
#include <string_view>

namespace mote {

/// The bytes are not what their format allows.
struct Malformed : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// The bytes are intact, but were written by a later version of mote.
struct TooNew : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// CRC-32 as in zlib.
std::uint32_t crc32(std::string_view bytes);

class ByteWriter {
 public:
  void number(std::uint64_t value);
  void signed_number(std::int32_t value);
  /// With its length before it.
  void text(std::string_view bytes);

  template <class Range, class WriteItem>
  void list(const Range& items, WriteItem write_item) {
    number(items.size());
    for (const auto& item : items) write_item(item);
  }

  [[nodiscard]] const std::string& bytes() const { return bytes_; }

 private:
  std::string bytes_;
};

/// Throws Malformed rather than read past the end.
class ByteReader {
 public:
  explicit ByteReader(std::string_view bytes) : rest_(bytes) {}

  std::uint32_t number(std::uint32_t most = UINT32_MAX);
  std::int32_t signed_number();
  std::string_view text();

  /// Every item takes a byte or more, so no count can make this allocate out of proportion to the input.
  template <class Container, class ReadItem>
  void list(Container& items, ReadItem read_item) {
    for (std::uint32_t count = number(); count > 0; --count) items.push_back(read_item());
  }

  void expect_end() const;

 private:
  std::string_view rest_;
};

struct Envelope {
  std::string_view magic;  // four bytes
  std::uint32_t version;

  [[nodiscard]] std::string seal(std::string_view body) const;
  /// Returns the body, or throws Malformed or TooNew.
  [[nodiscard]] std::string_view open(std::string_view file) const;
};

}  // namespace mote
