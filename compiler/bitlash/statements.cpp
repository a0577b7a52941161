#include "compiler/bitlash/translator.hpp"

namespace mote::bitlash {

using Kind = Node::Kind;

/// Of a statement that contains no other, or of an expression whose value is not needed.
Code Translator::effect(const Node& node) {
  std::vector<Code> arguments;
  switch (node.kind) {
    case Kind::assignment: return store(node.number, value(node.operands[0]));
    case Kind::step: return store(node.number, op(Opcode::add, load(node.number), node.operands[0].number));
    case Kind::print: return print(node);
    case Kind::definition: return builtin("bitlash.define", {text(node.text), text(node.operands[1].text)});
    case Kind::command:
      for (const Node& operand : node.operands)
        arguments.push_back(operand.is(Kind::string) ? text(operand.text) : value(operand));
      return builtin(node.text, arguments);
    default: return builder_.discard(value(node));
  }
}

Code Translator::print(const Node& node) {
  std::vector<Code> steps;
  Code outer_pin = nullptr;
  if (node.number != 0) outer_pin = keep(builtin("bitlash.redirect", {value(node.operands[0])}), steps);
  for (const Node& part : std::span(node.operands).subspan(node.number)) {
    // The length is passed, for a device may be sent a zero.
    steps.push_back(
        part.is(Kind::string)
            ? builtin("bitlash.print", {text(part.text), builder_.integer(static_cast<int>(part.text.size()))})
            : builtin("bitlash.print_number", {value(part.operands[0]), builder_.integer(part.number)}));
  }
  if (outer_pin != nullptr) steps.push_back(builder_.discard(builtin("bitlash.redirect", {outer_pin})));
  return builder_.sequence(steps);
}

Code Translator::statements(std::span<const Node> nodes, bool is_last) {
  std::vector<Code> steps;
  for (const Node& node : nodes) steps.push_back(statement(node, is_last && &node == &nodes.back()));
  if (nodes.empty() && is_last) steps.push_back(builder_.set_local(result_, builder_.integer(0)));
  return builder_.sequence(steps);
}

Code Translator::selection(const Node& node, bool is_last) {
  const std::vector<Node>& options = node.operands[1].operands;
  std::vector<Code> steps;
  const Code selector = keep(value(node.operands[0]), steps);
  if (options.empty()) return after(steps, statements({}, is_last));
  // Label n stands before option n, and the last after them all.
  const auto count = static_cast<std::int32_t>(options.size());
  const ir::Label first = builder_.add_labels(options.size() + 1);
  std::map<std::int32_t, ir::Label> cases;
  for (std::int32_t index = 0; index + 1 < count; ++index) cases[index] = first + index;
  steps.push_back(builder_.when(op(Opcode::less, selector, 0), builder_.jump(first)));
  std::vector<Code> rungs{after(steps, builder_.dispatch(selector, cases, first + count - 1))};
  for (const Node& option : options)
    rungs.push_back(builder_.sequence({statement(option, is_last), builder_.jump(first + count)}));
  return builder_.ladder(first, rungs);
}

Code Translator::statement(const Node& node, bool is_last) {
  builder_.set_source(node.position.source());
  // No value is kept from one statement to the next, or past the start of one inside it.
  taken_ = 0;
  const std::span<const Node> parts = node.operands;
  switch (node.kind) {
    case Kind::block: return statements(parts, is_last);
    case Kind::selection: return selection(node, is_last);
    case Kind::branch: {
      const Code condition = value(parts[0]);
      const Code then = statement(parts[1], is_last);
      return builder_.choice(condition, then, statements(parts.subspan(2), is_last));
    }
    case Kind::loop: {
      const Code condition = value(parts[0]);
      const Code rounds = builder_.repeat(statement(parts[1], is_last), condition);
      return builder_.choice(condition, rounds, statements({}, is_last));
    }
    case Kind::result:
      if (line_end_) return builder_.sequence({effect(parts[0]), builder_.jump(*line_end_)});
      return builder_.perform(Opcode::leave, {value(parts[0])});
    default: break;
  }
  if (!is_last) return effect(node);
  if (node.kind > Kind::call) return builder_.sequence({effect(node), statements({}, true)});
  return builder_.set_local(result_, value(node));
}

std::size_t Translator::add_parameters() {
  const std::size_t count = builder_.function().type.parameters.size();
  for (std::size_t index = record_head; index < count; ++index) builder_.add_local(int_type);
  return count;
}

void Translator::finish(Code body) {
  builder_.set_source(builder_.function().source);
  const Code record = builder_.get_local(record_);
  std::vector<Code> steps;
  if (parameters_ == 0) {
    steps.push_back(builder_.set_local(record_, load(record_global)));
    steps.push_back(builder_.set_local(count_, builder_.get(record_at(record, builder_.integer(0)), MOTE_INT)));
  }
  if (has_calls_) {
    steps.push_back(
        builder_.set_local(top_, op(Opcode::add, op(Opcode::add, record, builder_.get_local(count_)), record_head)));
    steps.push_back(
        builder_.when(op(Opcode::greater, builder_.get_local(top_), records_size - record_head - most_arguments),
                      fail("stack overflow: calls nest too deep; end the recursion")));
  }
  steps.push_back(body);
  builder_.function().body = after(steps, builder_.perform(Opcode::leave, {builder_.get_local(result_)}));
}

void Translator::translate_function(const Node& body) { finish(statement(body, true)); }

void Translator::translate_relay(std::uint32_t direct) {
  std::vector<Code> arguments{builder_.get_local(record_), builder_.get_local(count_)};
  while (arguments.size() < program_.job.module.functions[direct].type.parameters.size())
    arguments.push_back(
        builder_.get(record_at(arguments[0], builder_.integer(static_cast<int>(arguments.size()))), MOTE_INT));
  finish(builder_.set_local(result_, builder_.call(Opcode::call, direct, int_type, arguments)));
}

void Translator::translate_lines(std::span<const Node> lines) {
  std::vector<Code> steps;
  for (const Node& line : lines) {
    const Code number = builder_.integer(static_cast<int>(steps.size()) + 1);
    line_end_ = builder_.add_labels();
    const Code body = builder_.block(*line_end_, statement(line, false));
    steps.push_back(builder_.when(op(Opcode::less, load(line_global), number),
                                  builder_.sequence({store(line_global, number), body})));
  }
  finish(builder_.sequence(steps));
}

void Translator::translate_start() {
  std::vector<Code> steps;
  for (const auto& [name, definition] : program_.definitions) {
    steps.push_back(builtin("bitlash.declare",
                            {builder_.integer(definition.index), text(name), text(definition.node->operands[1].text),
                             text(program_.job.module.functions[definition.function].name)}));
  }
  builder_.function().body = after(steps, builtin("bitlash.start"));
}

void Translator::translate_runner() {
  builder_.function().body = builder_.sequence({builtin("bitlash.begin_job"), builtin("bitlash.end_job")});
}

}  // namespace mote::bitlash
