#include "compiler/bitlash/translator.hpp"

namespace mote::bitlash {
namespace {

using Kind = Node::Kind;
using Sign = std::pair<std::string_view, Opcode>;

constexpr auto signs = std::to_array<Sign>({{"*", Opcode::multiply},
                                            {"/", Opcode::divide},
                                            {"%", Opcode::remainder},
                                            {"+", Opcode::add},
                                            {"-", Opcode::subtract},
                                            {"<<", Opcode::shift_left},
                                            {">>", Opcode::shift_right},
                                            {"<", Opcode::less},
                                            {"<=", Opcode::less_equal},
                                            {">", Opcode::greater},
                                            {">=", Opcode::greater_equal},
                                            {"==", Opcode::equal},
                                            {"!=", Opcode::not_equal},
                                            {"&", Opcode::bit_and},
                                            {"|", Opcode::bit_or},
                                            {"^", Opcode::bit_xor},
                                            {"&&", Opcode::bit_and},
                                            {"||", Opcode::bit_or}});

}  // namespace

Code Translator::load(std::int32_t global) { return builder_.get(builder_.global(global), MOTE_INT); }
Code Translator::store(std::int32_t global, Code number) {
  return builder_.put(builder_.global(global), MOTE_INT, number);
}

Code Translator::record_at(Code start, Code offset) {
  return builder_.index(Opcode::element, builder_.global(records_global), op(Opcode::add, start, offset),
                        sizeof(std::int32_t));
}

Code Translator::keep(Code code, std::vector<Code>& steps) {
  if (code->constant()) return code;
  if (taken_ == temporaries_.size()) temporaries_.push_back(builder_.add_local(int_type));
  steps.push_back(builder_.set_local(temporaries_[taken_], code));
  return builder_.get_local(temporaries_[taken_++]);
}

Code Translator::after(std::vector<Code> steps, Code result) {
  steps.push_back(result);
  return builder_.sequence(steps);
}

Code Translator::binary(const Node& node) {
  Code left = value(node.operands[0]);
  Code right = value(node.operands[1]);
  builder_.set_source(node.position.source());
  const Opcode opcode = std::ranges::find(signs, node.text, &Sign::first)->second;
  if (node.text == "&&" || node.text == "||") {
    std::tie(left, right) = std::pair(builder_.truth(left), builder_.truth(right));
    // Both sides are always evaluated, which shows only if the right one has effects.
    if (!right->has_effects)
      return node.text == "&&" ? builder_.choice(left, right, builder_.integer(0))
                               : builder_.choice(left, builder_.integer(1), right);
  }
  if (!is_division(opcode) || right->constant().value_or(0) != 0) return op(opcode, left, right);
  // The instruction's own fault would end the slot, and with it a session at the prompt.
  std::vector<Code> steps;
  right = keep(right, steps);
  steps.push_back(builder_.when(builder_.negation(right), fail("division by zero")));
  return op(opcode, left, after(steps, right));
}

Code Translator::value(const Node& node) {
  std::vector<Code> steps;
  switch (node.kind) {
    case Kind::string: return builtin("bitlash.string", {text(node.text)});
    case Kind::variable: return load(node.number);
    case Kind::binary: return binary(node);
    case Kind::call: return call(node);
    case Kind::assignment: return builder_.sequence({effect(node), load(node.number)});
    case Kind::step: {
      const Code result = node.text == "after" ? keep(load(node.number), steps) : load(node.number);
      steps.push_back(effect(node));
      return after(steps, result);
    }
    case Kind::unary: break;
    default: return builder_.integer(node.number);
  }
  const Code operand = value(node.operands[0]);
  if (node.text == "!") return builder_.negation(operand);
  if (node.text == "~") return op(Opcode::bit_xor, operand, -1);
  return node.text == "-" ? op(Opcode::subtract, builder_.integer(0), operand) : operand;
}

}  // namespace mote::bitlash
