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
};

/// Microseconds from "250ms", "1.5h" and the like.
std::optional<std::int64_t> parse_duration(std::string_view text);
/// Bytes from "4096", "512kB" or "16MB", in powers of 1024.
std::optional<std::int64_t> parse_size(std::string_view text);

class Settings {
 public:
  Settings() = default;
  /// Later values replace earlier ones. Throws an Error for an unknown key or a value that does not fit.
  Settings(std::string_view section, std::span<const mote_setting> declared, std::span<const GivenSetting> given);

  /// In the form that mote_setting_type describes, or null.
  [[nodiscard]] const std::string* find(std::string_view key) const;
  /// Of an integer, a duration or a size; -1 if there is none.
  [[nodiscard]] std::int64_t number(std::string_view key) const;
  /// The next part of every key below `key`, each once.
  [[nodiscard]] std::vector<std::string> children(std::string_view key) const;

 private:
  struct Entry {
    std::string key;
    std::string value;
  };

  void set(const std::string& key, std::string value);

  std::vector<Entry> entries_;
};

}  // namespace mote
