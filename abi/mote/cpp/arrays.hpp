// Views of a program's arrays that hide their element type.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "mote/value.h"

namespace mote {

inline mote_value make_value(std::int32_t number) { return {{.i = number}, 0, MOTE_INT, false}; }
inline mote_value make_value(float number) { return {{.f = number}, 0, MOTE_FLOAT, false}; }
/// The value borrows the text, and is only for reading.
inline mote_value make_value(std::string_view text) {
  return {{.data = const_cast<char*>(text.data())}, static_cast<std::uint32_t>(text.size()), MOTE_CHAR, true};
}

inline std::int32_t to_int(const mote_value& scalar) {
  return scalar.type == MOTE_FLOAT ? mote_float_to_int(scalar.as.f) : scalar.as.i;
}
inline float to_float(const mote_value& scalar) {
  return scalar.type == MOTE_FLOAT ? scalar.as.f : static_cast<float>(scalar.as.i);
}

/// An array to read. Indices are the caller's to check: `clamp` and `holds` do that for a count from a program.
class Array {
 public:
  explicit Array(const mote_value& value)
      : data_(static_cast<char*>(value.as.data)), size_(value.length), type_(static_cast<mote_type>(value.type)) {}

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] mote_type type() const { return type_; }
  [[nodiscard]] const void* data() const { return data_; }
  [[nodiscard]] bool has_byte_elements() const { return type_ == MOTE_CHAR || type_ == MOTE_BYTE; }

  [[nodiscard]] bool holds(std::int32_t count) const { return count >= 0 && static_cast<std::size_t>(count) <= size_; }
  [[nodiscard]] std::size_t clamp(std::int32_t count) const {
    return std::min(static_cast<std::size_t>(std::max(count, 0)), size_);
  }

  /// The element as 32 bits: an integer's value, or a float's bit pattern.
  [[nodiscard]] std::int32_t cell(std::size_t index) const {
    switch (type_) {
      case MOTE_CHAR:
      case MOTE_BYTE: return load<std::uint8_t>(index);
      case MOTE_INT16: return load<std::int16_t>(index);
      case MOTE_UINT16: return load<std::uint16_t>(index);
      default: return load<std::int32_t>(index);
    }
  }

  /// The element's numeric value.
  [[nodiscard]] mote_value element(std::size_t index) const {
    return type_ == MOTE_FLOAT ? make_value(load<float>(index)) : make_value(cell(index));
  }

  /// A copy of the low 8 bits of the first `count` elements.
  [[nodiscard]] std::string bytes(std::size_t count) const {
    if (has_byte_elements()) return {data_, data_ + count};
    std::string result(count, '\0');
    for (std::size_t index = 0; index < count; ++index) result[index] = static_cast<char>(cell(index));
    return result;
  }

  /// The number of characters before the first NUL or the end of the array.
  [[nodiscard]] std::size_t text_length() const {
    if (!has_byte_elements()) return wide_text_length();
    return size_ == 0 ? 0 : ::strnlen(data_, size_);
  }

  /// Those characters: in place if the elements are bytes, else copied to `storage`.
  [[nodiscard]] std::string_view text(std::string& storage) const {
    return has_byte_elements() ? std::string_view(data_, text_length()) : copy_wide_text(storage);
  }
  [[nodiscard]] std::string text() const { return bytes(text_length()); }

 protected:
  [[nodiscard]] char* storage() const { return data_; }

 private:
  // Text in wider elements is rare, and out of line so that not every builtin carries these loops.
  [[nodiscard, gnu::noinline]] std::size_t wide_text_length() const {
    std::size_t length = 0;
    while (length < size_ && (cell(length) & 0xFF) != 0) ++length;
    return length;
  }
  [[gnu::noinline]] std::string_view copy_wide_text(std::string& storage) const { return storage = text(); }

  template <class Element>
  [[nodiscard]] Element load(std::size_t index) const {
    Element element;
    std::memcpy(&element, data_ + index * sizeof element, sizeof element);
    return element;
  }

  char* data_;
  std::size_t size_;
  mote_type type_;
};

/// An array to write. Bytes and text that are written to it may come from the same array.
class MutableArray : public Array {
 public:
  using Array::Array;

  /// A narrow element keeps the low bits.
  void set_cell(std::size_t index, std::int32_t cell) const {
    switch (mote_type_size(type())) {
      case 1: return store(index, static_cast<std::uint8_t>(cell));
      case 2: return store(index, static_cast<std::uint16_t>(cell));
      default: return store(index, cell);
    }
  }

  /// Converts the number to the element type.
  void set_element(std::size_t index, const mote_value& number) const {
    set_cell(index, type() == MOTE_FLOAT ? std::bit_cast<std::int32_t>(to_float(number)) : to_int(number));
  }

  /// Copies the first `count` cells of an array that may overlap this one.
  void copy_cells(const Array& source, std::size_t count) const {
    const std::size_t width = mote_type_size(type());
    if (width != mote_type_size(source.type())) {
      for (std::size_t index = 0; index < count; ++index) set_cell(index, source.cell(index));
    } else if (count > 0) {
      std::memmove(storage(), source.data(), count * width);
    }
  }

  /// Puts one byte in each element from `offset` on, as many as fit, and returns their number.
  std::size_t write_bytes(std::string_view bytes, std::size_t offset = 0) const {  // NOLINT(modernize-use-nodiscard)
    const std::size_t count = offset < size() ? std::min(bytes.size(), size() - offset) : 0;
    if (count == 0) return 0;
    if (has_byte_elements()) {
      std::memmove(storage() + offset, bytes.data(), count);
    } else {
      for (std::size_t index = 0; index < count; ++index) {
        set_cell(offset + index, static_cast<std::uint8_t>(bytes[index]));
      }
    }
    return count;
  }

  /// Replaces the text from `offset` on, cut to fit with its terminator. Returns the length of the whole text.
  std::int32_t assign(std::string_view text, std::size_t offset = 0) const {  // NOLINT(modernize-use-nodiscard)
    if (size() == 0) return 0;
    offset = std::min(offset, size() - 1);
    const std::size_t length = offset + write_bytes(text.substr(0, size() - 1 - offset), offset);
    set_cell(length, 0);
    return static_cast<std::int32_t>(length);
  }

  std::int32_t append(std::string_view text) const {  // NOLINT(modernize-use-nodiscard)
    return assign(text, text_length());
  }

 private:
  template <class Element>
  void store(std::size_t index, Element element) const {
    std::memcpy(storage() + index * sizeof element, &element, sizeof element);
  }
};

// As parameters of a builtin, these say which arrays it takes. Text that is only read is a std::string_view.
// clang-format off
struct TextBuffer : MutableArray    { static constexpr std::string_view spelling = "char[]"; };
struct Bytes : Array                { static constexpr std::string_view spelling = "const byte[]"; };
struct MutableBytes : MutableArray  { static constexpr std::string_view spelling = "byte[]"; };
struct Ints : Array                 { static constexpr std::string_view spelling = "const int[]"; };
struct MutableInts : MutableArray   { static constexpr std::string_view spelling = "int[]"; };
struct Floats : Array               { static constexpr std::string_view spelling = "const float[]"; };
struct MutableFloats : MutableArray { static constexpr std::string_view spelling = "float[]"; };
struct Cells : Array                { static constexpr std::string_view spelling = "const any[]"; };
struct MutableCells : MutableArray  { static constexpr std::string_view spelling = "any[]"; };
// clang-format on

}  // namespace mote
