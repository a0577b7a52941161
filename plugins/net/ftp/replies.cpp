#include "ftp/replies.hpp"

#include <algorithm>
#include <charconv>
#include <cstdint>
#include <vector>

namespace mote::net::ftp {
namespace {

constexpr std::size_t code_length = 3;
constexpr int passive_mode = 227;
constexpr int extended_passive_mode = 229;

std::vector<int> numbers_in(std::string_view text) {
  std::vector<int> numbers;
  for (std::size_t at = 0; (at = text.find_first_of("0123456789", at)) != std::string_view::npos;)
    at = std::from_chars(text.begin() + at, text.end(), numbers.emplace_back(-1)).ptr - text.begin();
  return numbers;
}

}  // namespace

std::size_t reply_length(std::string_view input) {
  std::size_t last_line = 0;
  if (input.size() > code_length && input[code_length] == '-') {
    last_line = input.find('\n' + std::string(input.substr(0, code_length)) + ' ');
    if (last_line++ == std::string_view::npos) return 0;
  }
  const std::size_t end = input.find('\n', last_line);
  return end != std::string_view::npos ? end + 1 : 0;
}

Reply parse_reply(std::string_view lines) {
  lines = lines.substr(0, lines.find_last_not_of("\r\n") + 1);
  lines.remove_prefix(lines.rfind('\n') + 1);
  Reply reply;
  if (lines.size() >= code_length) std::from_chars(lines.begin(), lines.begin() + code_length, reply.code);
  if (reply.kind() < 1) reply.code = 0;
  reply.text = lines.substr(reply.code != 0 ? std::min(code_length + 1, lines.size()) : 0);
  // It may end up in the log.
  std::erase_if(reply.text, [](unsigned char letter) { return letter < ' '; });
  return reply;
}

std::optional<int> passive_port(const Reply& reply) {
  constexpr std::size_t address_and_port = 6;
  const std::vector<int> numbers = numbers_in(reply.text);
  const auto is_byte = [](int number) { return number >= 0 && number <= UINT8_MAX; };
  int port = 0;
  if (reply.code == extended_passive_mode && !numbers.empty()) port = numbers.back();
  if (reply.code == passive_mode && numbers.size() >= address_and_port && std::ranges::all_of(numbers, is_byte))
    port = 256 * numbers[numbers.size() - 2] + numbers.back();
  return port > 0 && port <= UINT16_MAX ? std::optional(port) : std::nullopt;
}

}  // namespace mote::net::ftp
