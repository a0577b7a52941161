#include "kernel/setup/document.hpp"

#include <algorithm>
#include <cstdlib>
#include <forward_list>

#include "kernel/base/error.hpp"
#include "kernel/base/unicode.hpp"
#include "kernel/setup/library.hpp"
#include "kernel/setup/settings.hpp"
#include "kernel/yaml/events.hpp"

namespace mote {
namespace {

// Aliases let a short file stand for a huge or endless tree.
constexpr std::size_t deepest_nesting = 32;
constexpr std::size_t most_nodes = 100'000;
constexpr std::size_t most_text = 16 << 20;
constexpr std::size_t most_flat_lines = 16;

[[noreturn]] void refuse_unset(const std::string& place, std::string_view what) {
  fail(Failure::setup, place, "the environment variable ", what, " is not set; set it, or write the value itself");
}

void expand_environment(Node& node, std::string_view text, Environment environment) {
  const std::string& place = node.place;
  const std::string_view written = text;
  std::string& result = node.text;
  for (std::size_t start = 0; (start = text.find("${")) != std::string_view::npos;) {
    result += text.substr(0, start);
    text.remove_prefix(start + 2);
    if (start > 0 && result.ends_with('$')) {
      result += '{';
      continue;
    }
    const std::size_t end = text.find('}');
    if (end == std::string_view::npos)
      fail(Failure::setup, place, "'${' has no closing '}'; write '$${' for the text itself");
    const std::string name(text.substr(0, end));
    const char* value = std::getenv(name.c_str());
    if (value == nullptr && environment == Environment::required) refuse_unset(place, name);
    node.reference = written;
    node.is_unresolved = node.is_unresolved || value == nullptr;
    result += value != nullptr ? value : "";
    text.remove_prefix(end + 1);
  }
  result += text;
}

/// YAML takes a pasted quote or space as part of a word, which gives a baffling error or a silently wrong value. They
/// are allowed in comments and between plain quotes.
void refuse_lookalikes(std::string_view text, const std::string& path) {
  std::size_t line = 1;
  char quote = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const char character = text[at];
    const bool starts_word = at == 0 || std::string_view(" \t\n[{,:").find(text[at - 1]) != std::string_view::npos;
    if (character == '\n') ++line;
    if (quote != 0) {
      if (character == quote) quote = 0;
      if (character == '\\' && quote == '"' && text.substr(at + 1, 1) != "\n") ++at;
    } else if (character == '#' && starts_word) {
      quote = '\n';
    } else if ((character == '"' || character == '\'') && (starts_word || text[at - 1] == character)) {
      quote = character;
    } else if (const std::string name = describe_lookalike(read_utf8(text.substr(at)).value); !name.empty()) {
      fail(Failure::setup, concat(path, ':', line, ':', column_after(text.substr(0, at))), name,
           ", or put the value in plain quotes");
    }
  }
}

/// Reads a file of nothing but comments and `key: word` lines, as the default manifest is, without loading the parser.
std::optional<Node> parse_flat(std::string_view text, const std::string& path) {
  const auto is_word = [](std::string_view part) {
    return !part.empty() && part != "null" &&
           part.find_first_not_of("abcdefghijklmnopqrstuvwxyz") == std::string_view::npos;
  };
  Node root{.kind = Node::Kind::map};
  for (std::size_t number = 1; !text.empty(); ++number) {
    const std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(line.size() + 1, text.size()));
    if (line.starts_with('#')) continue;
    const std::string_view key = line.substr(0, line.find(": "));
    const std::string_view value = line.substr(std::min(key.size() + 2, line.size()));
    if (!is_word(key) || !is_word(value) || root.find(key) != nullptr || number > most_flat_lines) return std::nullopt;
    root.children.push_back({Node::Kind::text, std::string(key), concat(path, ':', number, ":1"),
                             concat(path, ':', number, ':', key.size() + 3), std::string(value)});
    if (root.place.empty()) root.key_place = root.place = root.children[0].key_place;
  }
  return root.children.empty() ? std::nullopt : std::optional(std::move(root));
}

/// Makes the tree from the parser's events.
class Converter {
 public:
  Converter(const std::string& path, Environment environment) : path_(path), environment_(environment) {}

  Node read(const std::string& text, const std::string& home) {
    const std::string module = resolve_path(home, yaml::module_file);
    try {
      const Library library(module, Opening::shared);
      const auto parse = *static_cast<const yaml::Parse*>(library.describe(yaml::module_export));
      parse(
          text, [](void* self, const yaml::Event& event) { static_cast<Converter*>(self)->record(event); }, this);
    } catch (const FileError& problem) {
      fail(Failure::setup, module, "cannot load the YAML parser: ", problem.what(),
           "; install yaml-cpp, or reinstall mote");
    }
    if (events_.empty()) return {};
    if (events_.back().kind == Kind::error) {
      fail(Failure::setup, place(events_.back()), "this is not valid YAML: ", events_.back().text,
           text.find("\n\t") != std::string::npos ? "; indent with spaces, not tabs" : "");
    }
    std::size_t next = 0;
    Node root = convert(next, 0);
    for (; next < events_.size(); ++next) {
      if (events_[next].kind != Kind::null)
        fail(Failure::setup, place(events_[next]), "a second document starts here; remove the '---' before it");
    }
    return root;
  }

