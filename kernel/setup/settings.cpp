#include "kernel/setup/settings.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "kernel/base/error.hpp"
#include "kernel/base/files.hpp"

namespace mote {
namespace {

struct Unit {
  std::string_view name;
  std::int64_t factor;
};

constexpr std::array<Unit, 6> durations{
    {{"d", 86'400'000'000}, {"h", 3'600'000'000}, {"m", 60'000'000}, {"s", 1'000'000}, {"ms", 1000}, {"us", 1}}};
constexpr std::array<Unit, 5> sizes{{{"GB", 1 << 30}, {"MB", 1 << 20}, {"kB", 1 << 10}, {"KB", 1 << 10}, {"", 1}}};
constexpr double largest_quantity = 1e18;

std::optional<std::int64_t> parse_quantity(std::string_view text, std::span<const Unit> units) {
  double amount = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), amount, std::chars_format::fixed);
  if (error != std::errc() || !(amount >= 0)) return std::nullopt;
  for (const Unit& unit : units) {
    const double value = amount * static_cast<double>(unit.factor);
    if (trim(text.substr(end - text.data())) == unit.name && value <= largest_quantity) return std::llround(value);
  }
  return amount == 0 && end == text.data() + text.size() ? std::optional<std::int64_t>(0) : std::nullopt;
}

bool matches(std::string_view pattern, std::string_view key) {
  return std::ranges::equal(split(pattern, '.'), split(key, '.'), [](std::string_view wanted, std::string_view part) {
    return wanted == "*" || wanted == part;
  });
}

std::string normalise(std::string_view section, const mote_setting& declared, const GivenSetting& given) {
  const std::string& text = given.value;
  const auto require = [&](bool fits, std::string_view wanted) {
    if (!fits) fail(Failure::setup, given.place, section, '.', given.key, " must be ", wanted, ", not '", text, "'");
  };
  const auto bounded = [&](std::optional<std::int64_t> value, std::string_view wanted) {
    require(value.has_value(), wanted);
    require(
        (declared.minimum == 0 && declared.maximum == 0) || (*value >= declared.minimum && *value <= declared.maximum),
        concat("from ", quantity_text(declared.minimum, declared.type), " to ",
               quantity_text(declared.maximum, declared.type)));
    return concat(*value);
  };

  switch (declared.type) {
    case MOTE_SETTING_INTEGER: return bounded(parse_integer(text), "a whole number");
    case MOTE_SETTING_DURATION: return bounded(parse_duration(text), "a duration such as 250ms, 30s, 5m, 2h or 1d");
    case MOTE_SETTING_SIZE: return bounded(parse_size(text), "a size such as 4096, 512kB or 16MB");
    case MOTE_SETTING_PATH:
      return text.empty() || text.find("://") != std::string::npos ? text
                                                                   : absolute_path(resolve_path(given.folder, text));
    case MOTE_SETTING_FLAG:
      require(parse_flag(text).has_value(), "true or false");
      return *parse_flag(text) ? "true" : "false";
    case MOTE_SETTING_NUMBER: {
      double number = 0;
      require(!text.empty() &&
                  std::from_chars(text.data(), text.data() + text.size(), number).ptr == text.data() + text.size(),
              "a number");
      return text;
    }
    default:
      if (declared.choices != nullptr) {
        const std::vector<std::string_view> choices = split(declared.choices, '|');
        require(std::ranges::count(choices, text) > 0, concat("one of ", declared.choices));
      }
      return text;
  }
}

[[noreturn]] void refuse_key(std::string_view section, std::span<const mote_setting> declared,
                             const GivenSetting& given) {
  NearestName nearest(given.key);
  std::vector<std::string> keys;
  for (const mote_setting& setting : declared) nearest.consider(keys.emplace_back(setting.key));
  const std::string choices = keys.empty() ? "; it has none" : concat("; it has ", join(keys, ", "));
  fail(Failure::setup, given.place, "'", section, "' has no setting '", given.key, "'",
       nearest.best().empty() ? choices : nearest.hint());
}

}  // namespace

std::string quantity_text(std::int64_t value, std::uint32_t type) {
  if (type != MOTE_SETTING_INTEGER && value != 0) {
    for (const Unit& unit : type == MOTE_SETTING_SIZE ? std::span<const Unit>(sizes) : durations) {
      if (value % unit.factor == 0) return concat(value / unit.factor, unit.name);
    }
  }
  return concat(value);
}

std::optional<bool> parse_flag(std::string_view text) {
  const std::string word = upper_case(text);
  if (word == "TRUE" || word == "YES" || word == "ON") return true;
  if (word == "FALSE" || word == "NO" || word == "OFF") return false;
  return std::nullopt;
}

const mote_setting* find_setting(std::span<const mote_setting> declared, std::string_view key) {
  const auto setting =
      std::ranges::find_if(declared, [&](const mote_setting& known) { return matches(known.key, key); });
  return setting != declared.end() ? &*setting : nullptr;
}

std::optional<std::int64_t> parse_duration(std::string_view text) { return parse_quantity(text, durations); }
std::optional<std::int64_t> parse_size(std::string_view text) { return parse_quantity(text, sizes); }

Settings::Settings(std::string_view section, std::span<const mote_setting> declared,
                   std::span<const GivenSetting> given) {
  for (const mote_setting& setting : declared) {
    if (setting.fallback == nullptr) continue;
    set(section, setting, {setting.key, setting.fallback, concat("pack ", section), "."});
  }
  for (const GivenSetting& item : given) {
    const mote_setting* setting = find_setting(declared, item.key);
    const auto is_below = [&](const mote_setting& known) {
      return std::string_view(known.key).starts_with(item.key + ".*");
    };
    if (setting == nullptr && item.value.empty() && std::ranges::any_of(declared, is_below)) continue;
    if (setting == nullptr) refuse_key(section, declared, item);
    if (!item.is_unresolved) set(section, *setting, item);
  }
}

bool Settings::operator==(const Settings& other) const {
  return entries_.size() == other.entries_.size() && std::ranges::all_of(entries_, [&](const Entry& entry) {
           return other.find(entry.key) != nullptr && *other.find(entry.key) == entry.value;
         });
}

void Settings::set(std::string_view section, const mote_setting& declared, const GivenSetting& given) {
  const auto entry = std::ranges::find(entries_, given.key, &Entry::key);
  (entry != entries_.end() ? *entry : entries_.emplace_back()) = {given.key, normalise(section, declared, given),
                                                                  given.place};
}

const std::string* Settings::place_of(std::string_view key) const {
  for (const Entry& entry : entries_) {
    if (concat(entry.key, '.').starts_with(concat(key, '.'))) return &entry.place;
  }
  return nullptr;
}

const std::string* Settings::find(std::string_view key) const {
  const auto entry = std::ranges::find(entries_, key, &Entry::key);
  return entry != entries_.end() ? &entry->value : nullptr;
}

std::int64_t Settings::number(std::string_view key) const {
  const std::string* value = find(key);
  return value != nullptr ? parse_integer(*value).value_or(-1) : -1;
}

std::vector<std::string> Settings::children(std::string_view key) const {
  const std::string prefix = key.empty() ? "" : concat(key, '.');
  std::vector<std::string> names;
  for (const Entry& entry : entries_) {
    if (!entry.key.starts_with(prefix)) continue;
    std::string name = entry.key.substr(prefix.size(), entry.key.find('.', prefix.size()) - prefix.size());
    if (std::ranges::count(names, name) == 0) names.push_back(std::move(name));
  }
  return names;
}

}  // namespace mote
