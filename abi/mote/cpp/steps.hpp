// What packs' words for scenarios have in common.
#pragma once

#include <sys/stat.h>

#include <fstream>
#include <list>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/transcript.hpp"

namespace mote::scenario {

/// The words that a pack offers.
class Words {
 public:
  explicit Words(Host host) : host_(host) {}

  void stimulus(const std::string& word, StepKind::Maker make, std::uint32_t flags = 0) {
    offer(MOTE_STIMULUS_PREFIX + word, std::move(make), flags);
  }
  void expectation(const std::string& word, StepKind::Maker make) {
    offer(MOTE_EXPECTATION_PREFIX + word, std::move(make), 0);
  }

 private:
  void offer(const std::string& service, StepKind::Maker make, std::uint32_t flags) {
    host_.offer_service(service, MOTE_SCENARIO_VERSION, kinds_.emplace_back(std::move(make), flags).table());
  }

  Host host_;
  std::list<StepKind> kinds_;
};

/// Gives what `read` returns, and turns its Failure into a mistake at the node's line.
template <class Read>
auto read_at(const mote_node& node, const Read& read) {
  try {
    return read();
  } catch (const Failure& failure) {
    throw Mistake(node, failure.what());
  }
}

/// Calls `take` with each entry of a map, and places its Failure there.
inline void for_each_entry(const mote_node& map, const std::string& example,
                           const std::function<void(const mote_node&)>& take) {
  for (const mote_node& entry : entries_of(map, example)) read_at(entry, [&] { take(entry); });
}

/// The node itself, unless it is a list.
inline std::span<const mote_node> one_or_more(const mote_node& node) {
  if (node.kind != MOTE_NODE_LIST) return {&node, 1};
  if (node.child_count == 0) throw Mistake(node, "the list is empty");
  return children_of(node);
}

/// From `up` or `down`.
inline bool is_up(const mote_node& node) {
  const std::string word = text_of(node);
  if (word != "up" && word != "down") throw Mistake(node, concat("'", node.key, "' is up or down, not '", word, "'"));
  return word == "up";
}

inline Duration duration_of(const mote_node& node) {
  const std::string text = text_of(node);
  const bool is_short = text.ends_with("ms");
  const auto number =
      text.ends_with('s') ? parse_number(text.substr(0, text.size() - (is_short ? 2 : 1))) : std::nullopt;
  if (!number || *number < 0 || *number > 1e6)
    throw Mistake(node, concat("'", node.key, "' is written as 250ms or 3s"));
  return Duration(std::llround(*number * (is_short ? 1e3 : 1e6)));
}

inline std::string hex_bytes(std::string_view bytes) {
  constexpr std::string_view digits = "0123456789ABCDEF";
  std::string text;
  for (const char byte : bytes) ((text += text.empty() ? "" : " ") += digits[byte >> 4 & 15]) += digits[byte & 15];
  return text;
}

/// Pairs of digits, with or without spaces between them. Throws a Failure.
inline std::string parse_hex_bytes(std::string_view text) {
  std::string bytes;
  for (std::size_t at = 0; (at = text.find_first_not_of(" \n", at)) != std::string_view::npos; at += 2) {
    std::uint8_t byte = 0;
    if (at + 2 > text.size() || std::from_chars(&text[at], &text[at + 1] + 1, byte, 16).ptr != &text[at + 1] + 1)
      fail("'", text, "' is no list of bytes such as 01 A0 FF");
    bytes += static_cast<char>(byte);
  }
  return bytes;
}

/// From a text, {hex: ...} or {file: ...}.
inline std::string bytes_of(const mote_node& node, const std::string& folder) {
  if (node.kind == MOTE_NODE_TEXT) return text_of(node);
  const std::string_view form = node.kind == MOTE_NODE_MAP && node.child_count == 1 ? node.children[0].key : "";
  if (form != "hex" && form != "file") throw Mistake(node, "bytes are a text, {hex: 01 A0 FF} or {file: PATH}");
  const std::string text = text_of(node.children[0]);
  if (form == "hex") return read_at(node, [&] { return parse_hex_bytes(text); });
  const std::string path = text.starts_with('/') ? text : concat(folder, "/", text);
  struct stat status {};
  if (::stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) throw Mistake(node, path + " is no regular file");
  std::ifstream file(path, std::ios::binary);
  if (!file)
    throw Mistake(node, concat("cannot open ", path, ": ", error_text(errno), "; paths are relative to the scenario"));
  return {std::istreambuf_iterator<char>(file), {}};
}

/// A stimulus that does several things.
struct Actions final : Step {
  void start() override {
    for (const auto& action : list) action();
  }

  std::vector<std::function<void()>> list;
};

/// Holds when each of its parts has.
class AllOf final : public Step {
 public:
  /// `label` comes before what the part says there is.
  void add(std::string label, std::unique_ptr<Step> step) { parts_.push_back({std::move(label), std::move(step)}); }

  /// Expects one or more pieces of bytes in a stream, in their order.
  void add_bytes(std::string label, Transcript& stream, const mote_node& node, const std::string& folder) {
    std::vector<std::string> texts;
    for (const mote_node& item : one_or_more(node)) {
      if (texts.emplace_back(bytes_of(item, folder)).empty()) throw Mistake(item, "there are no bytes to expect");
    }
    const auto show = one_or_more(node)[0].kind == MOTE_NODE_TEXT ? &in_quotes : &hex_bytes;
    add(std::move(label), std::make_unique<StreamExpectation>(stream, std::move(texts), show));
  }

  void start() override {
    for (Part& part : parts_) part.step->start();
  }

  bool holds() noexcept override {
    for (Part& part : parts_) part.has_held = part.has_held || part.step->holds();
    return std::ranges::all_of(parts_, &Part::has_held);
  }

  std::string actual() override {
    std::string text;
    for (Part& part : parts_) text += concat(text.empty() ? "" : ", ", part.label, part.step->actual());
    return text;
  }

 private:
  struct Part {
    std::string label;
    std::unique_ptr<Step> step;
    bool has_held = false;
  };

  std::vector<Part> parts_;
};

}  // namespace mote::scenario
