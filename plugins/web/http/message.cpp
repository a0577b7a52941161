#include "http/message.hpp"

#include <algorithm>
#include <charconv>

#include "mote/cpp/json.hpp"

namespace mote::web {
namespace {

/// A percent sign that starts no escape stands for itself, as people type it.
std::string unescaped(std::string_view text, char plus) {
  std::string result;
  for (std::size_t at = 0; at < text.size(); ++at) {
    std::uint8_t byte = 0;
    const char* digits = text.data() + at + 1;
    if (text[at] == '%' && at + 2 < text.size() && std::from_chars(digits, digits + 2, byte, 16).ptr == digits + 2) {
      result += static_cast<char>(byte);
      at += 2;
    } else {
      result += text[at] == '+' ? plus : text[at];
    }
  }
  return result;
}

void add_fields(Fields& fields, std::string_view query) {
  constexpr std::size_t most_fields = 1000;
  while (!query.empty() && fields.size() < most_fields) {
    const std::string_view field = query.substr(0, query.find('&'));
    query.remove_prefix(std::min(field.size() + 1, query.size()));
    const std::string_view name = field.substr(0, field.find('='));
    if (!field.empty())
      fields.emplace_back(unescaped(name, ' '), unescaped(field.substr(std::min(name.size() + 1, field.size())), ' '));
  }
}

const std::string* find_field(const Fields& fields, std::string_view name) {
  const auto field = std::ranges::find(fields, name, &Fields::value_type::first);
  return field != fields.end() ? &field->second : nullptr;
}

}  // namespace

void Request::set_target(std::string_view text) {
  if (!text.starts_with('/')) throw Refusal(400, "a request's path starts with /");
  target = text;
  const std::size_t mark = text.find('?');
  path = unescaped(text.substr(0, mark), '+');
  if (mark != std::string_view::npos) add_fields(arguments, text.substr(mark + 1));
}

void Request::read_form() {
  if (lower_case(header("content-type")).starts_with("application/x-www-form-urlencoded")) add_fields(arguments, body);
}

std::string_view Request::header(std::string_view name) const {
  const std::string* value = find_field(headers, name);
  return value != nullptr ? *value : std::string_view();
}

const std::string* Request::find(std::string_view argument) const { return find_field(arguments, argument); }

std::string Request::operator[](std::string_view argument) const {
  const std::string* value = find(argument);
  return value != nullptr ? *value : "";
}

std::optional<std::int64_t> Request::number(std::string_view argument) const {
  const std::string* text = find(argument);
  if (text == nullptr) return std::nullopt;
  if (const auto value = parse_integer(*text)) return value;
  throw Refusal(400, "'", argument, "' must be a whole number");
}

void Exchange::respond(Response response) {
  if (is_open()) std::exchange(deliver, nullptr)(std::move(response));
}

void Exchange::refuse(int status, const std::string& reason) {
  if (!refuses_in_json) return respond({status, plain_type, reason + '\n'});
  respond({status, json_type, JsonObject().add("ok", "false").add_text("error", reason).text()});
}

void Exchange::attempt(const std::function<void()>& action) {
  try {
    action();
  } catch (const Refusal& refusal) {
    refuse(refusal.status, refusal.what());
  } catch (const std::exception& problem) {
    refuse(500, problem.what());
  }
}

std::string lower_case(std::string_view text) {
  std::string result(text);
  for (char& letter : result) letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter | ' ') : letter;
  return result;
}

std::string_view trimmed(std::string_view text) {
  constexpr std::string_view blanks = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(blanks), text.size()));
  return text.substr(0, text.find_last_not_of(blanks) + 1);
}

std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> parts;
  for (std::size_t end = 0; (end = text.find(separator)) != std::string_view::npos; text.remove_prefix(end + 1))
    parts.push_back(text.substr(0, end));
  parts.push_back(text);
  return parts;
}

std::optional<std::int64_t> parse_integer(std::string_view text) {
  std::int64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

std::string url_escaped(std::string_view text) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string result;
  for (const char letter : text) {
    const auto code = static_cast<unsigned char>(letter);
    const bool is_safe =
        (code < 0x80 && std::isalnum(code) != 0) || std::string_view("/-._~").find(letter) != std::string_view::npos;
    result += is_safe ? std::string(1, letter) : std::string{'%', digits[code >> 4], digits[code & 15]};
  }
  return result;
}

}  // namespace mote::web
