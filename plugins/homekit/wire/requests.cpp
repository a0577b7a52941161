#include "wire/requests.hpp"

#include <charconv>
#include <nlohmann/json.hpp>

namespace mote::homekit {
namespace {

using Json = nlohmann::json;

/// Takes what is before the mark, and the mark.
View take_until(View& text, char mark) {
  const View first = text.substr(0, text.find(mark));
  text.remove_prefix(std::min(first.size() + 1, text.size()));
  return first;
}

std::uint64_t id_of(View digits) {
  std::uint64_t id = 0;
  const auto [end, error] = std::from_chars(digits.begin(), digits.end(), id);
  if (error != std::errc() || end != digits.end()) throw Malformed("an id is no number");
  return id;
}

/// It is never copied, for that would recurse as deep as the text nests.
Json document_of(View json) { return Json::parse(json, nullptr, false); }

const Json& member_of(const Json& object, const char* key) {
  if (!object.contains(key)) throw Malformed(concat("'", key, "' is missing"));
  return object.at(key);
}

std::uint64_t whole_number(const Json& object, const char* key) {
  const Json& value = member_of(object, key);
  if (!value.is_number_unsigned()) throw Malformed(concat("'", key, "' is no whole number"));
  return value.get<std::uint64_t>();
}

/// Controllers choose 64 random bits, which some write as a signed number.
std::uint64_t transaction_of(const Json& object) {
  const Json& value = member_of(object, "pid");
  if (!value.is_number_integer()) throw Malformed("'pid' is no whole number");
  return value.get<std::uint64_t>();
}

Written written_of(const Json& value) {
  if (value.is_boolean()) return value.get<bool>();
  return value.is_number() ? Written(value.get<double>()) : Written();
}

bool flag_of(const Json& value) {
  const Written flag = written_of(value);
  if (flag == Written(true) || flag == Written(1.0)) return true;
  if (flag == Written(false) || flag == Written(0.0)) return false;
  throw Malformed("'ev' is neither true nor false");
}

}  // namespace

ReadRequest ReadRequest::parse(View query) {
  ReadRequest request;
  while (!query.empty()) {
    View value = take_until(query, '&');
    const View key = take_until(value, '=');
    const bool is_on = value == "1" || value == "true";
    if (key == "meta") request.details.metadata = is_on;
    if (key == "perms") request.details.permissions = is_on;
    if (key == "type") request.details.type = is_on;
    if (key == "ev") request.asks_for_events = is_on;
    while (key == "id" && !value.empty()) {
      View pair = take_until(value, ',');
      const std::uint64_t accessory = id_of(take_until(pair, '.'));
      request.addresses.push_back({accessory, id_of(pair)});
    }
  }
  if (request.addresses.empty()) throw Malformed("no characteristic is named");
  return request;
}

WriteRequest WriteRequest::parse(View json) {
  const Json document = document_of(json);
  const Json& list = member_of(document, "characteristics");
  if (!list.is_array()) throw Malformed("'characteristics' is no list");
  WriteRequest request;
  if (document.contains("pid")) request.transaction = transaction_of(document);
  for (const Json& entry : list) {
    Item& item = request.items.emplace_back(Item{{whole_number(entry, "aid"), whole_number(entry, "iid")}});
    if (entry.contains("value")) item.value = written_of(entry.at("value"));
    if (entry.contains("ev")) item.wants_events = flag_of(entry.at("ev"));
  }
  return request;
}

PrepareRequest PrepareRequest::parse(View json) {
  const Json document = document_of(json);
  const std::uint64_t milliseconds = std::min<std::uint64_t>(whole_number(document, "ttl"), UINT32_MAX);
  return {transaction_of(document), std::chrono::milliseconds(milliseconds)};
}

}  // namespace mote::homekit
