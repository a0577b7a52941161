#include "protocols/cosem.hpp"

#include <bit>

namespace mote::sml {
namespace {

enum Form : std::uint8_t { unknown, opaque, list, bits, text, signed_integer, unsigned_integer, real };

struct Type {
  Form form = unknown;
  std::uint8_t size = 0;
};

/// By their tags.
constexpr std::array<Type, 28> types{{{opaque, 0},
                                      {list},
                                      {list},
                                      {unsigned_integer, 1},
                                      {bits},
                                      {signed_integer, 4},
                                      {unsigned_integer, 4},
                                      {},
                                      {},
                                      {text},
                                      {text},
                                      {},
                                      {text},
                                      {opaque, 1},
                                      {},
                                      {signed_integer, 1},
                                      {signed_integer, 2},
                                      {unsigned_integer, 1},
                                      {unsigned_integer, 2},
                                      {},
                                      {signed_integer, 8},
                                      {unsigned_integer, 8},
                                      {unsigned_integer, 1},
                                      {real, 4},
                                      {real, 8},
                                      {opaque, 12},
                                      {opaque, 5},
                                      {opaque, 4}}};

Type type_of(unsigned tag) { return tag < types.size() ? types.at(tag) : Type{}; }

}  // namespace

CosemLength CosemLength::read(std::string_view bytes) {
  const unsigned first = byte_at(bytes, 0);
  if (first < 0x80) return {first, 1};
  if (first != 0x81 && first != 0x82) return {};
  return {big_endian(bytes.substr(1, first & 3)), 1 + (first & 3)};
}

CosemData CosemData::read(std::string_view bytes) {
  CosemData data{byte_at(bytes, 0)};
  const Type type = type_of(data.tag);
  std::size_t head = 1;
  std::size_t size = type.size;
  if (type.form == unknown) return data;
  if (type.form == list || type.form == bits || type.form == text) {
    const CosemLength length = CosemLength::read(bytes.substr(1));
    if (length.size == 0) return data;
    head += length.size;
    (type.form == list ? data.members : size) = type.form == bits ? (length.value + 7) / 8 : length.value;
  }
  data.is_incomplete = bytes.size() < head + size;
  if (data.is_incomplete) return data;
  data.size = head + size;
  data.content = bytes.substr(head, size);
  return data;
}

bool CosemData::is_well_formed(std::string_view bytes) {
  for (std::size_t due = 1; due > 0; --due) {
    const CosemData data = read(bytes);
    if (data.size == 0) return false;
    due += data.members;
    bytes.remove_prefix(data.size);
  }
  return bytes.empty();
}

bool CosemData::is_text() const { return type_of(tag).form == text; }

std::optional<double> CosemData::number() const {
  const Form form = type_of(tag).form;
  if (form < signed_integer) return std::nullopt;
  if (form != real) return integer_of(content, form == signed_integer);
  const std::uint64_t raw = big_endian(content);
  return content.size() == sizeof(float) ? std::bit_cast<float>(static_cast<std::uint32_t>(raw))
                                         : std::bit_cast<double>(raw);
}

}  // namespace mote::sml
