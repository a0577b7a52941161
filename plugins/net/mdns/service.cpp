#include "mdns/service.hpp"

#include <algorithm>

namespace mote::net::mdns {
namespace {

// The times to live of section 10.
constexpr std::uint32_t short_life = 120;
constexpr std::uint32_t long_life = 4500;
constexpr std::size_t most_in_a_frame = 1400;
constexpr std::size_t most_text = 900;

std::string numbered(const std::string& label, int number, const std::string& before, const char* after) {
  const std::string suffix = number > 1 ? before + std::to_string(number) + after : "";
  return label.substr(0, longest_label - suffix.size()) + suffix;
}

bool is_label(const std::string& text) { return !text.empty() && text.size() <= longest_label; }

void add(std::vector<Record>& records, const Record& record) {
  if (!has(records, record)) records.push_back(record);
}

/// Says which types a name has, so that nobody waits for another (section 6.1).
std::optional<Record> denial(const Name& name, const std::vector<Record>& own) {
  std::string bits;
  for (const Record& record : own) {
    if (!record.is_unique || !is_same(record.name, name)) continue;
    const auto type = static_cast<std::size_t>(record.type);
    bits.resize(std::max(bits.size(), type / 8 + 1));
    bits[type / 8] = static_cast<char>(bits[type / 8] | 0x80 >> type % 8);
  }
  if (bits.empty()) return std::nullopt;
  return Record{name, Type::nsec, true, short_life, name + '\0' + big_endian(bits.size()) + bits};
}

/// Section 12 of RFC 6763.
bool goes_with(const Record& record, const Record& answer) {
  const auto points_to_it = [&](std::size_t skipped) {
    return is_same(answer.data.substr(skipped), record.name + '\0');
  };
  if (answer.type == Type::ptr) return record.is_unique && points_to_it(0);
  return is_address(record) &&
         (answer.type == Type::srv ? points_to_it(6) : is_address(answer) && is_same(answer.name, record.name));
}

}  // namespace

bool is_address(const Record& record) { return record.type == Type::a || record.type == Type::aaaa; }

bool has(const std::vector<Record>& records, const Record& record) {
  return std::ranges::any_of(records, [&](const Record& other) { return other.says_the_same(record); });
}

std::string Service::problem() const {
  const std::size_t dot = type.find('.');
  const bool has_protocol = dot != std::string::npos && (type.substr(dot) == "._tcp" || type.substr(dot) == "._udp");
  if (!has_protocol || !type.starts_with('_') || dot < 2 || dot > longest_label)
    return "a service's type is _NAME._tcp or _NAME._udp";
  if (!is_label(instance) || !is_label(host) || host.find_first_of(". ") != std::string::npos ||
      !std::ranges::all_of(subtypes, is_label))
    return "a name has 1 to 63 bytes, and a host's has no dots or blanks";
  std::size_t size = 0;
  for (const std::string& text : texts) size += text.size() > UINT8_MAX ? most_text + 1 : text.size() + 1;
  return size > most_text ? "a service's texts have at most 255 bytes each, and 900 in all" : "";
}

std::string Service::instance_label() const { return numbered(instance, instance_number, " (", ")"); }
std::string Service::host_label() const { return numbered(host, host_number, "-", ""); }
Name Service::instance_name() const { return join(instance_label(), name_of(type + ".local")); }
Name Service::host_name() const { return join(host_label(), name_of("local")); }

std::vector<Record> Service::records(const std::vector<std::string>& addresses) const {
  const Name type_name = name_of(type + ".local");
  const Name own = instance_name();
  std::string text_data = texts.empty() ? std::string(1, '\0') : "";
  for (const std::string& text : texts) text_data += join(text, "");
  std::vector<Record> list{
      {type_name, Type::ptr, false, long_life, own + '\0'},
      {own, Type::srv, true, short_life, big_endian(0) + big_endian(0) + big_endian(port) + host_name() + '\0'},
      {own, Type::txt, true, long_life, text_data},
      {name_of("_services._dns-sd._udp.local"), Type::ptr, false, long_life, type_name + '\0'}};
  for (const std::string& subtype : subtypes)
    list.push_back({join(subtype, join("_sub", type_name)), Type::ptr, false, long_life, own + '\0'});
  for (const std::string& address : addresses)
    list.push_back({host_name(), address.size() == 4 ? Type::a : Type::aaaa, true, short_life, address});
  return list;
}

Message respond(const Message& query, const std::vector<Record>& own) {
  Message response{.is_response = true};
  for (const Question& question : query.questions) {
    bool is_answered = false;
    for (const Record& record : own) {
      if ((question.type != record.type && question.type != Type::any) || !is_same(question.name, record.name))
        continue;
      is_answered = true;
      const auto knows_it = [&](const Record& known) {
        return known.says_the_same(record) && known.seconds >= record.seconds / 2;
      };
      if (std::ranges::none_of(query.answers, knows_it)) add(response.answers, record);
    }
    if (const auto record = is_answered ? std::nullopt : denial(question.name, own)) add(response.answers, *record);
  }
  std::vector<Record> all = response.answers;
  for (std::size_t index = 0; index < all.size(); ++index) {
    for (const Record& record : own) {
      if (goes_with(record, all[index])) add(all, record);
    }
  }
  response.additionals.assign(all.begin() + std::ssize(response.answers), all.end());
  return response;
}

std::vector<Message> split(const Message& response) {
  std::vector<Message> parts;
  std::size_t size = most_in_a_frame;
  for (const Record& record : response.answers) {
    if (size + record.size() > most_in_a_frame) {
      parts.push_back({response.id, true, response.questions});
      size = parts.back().encode().size();
    }
    parts.back().answers.push_back(record);
    size += record.size();
  }
  for (const Record& record : parts.empty() ? std::vector<Record>() : response.additionals) {
    if ((size += record.size()) <= most_in_a_frame) parts.back().additionals.push_back(record);
  }
  return parts;
}

}  // namespace mote::net::mdns
