// `for`. An index is a float that may lie anywhere, and checking that would be most of a loop's work. So where one test
// before a loop can show that its indices stay inside their arrays, a second form of it runs, which counts in an int.
#include <bit>
#include <cmath>

#include "compiler/scripter/translation.hpp"

namespace mote::scripter {
namespace {

using Kind = Expression::Kind;

/// Floats count exactly up to twice this.
constexpr float largest_count = 1 << 23;

/// An element whose index is the counter, plus or minus what the loop does not change.
struct Access {
  const Expression* index;
  const Variable* array;
  const Expression* offset = nullptr;
  bool subtracts = false;
};

class Analysis {
 public:
  Analysis(const Context& context, const Statement& loop)
      : variables_(context.program.variables), counter_(loop.values[0].text) {
    visit(loop.body, [&](const Statement& statement) { look_at(statement); });
    is_simple = is_simple && !assigned_.contains(counter_);
    std::size_t uses = 0;
    visit_expressions(loop.body, [&](const Expression& expression) {
      if (is_counter(expression)) ++uses;
      look_at(expression);
    });
    needs_value = needs_value || uses > accesses.size();
  }

  /// Nothing but its own assignments changes a variable.
  bool is_simple = true;
  /// The variable must be up to date in each round, and not only afterwards.
  bool needs_value = false;
  std::vector<Access> accesses;

 private:
  void look_at(const Statement& statement) {
    using enum Statement::Kind;
    if (statement.is(assignment)) assigned_.insert(statement.values[0].text);
    needs_value = needs_value || statement.is(exit) || statement.is(result);
    is_simple = is_simple && (statement.is(assignment) || statement.is(branch) || statement.is(selection) ||
                              statement.is(option) || statement.is(exit) || statement.is(result));
  }

  void look_at(const Expression& expression) {
    static const std::set<std::string_view> pure{"int",   "abs",   "sqrt", "sin", "cos", "pow",
                                                 "round", "floor", "ceil", "mp",  "i",   "f"};
    if (expression.is(Kind::subroutine) || (expression.is(Kind::call) && !pure.contains(expression.text)))
      is_simple = false;
    const Variable* array = expression.is(Kind::element) ? variables_.find(expression.text) : nullptr;
    if (array == nullptr || array->kind != Variable::Kind::array) return;
    const Expression& index = expression.operands[0];
    if (is_counter(index)) accesses.push_back({&index, array});
    if (!index.is(Kind::arithmetic) || (index.text != "+" && index.text != "-")) return;
    if (is_counter(index.operands[0]) && is_steady(index.operands[1])) {
      accesses.push_back({&index, array, &index.operands[1], index.text == "-"});
    } else if (index.text == "+" && is_counter(index.operands[1]) && is_steady(index.operands[0])) {
      accesses.push_back({&index, array, index.operands.data()});
    }
  }

  [[nodiscard]] bool is_counter(const Expression& expression) const {
    return expression.is(Kind::name) && expression.text == counter_;
  }

  [[nodiscard]] bool is_steady(const Expression& expression) const {
    if (expression.is(Kind::arithmetic)) return is_steady(expression.operands[0]) && is_steady(expression.operands[1]);
    const Variable* variable = expression.is(Kind::name) ? variables_.find(expression.text) : nullptr;
    return expression.is(Kind::number) || (variable != nullptr && variable->kind == Variable::Kind::number &&
                                           !is_counter(expression) && !assigned_.contains(expression.text));
  }

  const Variables& variables_;
  std::string counter_;
  std::set<std::string> assigned_;
};

class Loop {
 public:
  Loop(Context& context, const Statement& loop) : context_(context), builder_(context.builder), loop_(loop) {}

  Code translate() && {
    const Variable* declared = context_.program.variables.find(loop_.values[0].text);
    if (declared == nullptr || declared->kind > Variable::Kind::integer) {
      context_.warn(loop_.values[0].position,
                    concat("'", loop_.values[0].text, "' is no declared number, so the body runs once"));
    } else {
      variable_ = declared;
    }
    const ir::Label end = builder_.add_labels();
    const auto outer_exit = std::exchange(context_.loop_exit, end);
    if (variable_ != nullptr) {
      steps_.push_back(store(context_, *variable_, scripter::translate(context_, loop_.values[1])));
      limit_ = kept(loop_.values[2]);
      step_ = kept(loop_.values[3]);
      add_counted_form(end);
    }
    steps_.push_back(variable_ != nullptr ? general_form() : body());
    context_.loop_exit = outer_exit;
    return builder_.block(end, builder_.sequence(steps_));
  }