 private:
  using Kind = yaml::Event::Kind;

  void record(yaml::Event event) {
    if (events_.size() > 2 * most_nodes) refuse_size(place(event));
    event.text = texts_.emplace_front(event.text);
    if (event.kind != Kind::alias && event.anchor > anchors_.size()) anchors_.push_back(events_.size());
    events_.push_back(event);
  }

  [[nodiscard]] std::string place(const yaml::Event& event) const {
    return event.line < 0 ? path_ : concat(path_, ':', event.line + 1, ':', event.column + 1);
  }

  [[noreturn]] static void refuse_size(const std::string& place) {
    fail(Failure::setup, place, "the file nests deeper than ", deepest_nesting, " levels, or has more than ",
         most_nodes, " values or 16 MB of text");
  }

  /// Takes the value that starts at event `next`.
  Node convert(std::size_t& next, std::size_t depth) {
    const yaml::Event& event = events_[next++];
    Node node;
    node.key_place = node.place = place(event);
    text_size_ += event.text.size();
    if (depth > deepest_nesting || ++node_count_ > most_nodes || text_size_ > most_text) refuse_size(node.place);
    if (event.kind == Kind::alias) {
      std::size_t anchored = anchors_.at(event.anchor - 1);
      return convert(anchored, depth + 1);
    }
    if (event.kind == Kind::text) {
      node.kind = Node::Kind::text;
      expand_environment(node, event.text, environment_);
    }
    if (event.kind != Kind::list && event.kind != Kind::map) return node;
    node.kind = event.kind == Kind::list ? Node::Kind::list : Node::Kind::map;
    while (events_[next].kind != Kind::end) {
      Node item = convert(next, depth + 1);
      if (event.kind == Kind::map) {
        add_entry(node, item, convert(next, depth + 1));
      } else {
        item.key = concat(node.children.size());
        node.children.push_back(std::move(item));
      }
    }
    ++next;
    return node;
  }

  static void add_entry(Node& map, const Node& key, Node value) {
    constexpr std::size_t most_keys = 2000;
    if (key.kind != Node::Kind::text) fail(Failure::setup, key.place, "a key must be a word");
    if (map.children.size() == most_keys) fail(Failure::setup, key.place, "a map has at most ", most_keys, " keys");
    if (const Node* first = map.find(key.text)) {
      fail(Failure::setup, key.place, "'", key.text, "' is given twice; the first is at ", first->key_place);
    }
    value.key = key.text;
    value.key_place = key.place;
    if (value.kind == Node::Kind::nothing) value.place = key.place;
    map.children.push_back(std::move(value));
  }

  const std::string& path_;
  Environment environment_;
  std::vector<yaml::Event> events_;
  std::forward_list<std::string> texts_;
  std::vector<std::size_t> anchors_;  // the event of each; the parser numbers them from 1
  std::size_t node_count_ = 0;
  std::size_t text_size_ = 0;
};

}  // namespace

const std::string& Node::as_text() const {
  if (kind != Kind::text) fail(Failure::setup, place, "'", key, "' needs a single value");
  if (is_unresolved) refuse_unset(place, concat("in '", reference, "'"));
  return text;
}

std::vector<std::string> Node::as_texts() const {
  if (kind == Kind::map) fail(Failure::setup, place, "'", key, "' needs a list, such as [one, two]");
  if (kind == Kind::text) return {as_text()};
  std::vector<std::string> texts;
  for (const Node& child : children) {
    if (child.kind != Kind::text) fail(Failure::setup, child.place, "each item of '", key, "' must be a single value");
    texts.push_back(child.as_text());
  }
  return texts;
}

bool Node::as_flag() const {
  const auto flag = parse_flag(as_text());
  if (!flag) fail(Failure::setup, place, "'", key, "' must be true or false, not '", text, "'");
  return *flag;
}

void Node::expect_keys(std::initializer_list<std::string_view> known) const {
  const std::vector<std::string> names(known.begin(), known.end());
  if (kind != Kind::map && kind != Kind::nothing) {
    fail(Failure::setup, place, "expected 'key: value' pairs with the keys ", join(names, ", "));
  }
  for (const Node& child : children) {
    if (std::ranges::count(names, child.key) > 0) continue;
    NearestName nearest(child.key);
    for (const std::string& name : names) nearest.consider(name);
    fail(Failure::setup, child.key_place, "unknown key '", child.key, "'",
         nearest.best().empty() ? concat("; the keys here are ", join(names, ", ")) : nearest.hint());
  }
}

const Node* Node::find(std::string_view wanted) const {
  const auto child = std::ranges::find(children, wanted, &Node::key);
  return child != children.end() ? &*child : nullptr;
}

Node parse_document(std::string bytes, const std::string& path, const std::string& home, Environment environment) {
  const std::string text = decode_text(std::move(bytes));
  if (auto flat = parse_flat(text, path)) return std::move(*flat);
  refuse_lookalikes(text, path);
  return Converter(path, environment).read(text, home);
}

}  // namespace mote
