// The share table, through which the slots of a runtime exchange values.
#include "builtins.hpp"
#include "mote/cpp/format.hpp"
#include "state.hpp"

namespace mote::standard {
namespace {

constexpr std::size_t longest_key = 255;

void set(Call call, Common& common, std::string_view key, SharedValue value) {
  if (const auto entry = common.shares.find(key); entry != common.shares.end()) {
    entry->second = std::move(value);
  } else if (key.size() > longest_key) {
    call.warn("the value is not shared, as its key is longer than 255 bytes");
  } else if (common.shares.size() >= common.most_shares) {
    call.warn("the share table is full; delete entries or raise std.shares.entries");
  } else {
    common.shares.emplace(key, std::move(value));
  }
}

template <class Number>
void set_number(Call call, Common& common, std::string_view key, Number value) {
  set(call, common, key, value);
}

void set_text(Call call, Common& common, std::string_view key, std::string_view text) {
  set(call, common, key, std::string(text.substr(0, common.longest_shared_text)));
}

const SharedValue* find(const Common& common, std::string_view key) {
  const auto entry = common.shares.find(key);
  return entry != common.shares.end() ? &entry->second : nullptr;
}

mote_value find_number(const Common& common, std::string_view key) {
  const SharedValue* value = find(common, key);
  if (const auto* number = std::get_if<float>(value)) return make_value(*number);
  const auto* number = std::get_if<std::int32_t>(value);
  return make_value(number ? *number : 0);
}

std::int32_t get_int(const Common& common, std::string_view key) { return to_int(find_number(common, key)); }
float get_float(const Common& common, std::string_view key) { return to_float(find_number(common, key)); }

std::int32_t get_text(const Common& common, std::string_view key, TextBuffer target) {
  const auto* text = std::get_if<std::string>(find(common, key));
  return target.assign(text ? std::string_view(*text) : "");
}

bool has(const Common& common, std::string_view key) { return find(common, key) != nullptr; }

bool erase(Common& common, std::string_view key) {
  const auto entry = common.shares.find(key);
  if (entry == common.shares.end()) return false;
  common.shares.erase(entry);
  return true;
}

std::int32_t dump(Call call, const Common& common) {
  constexpr std::array<std::string_view, std::variant_size_v<SharedValue>> formats{
      "share '%s': int %d", "share '%s': float %.9g", "share '%s': text '%s'"};
  for (const auto& [key, shared] : common.shares) {
    const mote_value value = std::visit([](const auto& content) { return make_value(content); }, shared);
    Formatter line(std::string::npos);
    line.format(formats.at(shared.index()), std::array{make_value(key), value});
    call.host().log(MOTE_LOG_INFO, std::string(line.text()));
  }
  return static_cast<std::int32_t>(common.shares.size());
}

constexpr auto builtins = std::array{
    function<set_number<std::int32_t>>("shareSetInt", "key, value", "Share an integer with all slots."),
    function<set_number<float>>("shareSetFloat", "key, value", "Share a float with all slots."),
    function<set_number<float>>("shareSetFloatKey", "key, value", "Another name for shareSetFloat."),
    function<set_text>("shareSetStr", "key, text", "Share a text with all slots."),
    function<get_int>("shareGetInt", "key", "A shared number, truncated to an integer; 0 if there is none."),
    function<get_float>("shareGetFloat", "key", "A shared number as a float; 0 if there is none."),
    function<get_text>("shareGetStr", "key, dst", "Copy a shared text and return its length; empty if there is none."),
    function<has>("shareHas", "key", "1 if a value is shared under this key."),
    function<erase>("shareDelete", "key", "Remove a shared value. Returns 1 if there was one."),
    function<dump>("shareDump", "", "Log every shared value, and return their number."),
};

}  // namespace

BuiltinTable share_builtins() { return builtins; }

}  // namespace mote::standard
