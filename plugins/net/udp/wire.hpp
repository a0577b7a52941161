// Shared variables as the firmware sends them: "=>name:" and a float, or a count and that many; or "=>name=text".
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace mote::net {

struct Variable {
  static constexpr std::size_t longest_name = 32;
  /// So that a datagram fits an Ethernet frame.
  static constexpr std::size_t most_numbers = 350;
  static constexpr std::size_t longest_text = 1400;

  static bool is_name(std::string_view name);
  /// Nothing if it is malformed.
  static std::optional<Variable> parse(std::string_view datagram);
  [[nodiscard]] std::string encode() const;
  /// The first number, or the one that the text starts with; or 0.
  [[nodiscard]] double number() const;

  std::string name;
  std::vector<float> numbers{};
  bool is_array = false;
  std::optional<std::string> text{};
};

}  // namespace mote::net
