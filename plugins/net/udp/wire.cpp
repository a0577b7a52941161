#include "udp/wire.hpp"

#include <algorithm>
#include <bit>
#include <cstdint>

namespace mote::net {
namespace {

constexpr std::string_view mark = "=>";
constexpr std::size_t count_size = 2;

std::uint32_t little_endian(std::string_view bytes) {
  std::uint32_t value = 0;
  for (std::size_t index = 0; index < bytes.size(); ++index)
    value |= std::uint32_t{static_cast<std::uint8_t>(bytes[index])} << (8 * index);
  return value;
}

void append_little_endian(std::string& bytes, std::uint32_t value, std::size_t size) {
  for (std::size_t index = 0; index < size; ++index) bytes += static_cast<char>(value >> (8 * index));
}

}  // namespace

bool Variable::is_name(std::string_view name) {
  const auto is_plain = [](unsigned char letter) { return letter > ' ' && letter != ':' && letter != '='; };
  return !name.empty() && name.size() <= longest_name && std::ranges::all_of(name, is_plain);
}

std::optional<Variable> Variable::parse(std::string_view datagram) {
  const std::size_t end = datagram.find_first_of(":=", mark.size());
  if (!datagram.starts_with(mark) || end == std::string_view::npos) return std::nullopt;
  Variable variable{std::string(datagram.substr(mark.size(), end - mark.size()))};
  std::string_view rest = datagram.substr(end + 1);
  if (!is_name(variable.name)) return std::nullopt;
  if (datagram[end] == '=') {
    variable.text = rest.substr(0, std::min(rest.find('\0'), longest_text));
    return variable;
  }
  variable.is_array = rest.size() != sizeof(float);
  if (variable.is_array) {
    const std::size_t count = little_endian(rest.substr(0, count_size));
    if (count > most_numbers || rest.size() != count_size + count * sizeof(float)) return std::nullopt;
    rest.remove_prefix(count_size);
  }
  for (; !rest.empty(); rest.remove_prefix(sizeof(float)))
    variable.numbers.push_back(std::bit_cast<float>(little_endian(rest.substr(0, sizeof(float)))));
  return variable;
}

std::string Variable::encode() const {
  std::string bytes = std::string(mark) + name + (text ? '=' + *text : ":");
  if (is_array) append_little_endian(bytes, numbers.size(), count_size);
  for (const float value : numbers) append_little_endian(bytes, std::bit_cast<std::uint32_t>(value), sizeof value);
  return bytes;
}

double Variable::number() const {
  if (text) return std::strtod(text->c_str(), nullptr);
  return numbers.empty() ? 0 : numbers[0];
}

}  // namespace mote::net
