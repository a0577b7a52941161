// Values for telemetry and for the main page.
#pragma once

#include "reading/values.hpp"

namespace mote::sml {

class Output {
 public:
  /// Both must outlive it.
  Output(const Descriptor& descriptor, const Values& values);

  /// An object for each prefix. A value without a reading is left out; or with `names_only` it is 0 or "".
  [[nodiscard]] std::string members(bool names_only = false) const { return members_of(root_, names_only); }
  /// The same with only that value.
  [[nodiscard]] std::string members_with(std::size_t index) const;
  [[nodiscard]] std::string rows() const;

 private:
  /// A value, or an object.
  struct Node {
    Node& child(const std::string& key);

    std::string name{};
    std::optional<std::size_t> value{};
    std::vector<Node> children{};
  };

  [[nodiscard]] std::string members_of(const Node& node, bool names_only, std::optional<std::size_t> only = {}) const;
  [[nodiscard]] std::string text_of(std::size_t index) const;

  const Descriptor& descriptor_;
  const Values& values_;
  Node root_;
};

}  // namespace mote::sml