 private:
  Value value() { return read_variable(context_, *variable_); }

  Value kept(const Expression& expression) {
    const Type type = value().type;
    return {type, context_.keep(convert(context_, scripter::translate(context_, expression), type).code, steps_)};
  }

  Code body() {
    const Code code = scripter::translate(context_, loop_.body);
    builder_.set_source(loop_.position.source());
    return code;
  }

  Code general_form() {
    const Code round = body();
    const Code advance = store(context_, *variable_, arithmetic(context_, "+", value(), step_, loop_.position));
    return builder_.repeat(
        builder_.sequence({round, advance}),
        builder_.choice(compare(context_, ">", step_, context_.number(0)), compare(context_, "<=", value(), limit_),
                        compare(context_, ">=", value(), limit_)));
  }

  void require(Opcode comparison, Code left, Code right) {
    counted_.push_back(
        builder_.when(builder_.negation(builder_.binary(comparison, left, right)), builder_.jump(general_)));
  }

  /// The int of a float that must be whole and small.
  Code whole(Code number) {
    number = context_.keep(number, counted_);
    require(Opcode::float_less, number, context_.real(largest_count));
    require(Opcode::float_greater, number, context_.real(-largest_count));
    const Code result = context_.keep(builder_.convert(number, int_type), counted_);
    require(Opcode::float_equal, builder_.convert(result, float_type), number);
    return result;
  }

  Code place_of(const Access& access, Code count, Code lowest, Code highest) {
    const Code given =
        access.offset != nullptr ? whole(scripter::translate(context_, *access.offset).code) : builder_.integer(0);
    const Code offset = context_.keep(
        builder_.binary(access.subtracts ? Opcode::subtract : Opcode::add, builder_.integer(0), given), counted_);
    require(Opcode::greater, builder_.binary(Opcode::add, lowest, offset), builder_.integer(0));
    require(Opcode::less_equal, builder_.binary(Opcode::add, highest, offset),
            builder_.integer(static_cast<int>(access.array->length)));
    return offset->constant() == 0 ? count : builder_.binary(Opcode::add, count, offset);
  }

  void add_counted_form(ir::Label end) {
    const auto step = std::bit_cast<float>(step_.code->constant().value_or(0));
    if (variable_->kind != Variable::Kind::number || variable_->flags != 0 || step == 0 || std::trunc(step) != step ||
        std::abs(step) >= largest_count)
      return;
    const Analysis analysis(context_, loop_);
    if (!analysis.is_simple || analysis.accesses.empty()) return;

    general_ = builder_.add_labels();
    const Code first = whole(value().code);
    const Code last = whole(limit_.code);
    const auto [lowest, highest] = step > 0 ? std::pair(first, last) : std::pair(last, first);
    require(Opcode::less_equal, lowest, highest);
    // It is one less than the variable, as a place in an array is.
    const ir::LocalId local = context_.take_local(int_type);
    const Code count = builder_.get_local(local);
    const Code one = builder_.integer(1);
    Counter counter;
    for (const Access& access : analysis.accesses)
      counter.places[access.index] = place_of(access, count, lowest, highest);
    counted_.push_back(builder_.set_local(local, builder_.binary(Opcode::subtract, first, one)));
    const Code bound = step > 0 ? last : context_.keep(builder_.binary(Opcode::subtract, last, one), counted_);

    context_.counter = &counter;
    std::vector<Code> round{body()};
    context_.counter = nullptr;
    if (analysis.needs_value)
      round.push_back(store(context_, *variable_, arithmetic(context_, "+", value(), step_, loop_.position)));
    round.push_back(
        builder_.set_local(local, builder_.binary(Opcode::add, count, builder_.integer(static_cast<int>(step)))));
    counted_.push_back(builder_.repeat(builder_.sequence(round),
                                       builder_.binary(step > 0 ? Opcode::less : Opcode::greater_equal, count, bound)));
    counted_.push_back(store(context_, *variable_, {Type::integer, builder_.binary(Opcode::add, count, one)}));
    steps_.push_back(builder_.block(general_, context_.after(counted_, builder_.jump(end))));
  }

  Context& context_;
  ir::Builder& builder_;
  const Statement& loop_;
  const Variable* variable_ = nullptr;
  Value limit_;
  Value step_;
  std::vector<Code> steps_;
  std::vector<Code> counted_;  // the second form
  ir::Label general_ = 0;      // where that gives up
};

}  // namespace

Code translate_loop(Context& context, const Statement& loop) { return Loop(context, loop).translate(); }

}  // namespace mote::scripter
