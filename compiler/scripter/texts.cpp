// Texts that are put together: by `+`, and by substitution.
#include <array>

#include "compiler/scripter/translation.hpp"

namespace mote::scripter {
namespace {

using Kind = Expression::Kind;

constexpr std::size_t most_values_in_a_call = 200;

/// A text as `scripter.expand` takes it, in as many calls as its values need.
class Layout {
 public:
  explicit Layout(Context& context) : context_(context) {}

  void add_text(std::string_view text) {
    for (const char letter : text) {
      if (letter != value_mark && letter != member_mark && letter != '\0') calls_.back().layout += letter;
    }
    longest_ += text.size();
  }

  void add_value(Value value, NumberFormat format = {}) {
    if (value.type == Type::array) value = convert(context_, value, Type::number);
    add(value_mark, format, {&value, 1}, value.type == Type::text ? value.longest : longest_number);
  }

  void add_substitution(const Expression& formatted) {
    if (const auto member = find_member(context_, formatted.operands[0]))
      return add(member_mark, formatted.format, *member, longest_member);
    const bool had_undeclared = std::exchange(context_.has_undeclared, false);
    const bool wants_text =
        formatted.operands[0].is(Kind::subroutine) && formatted.format.decimals == NumberFormat::unset;
    const Value value = translate(context_, formatted.operands[0], wants_text ? Type::text : Type::number);
    std::exchange(context_.has_undeclared, had_undeclared) ? add_text("???") : add_value(value, formatted.format);
  }

  Value finish(std::size_t limit) {
    if (calls_[0].values.empty()) return context_.literal(calls_[0].layout.substr(0, limit));
    const auto longest = static_cast<std::uint32_t>(std::min(longest_, limit));
    const Value buffer{Type::text, context_.take_memory(longest + 1), longest};
    std::vector<Code> steps;
    for (Call& part : calls_) {
      part.values.insert(part.values.begin(),
                         {buffer, context_.integer(steps.empty() ? 0 : 1), context_.literal(part.layout)});
      steps.push_back(call_builtin(context_, "scripter.expand", part.values, 0).value().code);
    }
    return {Type::text, context_.after(steps, buffer.code), longest};
  }

 private:
  struct Call {
    std::string layout;
    std::vector<Value> values;
  };

  void add(char mark, NumberFormat format, std::span<const Value> values, std::size_t longest) {
    // A string is passed by reference, and must be used before a later value can change it.
    const auto is_string = [](const Value& value) { return value.type == Type::text && value.variable != nullptr; };
    if (calls_.back().values.size() >= most_values_in_a_call ||
        (values.back().code->has_effects && std::ranges::any_of(calls_.back().values, is_string)))
      calls_.emplace_back();
    calls_.back().layout += {mark, format.width, format.decimals, format.mark};
    calls_.back().values.insert(calls_.back().values.end(), values.begin(), values.end());
    longest_ += longest;
  }

  Context& context_;
  std::vector<Call> calls_{1};
  std::size_t longest_ = 0;
};

}  // namespace

Value expand(Context& context, const Expression& line) {
  Layout layout(context);
  if (line.is(Kind::formatted)) {
    layout.add_value(translate(context, line.operands[0]), line.format);
    return layout.finish(context.string_size);
  }
  for (const Expression& piece : line.operands)
    piece.is(Kind::text) ? layout.add_text(piece.text) : layout.add_substitution(piece);
  return layout.finish(INT32_MAX);
}

Value concatenate(Context& context, std::span<const Value> parts, std::uint32_t longest) {
  Layout layout(context);
  for (const Value& part : parts) layout.add_value(part);
  return layout.finish(longest);
}

std::optional<std::array<Value, 2>> find_member(Context& context, const Expression& expression) {
  const bool is_element = expression.is(Kind::element);
  if (!context.reads_messages || (!expression.is(Kind::name) && !is_element) ||
      context.program.variables.find(expression.text) != nullptr || is_special(context.program, expression))
    return std::nullopt;
  return std::array{
      context.literal(expression.text),
      is_element ? convert(context, translate(context, expression.operands[0]), Type::integer) : context.integer(0)};
}

}  // namespace mote::scripter
