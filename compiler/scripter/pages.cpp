// What web lines send, and the callbacks through which the pack web asks for it.
#include <functional>

#include "compiler/scripter/translation.hpp"

namespace mote::scripter {
namespace {

using Kind = Expression::Kind;

constexpr int last_page = 6;
constexpr int last_handler = 3;

std::string page_name(int number) { return number == 0 ? ">w" : concat(">w", number); }

Value code_of(Context& context, auto enumerator) { return context.integer(static_cast<char>(enumerator)); }

Code send_all(Context& context, const std::string& builtin, const std::vector<Value>& arguments,
              const Expression& call) {
  const auto sent = call_builtin(context, builtin, arguments, 0);
  if (!sent) context.warn(call.position, concat("'", call.text, "' takes other arguments, and is left out"));
  return sent ? context.builder.discard(sent->code) : context.builder.nothing();
}

Code send_chart(Context& context, const Expression& chart) {
  std::vector<Code> steps;
  std::vector<Value> texts;
  Value count = context.number(0);
  for (const Expression& operand : chart.operands) {
    const Value value = translate(context, operand);
    if (value.type == Type::array) {
      steps.push_back(perform(context, "scripter.series",
                              {value, {Type::integer, context.read(value.variable->position, MOTE_INT)}}));
    } else if (value.type != Type::text && steps.empty()) {
      count = value;
    } else {
      texts.push_back(convert(context, value, Type::text));
    }
  }
  texts.insert(texts.begin(), count);
  return context.after(steps, send_all(context, "scripter.chart", texts, chart));
}

/// The widget counts from 0, and the variable from 1.
Code send_meter_choice(Context& context, const Expression& control) {
  Variables& variables = context.program.variables;
  const Expression& name = control.operands[2];
  const Variable* variable = variables.find(name.text);
  if (variable == nullptr || context.program.is_linked)
    return context.warn(name.position, "'smlpd' needs a declared variable of the script"), context.builder.nothing();
  if (context.program.meter_choices.insert(name.text).second) variables.add(name.text + ".choice", MOTE_INT);
  const Variable choice{Variable::Kind::integer, variables.find_global(name.text + ".choice").value()};
  const Value index = arithmetic(context, "-", convert(context, read_variable(context, *variable), Type::integer),
                                 context.integer(1), {});
  const Value list = concatenate(
      context, std::array{translate(context, control.operands[0]), context.literal("/smartmeter.json")}, INT32_MAX);
  return context.builder.sequence(
      {store(context, choice, index),
       perform(context, "scripter.send", {code_of(context, WebLine::control), context.literal("")}),
       perform(context, "webRepoPulldown",
               {read_variable(context, choice), translate(context, control.operands[1]), list,
                context.literal("smartmeter"), context.literal("/sml_meter.def")})});
}

/// Each variable becomes two arguments, its name and its value.
Code send_control(Context& context, const Expression& control) {
  const auto names_variable = [&](std::size_t index) {
    if (control.text == "bu") return index % 3 == 0;
    return index == (control.text == "sl" ? 2U : control.text == "nm" ? 3U : 0U);
  };
  std::vector<Value> arguments;
  for (std::size_t index = 0; index < control.operands.size(); ++index) {
    const Expression& operand = control.operands[index];
    if (names_variable(index)) arguments.push_back(context.literal(operand.is(Kind::name) ? operand.text : ""));
    const bool is_call = names_variable(index) && operand.text.starts_with('_') &&
                         context.program.variables.find(operand.text) == nullptr;
    arguments.push_back(is_call ? context.number(0) : translate(context, operand));
  }
  return send_all(context, "scripter.control." + control.text, arguments, control);
}

void add_callback(Program& program, const char* name, std::vector<ValueType> parameters, const Part& part,
                  const std::function<Code(Context&)>& body) {
  Context context(program, program.add_function(name, true, {void_type, std::move(parameters)}, part.position));
  context.finish({body(context)});
}

/// Runs the section whose number the builtin gives, or the only one if there is no builtin.
void add_pass(Program& program, const char* callback, WebPass pass, const std::map<int, const Part*>& parts,
              const char* selector) {
  if (parts.empty()) return;
  add_callback(program, callback, {}, *parts.begin()->second, [&](Context& context) {
    std::vector<Code> steps{perform(context, "scripter.begin_page", {code_of(context, pass)})};
    for (const auto& [number, part] : parts) {
      const Code is_meant = selector != nullptr
                                ? compare(context, "==", call(context, selector), context.integer(number))
                                : context.builder.integer(1);
      steps.push_back(context.builder.when(is_meant, run_section(context, part->name)));
    }
    return context.after(steps, perform(context, "scripter.end_page"));
  });
}

Code take_meter_choice(Context& context) {
  const Value global{Type::integer, context.builder.get_local(0)};
  const Value choice = arithmetic(context, "+", {Type::integer, context.builder.get_local(1)}, context.integer(1), {});
  const Variables& variables = context.program.variables;
  std::vector<Code> steps;
  for (const std::string& name : context.program.meter_choices) {
    const Value number = context.integer(static_cast<int>(variables.find_global(name + ".choice").value()));
    steps.push_back(
        context.builder.when(compare(context, "==", global, number), store(context, *variables.find(name), choice)));
  }
  steps.push_back(find_assignable(context.program, "eres")
                      ->write(context.builder, context.builder.convert(context.builder.get_local(2), float_type)));
  return context.after(steps, run_section(context, ">C"));
}

}  // namespace

Code translate_sending(Context& context, const Statement& sending) {
  const Expression& value = sending.values[0];
  if (value.is(Kind::line))
    return perform(context, "scripter.send", {context.integer(sending.word[0]), expand(context, value)});
  if (value.text == "gc") return send_chart(context, value);
  return value.text == "smlpd" && value.operands.size() >= 3 ? send_meter_choice(context, value)
                                                             : send_control(context, value);
}

void add_web_callbacks(Program& program, const Script& script) {
  std::map<int, const Part*> main;
  std::map<int, const Part*> pages;
  std::map<int, const Part*> handlers;
  if (const Part* part = script.find(">W")) main[0] = part;
  for (int number = 0; number <= last_page; ++number) {
    if (const Part* part = script.find(page_name(number))) pages[number] = part;
    if (const Part* part = number <= last_handler ? script.find(concat(">on", number)) : nullptr)
      handlers[number] = part;
  }
  add_pass(program, "WebCall", WebPass::refresh, main, nullptr);
  add_pass(program, "WebPage", WebPass::standing, main, nullptr);
  add_pass(program, "WebUI", WebPass::own_refresh, pages, "webPage");
  add_pass(program, "web.page", WebPass::standing, pages, "webPage");
  add_pass(program, "WebOn", WebPass::response, handlers, "webHandler");

  pages.merge(main);
  pages.merge(handlers);
  const Part* any = pages.empty() ? script.find(">C") : pages.begin()->second;
  if (any == nullptr) return;
  add_callback(program, "web.set", {{MOTE_CHAR, true}}, *any, [](Context& context) {
    const Value setting{Type::text, context.builder.get_local(0)};
    return context.builder.when(
        call(context, "scripter.is_settable", {setting}).code,
        context.builder.sequence({perform(context, "scripter.set", {setting}), run_section(context, ">C")}));
  });
  if (!program.meter_choices.empty())
    add_callback(program, "web.chosen", {int_type, int_type, int_type}, *any, take_meter_choice);
}

}  // namespace mote::scripter
