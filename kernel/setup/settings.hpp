// The keys and values of one section of a manifest, checked against their declarations.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mote/pack.h"

namespace mote {

/// As the user wrote it. Nested keys are joined with dots.
struct GivenSetting {
  std::string key;
  std::string value;
  std::string place;   // for messages
  std::string folder;  // that a path is relative to
  // As in Node.
  std::string reference{};
  bool is_unresolved = false;
};

/// From true, yes, on and their opposites, in any case.
std::optional<bool> parse_flag(std::string_view text);
/// Microseconds from "250ms", "1.5h" and the like.
std::optional<std::int64_t> parse_duration(std::string_view text);
/// Bytes from "4096", "512kB" or "16MB", in powers of 1024.
std::optional<std::int64_t> parse_size(std::string_view text);

/// An integer, a duration or a size as a manifest has it. `type` is a mote_setting_type.
std::string quantity_text(std::int64_t value, std::uint32_t type);

/// The declaration that a key falls under, or null.
const mote_setting* find_setting(std::span<const mote_setting> declared, std::string_view key);

class Settings {
 public:
  Settings() = default;
  /// Later values replace earlier ones. Throws an Error for an unknown key or a value that does not fit.
  Settings(std::string_view section, std::span<const mote_setting> declared, std::span<const GivenSetting> given);

  /// In the form that mote_setting_type describes, or null.
  [[nodiscard]] const std::string* find(std::string_view key) const;
  /// Of an integer, a duration or a size; -1 if there is none.
  [[nodiscard]] std::int64_t number(std::string_view key) const;
  /// Where the key, or the first one below it, was written; or null.
  [[nodiscard]] const std::string* place_of(std::string_view key) const;
  /// The next part of every key below `key`, each once.
  [[nodiscard]] std::vector<std::string> children(std::string_view key) const;

  bool operator==(const Settings& other) const;

 private:
  struct Entry {
    std::string key;
    std::string value;
    std::string place;
  };

  void set(std::string_view section, const mote_setting& declared, const GivenSetting& given);

  std::vector<Entry> entries_;
};

}  // namespace mote
