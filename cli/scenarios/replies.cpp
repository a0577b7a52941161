// Expectations of a command's reply: a text in it, or members that it has.
#include "cli/scenarios/observations.hpp"
#include "kernel/base/error.hpp"

namespace mote::cli {
namespace {

struct Pattern {
  explicit Pattern(const mote_node& node)
      : kind(static_cast<Node::Kind>(node.kind)), key(node.key), text(node.text, node.length) {
    for (const mote_node& child : scenario::children_of(node)) children.emplace_back(child);
    try {
      range.emplace(node);
    } catch (const scenario::Mistake&) {
      // It is compared as a text.
    }
  }

  /// A map may have further members, and a list further items.
  [[nodiscard]] bool fits(const Node& node) const {
    if (node.kind != kind) return false;
    if (const auto number = scenario::parse_number(node.text); number && range) return range->contains(*number);
    return node.text == text && std::ranges::all_of(children, [&](const Pattern& child) {
             return node.find(child.key) != nullptr && child.fits(*node.find(child.key));
           });
  }

  Node::Kind kind;
  std::string key;
  std::string text;
  std::optional<scenario::Range> range;
  std::vector<Pattern> children;
};

/// JSON is YAML, once nothing in it can be taken for a reference to the environment.
Node parse_reply(const std::string& reply, const std::string& home) {
  std::string text;
  for (const char character : reply) text += character == '{' && text.ends_with('$') ? "${" : std::string(1, character);
  try {
    return parse_document(text, "reply", home);
  } catch (const Error&) {
    return {};
  }
}

class ReplyExpectation final : public scenario::Step {
 public:
  ReplyExpectation(const Observations& observations, const mote_node& value)
      : observations_(observations), pattern_(value) {
    if (pattern_.kind == Node::Kind::map ? pattern_.children.empty() : pattern_.text.empty())
      throw scenario::Mistake(value, "'reply' needs a text, or members such as {POWER: ON}");
  }

  bool holds() noexcept override {
    if (std::exchange(seen_, observations_.reply_count) == observations_.reply_count || !observations_.reply)
      return false;
    const std::string& reply = *observations_.reply;
    if (pattern_.kind == Node::Kind::text) return reply.find(pattern_.text) != std::string::npos;
    return pattern_.fits(parse_reply(reply, observations_.runtime->setup().options.home));
  }

  void start() override { seen_ = observations_.reply_count; }

  std::string actual() override { return observations_.reply.value_or("no reply"); }

 private:
  const Observations& observations_;
  Pattern pattern_;
  std::size_t seen_ = 0;
};

}  // namespace

std::unique_ptr<scenario::Step> expect_reply(const Observations& observations, const mote_node& value) {
  return std::make_unique<ReplyExpectation>(observations, value);
}

}  // namespace mote::cli
