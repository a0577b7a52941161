#include "mdns/message.hpp"

#include <algorithm>
#include <array>
#include <utility>

namespace mote::net::mdns {
namespace {

constexpr std::size_t longest_name = 254;
constexpr std::size_t largest_message = 9000;
constexpr unsigned response_bit = 0x8000;
constexpr unsigned authoritative_bit = 0x0400;
constexpr unsigned opcode_and_result = 0x780F;
constexpr unsigned top_bit = 0x8000;  // of a class
constexpr unsigned internet = 1;
constexpr unsigned pointer_mark = 0xC0;
/// Priority, weight and port.
constexpr std::size_t srv_numbers = 6;

/// Reading past the end gives zeros, and marks it as bad.
struct Reader {
  std::string_view take(std::size_t count) {
    is_bad = is_bad || count > bytes.size() - at;
    return is_bad ? std::string_view() : bytes.substr(std::exchange(at, at + count), count);
  }

  std::uint32_t number(std::size_t size) {
    std::uint32_t value = 0;
    for (const char byte : take(size)) value = value << 8 | static_cast<std::uint8_t>(byte);
    return value;
  }

  Name name() {
    Name result;
    std::optional<std::size_t> resume;
    // Each pointer must lead further back than the last, so none can form a loop.
    std::size_t earliest = at;
    for (std::uint32_t length = number(1); length != 0; length = number(1)) {
      if (length >= pointer_mark) {
        const std::size_t target = (length - pointer_mark) << 8 | number(1);
        resume = resume.value_or(at);
        is_bad = is_bad || target >= earliest;
        if (!is_bad) at = earliest = target;
      } else {
        (result += static_cast<char>(length)) += take(length);
        is_bad = is_bad || length > longest_label || result.size() > longest_name;
      }
    }
    at = resume.value_or(at);
    return result;
  }

  void records(std::size_t count, std::vector<Record>& list) {
    while (count-- > 0 && !is_bad) {
      Record record{name(), static_cast<Type>(number(2))};
      const std::uint32_t kind = number(2);
      record.is_unique = (kind & top_bit) != 0;
      record.seconds = number(4);
      const std::size_t size = number(2);
      Reader data{bytes.substr(0, std::min(at + size, bytes.size())), at};
      record.data = take(size);
      if (!is_bad && (record.type == Type::ptr || record.type == Type::srv)) {
        record.data = data.take(record.type == Type::srv ? srv_numbers : 0);
        record.data += data.name() + '\0';
      }
      is_bad = is_bad || data.is_bad;
      if ((kind & ~top_bit) == internet) list.push_back(std::move(record));
    }
  }

  std::string_view bytes;
  std::size_t at = 0;
  bool is_bad = false;
};

char lower(char letter) { return letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter; }

std::string head_of(const Name& name, Type type, bool has_top_bit) {
  return name + '\0' + big_endian(static_cast<std::size_t>(type)) + big_endian(internet | (has_top_bit ? top_bit : 0));
}

}  // namespace

std::string big_endian(std::size_t number) { return {static_cast<char>(number >> 8), static_cast<char>(number)}; }

Name join(std::string_view label, const Name& rest) {
  return static_cast<char>(label.size()) + std::string(label) + rest;
}

Name name_of(std::string_view dotted) {
  const std::size_t dot = dotted.find('.');
  return join(dotted.substr(0, dot), dot != std::string_view::npos ? name_of(dotted.substr(dot + 1)) : "");
}

/// No length of a label is the code of a capital letter.
bool is_same(const Name& one, const Name& other) { return std::ranges::equal(one, other, {}, lower, lower); }

bool Record::says_the_same(const Record& other) const {
  return type == other.type && is_same(name, other.name) &&
         (type == Type::ptr ? is_same(data, other.data) : data == other.data);
}

std::optional<Message> Message::parse(std::string_view bytes) {
  Reader reader{bytes, 0, bytes.size() > largest_message};
  Message message{static_cast<std::uint16_t>(reader.number(2))};
  const std::uint32_t flags = reader.number(2);
  message.is_response = (flags & response_bit) != 0;
  const std::array counts{reader.number(2), reader.number(2), reader.number(2), reader.number(2)};
  for (std::size_t index = 0; index < counts[0] && !reader.is_bad; ++index)
    message.questions.push_back(
        {reader.name(), static_cast<Type>(reader.number(2)), (reader.number(2) & top_bit) != 0});
  reader.records(counts[1], message.answers);
  reader.records(counts[2], message.authorities);
  reader.records(counts[3], message.additionals);
  return reader.is_bad || (flags & opcode_and_result) != 0 ? std::nullopt : std::optional(std::move(message));
}

std::string Message::encode() const {
  std::string bytes = big_endian(id) + big_endian(is_response ? response_bit | authoritative_bit : 0);
  for (const std::size_t count : {questions.size(), answers.size(), authorities.size(), additionals.size()})
    bytes += big_endian(count);
  for (const Question& question : questions) bytes += head_of(question.name, question.type, question.wants_unicast);
  for (const std::vector<Record>* section : {&answers, &authorities, &additionals}) {
    for (const Record& record : *section) {
      bytes += head_of(record.name, record.type, record.is_unique) + big_endian(record.seconds >> 16) +
               big_endian(record.seconds);
      bytes += big_endian(record.data.size()) + record.data;
    }
  }
  return bytes;
}

}  // namespace mote::net::mdns
