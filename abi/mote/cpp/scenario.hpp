// Stimuli and expectations as C++ classes. See mote/services/scenario.h.
#pragma once

#include <charconv>
#include <chrono>
#include <cmath>
#include <functional>
#include <limits>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>

#include "mote/services/scenario.h"

namespace mote::scenario {

/// Thrown while a step is prepared. Any other exception is about the step's value as a whole.
struct Mistake : std::runtime_error {
  Mistake(const mote_node& node, const std::string& message) : std::runtime_error(message), place(node.place) {}

  std::string place;
};

inline std::span<const mote_node> children_of(const mote_node& node) { return {node.children, node.child_count}; }

/// `example` shows what is wanted, in case the node is something else.
inline std::span<const mote_node> entries_of(const mote_node& node, const std::string& example) {
  if (node.kind != MOTE_NODE_MAP || node.child_count == 0)
    throw Mistake(node, "'" + std::string(node.key) + "' needs 'key: value' pairs, such as " + example);
  return children_of(node);
}

inline std::string text_of(const mote_node& node) {
  if (node.kind != MOTE_NODE_TEXT) throw Mistake(node, "'" + std::string(node.key) + "' needs a single value");
  return {node.text, node.length};
}

/// The whole text as a finite number, in decimal or with 0x.
inline std::optional<double> parse_number(std::string_view text) {
  const bool is_hexadecimal = text.starts_with("0x") || text.starts_with("0X");
  if (is_hexadecimal) text.remove_prefix(2);
  double number = 0;
  const char* end = text.data() + text.size();
  const auto result =
      std::from_chars(text.data(), end, number, is_hexadecimal ? std::chars_format::hex : std::chars_format::general);
  return result.ec == std::errc() && result.ptr == end && std::isfinite(number) ? std::optional(number) : std::nullopt;
}

/// The shortest text that reads back as the same number.
inline std::string number_text(double number) {
  std::string text(400, '\0');
  text.resize(std::to_chars(text.data(), text.data() + text.size(), number, std::chars_format::fixed).ptr -
              text.data());
  return text;
}

/// The numbers that an expectation accepts: `5`, `4.5..5.5`, `..5` or `5..`.
struct Range {
  explicit Range(const mote_node& node) {
    const std::string text = text_of(node);
    const std::size_t dots = text.find("..");
    const auto bound = [&](const std::string& part, double open) {
      const auto number = part.empty() && text.size() > 2 ? open : parse_number(part);
      if (!number) throw Mistake(node, "'" + text + "' is no number, and no range such as 20.5..21.5");
      return *number;
    };
    least = bound(text.substr(0, dots), -std::numeric_limits<double>::infinity());
    most = dots == std::string::npos ? least : bound(text.substr(dots + 2), std::numeric_limits<double>::infinity());
    if (least > most) throw Mistake(node, "the range '" + text + "' is empty; write the lower bound first");
  }

  [[nodiscard]] bool contains(double number) const { return number >= least && number <= most; }

  double least = 0;
  double most = 0;
};

/// A stimulus overrides `start`, and an expectation the other two.
class Step {
 public:
  Step() = default;
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;
  virtual ~Step() = default;

  /// What it throws fails the scenario.
  virtual void start() {}
  virtual bool holds() noexcept { return false; }
  virtual std::string actual() { return ""; }

  /// For `start` after a restart: how long ago it was first given.
  std::chrono::microseconds age{};
};

/// A stimulus that does one thing.
class Action final : public Step {
 public:
  explicit Action(std::function<void()> action) : action_(std::move(action)) {}
  void start() override { action_(); }

 private:
  std::function<void()> action_;
};

/// The table to offer for one word. It points to this object.
class StepKind {
 public:
  using Maker = std::function<std::unique_ptr<Step>(const mote_node& value, const std::string& folder)>;

  explicit StepKind(Maker make, std::uint32_t flags = 0)
      : make_(std::move(make)),
        table_{sizeof(mote_step_kind),
               flags,
               this,
               &prepare,
               [](void* step, std::int64_t age) noexcept { return prepared(step).start(age); },
               [](void* step) noexcept { return prepared(step).step->holds(); },
               [](void* step) noexcept { return prepared(step).actual(); },
               [](void* step) noexcept { delete &prepared(step); }} {}
  StepKind(const StepKind&) = delete;
  StepKind& operator=(const StepKind&) = delete;
  ~StepKind() = default;

  [[nodiscard]] const mote_step_kind* table() const { return &table_; }

 private:
  struct Prepared {
    std::unique_ptr<Step> step;
    std::string text{};

    const char* start(std::int64_t age) noexcept {
      try {
        step->age = std::chrono::microseconds(age);
        step->start();
        return nullptr;
      } catch (const std::exception& error) {
        return (text = error.what()).c_str();
      }
    }

    const char* actual() noexcept {
      try {
        text = step->actual();
      } catch (const std::exception& error) {
        text = error.what();
      }
      return text.c_str();
    }
  };

  static Prepared& prepared(void* step) { return *static_cast<Prepared*>(step); }

  static void* prepare(void* self, const mote_step_source* source) noexcept {
    try {
      return new Prepared{static_cast<StepKind*>(self)->make_(*source->value, source->folder)};
    } catch (const Mistake& mistake) {
      source->refuse(source->context, mistake.place.c_str(), mistake.what());
    } catch (const std::exception& error) {
      source->refuse(source->context, source->value->place, error.what());
    }
    return nullptr;
  }

  Maker make_;
  mote_step_kind table_;
};

}  // namespace mote::scenario
