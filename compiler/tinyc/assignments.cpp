// `=`, the compound assignments, `++` and `--`.
#include <algorithm>

#include "compiler/tinyc/expressions.hpp"
#include "compiler/tinyc/texts.hpp"

namespace mote::tinyc {
namespace {

using Kind = Expression::Kind;

/// Rewrites a reference so that it can be evaluated twice, and gives the same place both times.
class Pin {
 public:
  /// `is_disturbed` if something between the two evaluations may write.
  Pin(Context& context, bool is_disturbed) : context_(context), is_disturbed_(is_disturbed) {}

  Code reference(Code code) {
    if (code->operands.empty()) return code;
    if (code->is(Opcode::field)) return rebuild(code, {reference(code->operands[0])});
    if (!code->is(Opcode::element) && !code->is(Opcode::slice)) return save(code);
    const Code index = code->operands[1];
    return rebuild(code, {reference(code->operands[0]),
                          index->constant() || (!is_disturbed_ && is_cheap(index, 2)) ? index : save(index)});
  }

  /// What must run first.
  std::vector<Code> steps;

 private:
  /// The engine's indexed accesses compute such an index for nothing.
  static bool is_cheap(Code index, int depth) {
    if (index->operands.empty()) return true;
    if (index->is(Opcode::get)) return index->operands[0]->is(Opcode::global);
    const bool is_simple = index->is(Opcode::add) || index->is(Opcode::subtract) || index->is(Opcode::multiply);
    return is_simple && depth > 0 &&
           std::ranges::all_of(index->operands, [&](Code part) { return is_cheap(part, depth - 1); });
  }

  Code rebuild(Code code, std::initializer_list<Code> operands) { return context_.builder.rebuild(*code, operands); }

  Code save(Code code) {
    const ir::LocalId saved = context_.temporaries.take(code->type);
    steps.push_back(context_.builder.set_local(saved, code));
    return context_.builder.get_local(saved);
  }

  Context& context_;
  bool is_disturbed_;
};

bool has_effects(const Value& value) {
  return value.form == Value::Form::builtin || (value.code != nullptr && value.code->has_effects);
}

/// Returns the steps that must run before the target is used.
std::vector<Code> pin(Context& context, Value& target, const Value& source) {
  if (target.form != Value::Form::memory) return {};
  Pin pin(context, has_effects(target) || has_effects(source));
  target.code = pin.reference(target.code);
  target.lenient = nullptr;
  return std::move(pin.steps);
}

void require_assignable(Context& context, const Value& target, const Expression& syntax) {
  if (target.is_assignable) return;
  if (target.form == Value::Form::builtin)
    context.reject(target.position, "'", target.builtin->name(), "' can only be read");
  if (syntax.is(Kind::name) && target.form == Value::Form::computed) {
    context.reject(target.position, "'", syntax.name, "' is a ",
                   target.is(Type::Kind::function) ? "function" : "constant",
                   " and cannot be assigned; declare a variable");
  }
  context.reject(target.position, "only a variable, an element or a field can be assigned");
}

Value assign_scalar(Context& context, const Expression& expression, Value target, const Value& source, bool is_used) {
  ir::Builder& builder = context.builder;
  const Type& type = *target.type;
  std::vector<Code> steps = expression.operation != nullptr ? pin(context, target, source) : std::vector<Code>{};
  const ir::LocalId result = is_used ? context.temporaries.take(type.value_type()) : 0;
  const bool gives_old = is_used && expression.is(Kind::step_afterwards);
  Value old = target;
  if (gives_old) {
    steps.push_back(builder.set_local(result, read_number(context, target)));
    old = computed(type, builder.get_local(result));
  }
  // A store into memory narrows by itself.
  const bool narrows = target.form == Value::Form::local || (is_used && !gives_old) || !type.is(Type::Kind::number);
  const Type& wanted = narrows ? type : context.types.number(type.value_type().element);
  Value next = expression.operation != nullptr ? apply_binary(context, expression, old, source) : source;
  if (expression.operation != nullptr) next.position = source.position;
  Code scalar = read_as(context, next, wanted);
  if (is_used && !gives_old) scalar = builder.sequence({builder.set_local(result, scalar), builder.get_local(result)});
  steps.push_back(store(context, target, scalar));
  if (is_used) steps.push_back(builder.get_local(result));
  return computed(is_used ? type : context.types.nothing(), builder.sequence(steps));
}

/// `s = s + t` is `s += t`, which needs no copy of `s`.
bool appends_to_itself(const Expression& assignment) {
  const Expression& target = *assignment.operands[0];
  const Expression& source = *assignment.operands[1];
  return assignment.operation == nullptr && target.is(Kind::name) && source.is(Kind::binary) &&
         source.operation->on_ints == Opcode::add && source.operands[0]->is(Kind::name) &&
         source.operands[0]->name == target.name;
}

Value assign_whole(Context& context, const Expression& expression, Value target, bool is_used) {
  const bool is_array = target.is(Type::Kind::array);
  bool appends = expression.operation != nullptr;
  if (!expression.is(Kind::assignment) || (appends && (!is_array || expression.operation->on_ints != Opcode::add)))
    read_number(context, target);

  const Expression& right = *expression.operands[1];
  const bool may_append = is_array && appends_to_itself(expression) && !has_effects(target);
  Value source = evaluate(context, may_append ? *right.operands[1] : right);
  if (may_append && source.is(Type::Kind::array) && !has_effects(source)) {
    appends = true;
  } else if (may_append) {
    source = apply_binary(context, right, target, source);
  }
  std::vector<Code> steps = is_used ? pin(context, target, source) : std::vector<Code>{};
  context.move_to(expression.position);
  steps.push_back(is_array ? assign_text(context, target, source, appends) : copy_struct(context, target, source));
  if (!is_used) return computed(context.types.nothing(), context.builder.sequence(steps));
  steps.push_back(target.code);
  return in_memory(*target.type, context.builder.sequence(steps));
}

}  // namespace

Value evaluate_assignment(Context& context, const Expression& expression, bool is_used) {
  const Value target = evaluate(context, *expression.operands[0]);
  require_assignable(context, target, *expression.operands[0]);
  if (!target.type->is_scalar()) return assign_whole(context, expression, target, is_used);
  const Value source = expression.is(Kind::assignment) ? evaluate(context, *expression.operands[1])
                                                       : Value{.type = &context.types.integer(),
                                                               .code = context.builder.integer(1),
                                                               .position = expression.position};
  return assign_scalar(context, expression, target, source, is_used);
}

}  // namespace mote::tinyc
