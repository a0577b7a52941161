// A YAML file as a tree of texts that know where they were written.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <string>
#include <string_view>
#include <vector>

namespace mote {

struct Node {
  enum class Kind { nothing, text, list, map };

  Kind kind = Kind::nothing;
  std::string key;        // in a map; in a list, the index
  std::string key_place;  // "file:line:column"
  std::string place;
  std::string text;
  std::vector<Node> children{};
  /// The text as it was written, if that refers to the environment.
  std::string reference{};
  /// A variable in it is not set, so that `text` is not known.
  bool is_unresolved = false;

  // These throw an Error that names the place if the node is of another kind.
  [[nodiscard]] const std::string& as_text() const;
  /// An absent value counts as empty, and a single text as a list of one.
  [[nodiscard]] std::vector<std::string> as_texts() const;
  [[nodiscard]] bool as_flag() const;
  /// Throws unless this is a map (or nothing) whose keys are all among these.
  void expect_keys(std::initializer_list<std::string_view> known) const;

  [[nodiscard]] const Node* find(std::string_view wanted) const;
};

/// A manifest that is only copied to another machine may refer to variables that are set there.
enum class Environment : std::uint8_t { required, optional };

inline constexpr std::size_t largest_document = 1 << 20;

/// `bytes` may be in any encoding that `decode_text` knows. In values, `${NAME}` is replaced from the environment, and
/// `$${` stands for `${`. `home` is the folder with the parser.
Node parse_document(std::string bytes, const std::string& path, const std::string& home,
                    Environment environment = Environment::required);

}  // namespace mote
