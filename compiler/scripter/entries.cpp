// The functions that the runtime and the packs call.
#include "compiler/scripter/translation.hpp"
#include "mote/host.h"

namespace mote::scripter {
namespace {

constexpr Position top{0, 1, 0};
constexpr ValueType text_type{MOTE_CHAR, true};

std::uint32_t add_initialiser(Program& program, const Script& script) {
  const std::uint32_t function = program.add_function("(declarations)", false, {}, top);
  Context context(program, function);
  std::vector<Code> steps;
  for (const Declaration& declaration : script.declarations) {
    const Variable& variable = *program.variables.find(declaration.name);
    if (variable.kind == Variable::Kind::array) continue;
    context.builder.set_source(declaration.position.source());
    const Value value = variable.kind == Variable::Kind::integer ? context.integer(declaration.value.integer)
                                                                 : translate(context, declaration.value);
    // This is no update, and nothing is shared.
    steps.push_back(store(context, {variable.kind, variable.global}, value));
    if (variable.seen) steps.push_back(store(context, {variable.kind, *variable.seen}, value));
  }
  context.finish(steps);
  return function;
}

/// The script may have had other sizes when its variables were stored.
Code mend(Context& context, const Variable& variable) {
  ir::Builder& builder = context.builder;
  const Value value = read_variable(context, variable);
  if (variable.kind == Variable::Kind::text) return perform(context, "scripter.copy", {value, value});
  if (variable.kind != Variable::Kind::array) return builder.nothing();
  const Code position = context.read(variable.position, MOTE_INT);
  const Code is_beyond =
      builder.binary(Opcode::greater_equal, position, builder.integer(static_cast<int>(variable.length)));
  const Code rewind = builder.when(is_beyond, context.write(variable.position, MOTE_INT, builder.integer(0)));
  if (!variable.total) return rewind;
  return builder.sequence(
      {rewind, context.write(*variable.total, MOTE_FLOAT, call(context, "scripter.sum", {value}).code)});
}

bool mentions(const Program& program, std::initializer_list<std::string_view> words) {
  const std::string source = upper_case({program.job.request.source.text, program.job.request.source.length});
  return std::ranges::any_of(words, [&](std::string_view word) { return source.find(word) != std::string::npos; });
}

bool reads_meters(const Program& program, const Script& script) {
  if (const Part* descriptor = script.find(">M")) return !descriptor->text.operands.empty();
  const compiler::Builtin* start = program.job.builtins.find("sml.start", MOTE_FUNCTION);
  return start != nullptr && (*start)->is_enabled &&
         mentions(program, {"SENSOR53", "SML[", "SML(", "SMLJ", "SMLPD(", "RXPIN"});
}

std::uint32_t add_main(Program& program, const Script& script) {
  const std::uint32_t function = program.add_function("(start)", false, {int_type, {}}, top);
  Context context(program, function);
  std::vector<Code> steps;
  for (const Declaration& declaration : script.declarations) {
    if (declaration.has('p')) steps.push_back(mend(context, *program.variables.find(declaration.name)));
  }
  std::string subroutines;
  for (const auto& [name, routine] : program.routines) subroutines += name[0] == '#' ? routine.export_name + '\n' : "";
  steps.push_back(
      perform(context, "scripter.start",
              {context.integer(static_cast<int>(program.job.request.source.length)), context.literal(subroutines)}));
  // The descriptor must be there should >B read a meter, and has the values that >B leaves.
  for (const char* section : {">M", ">B", ">M"}) steps.push_back(run_section(context, section));
  if (reads_meters(program, script)) steps.push_back(perform(context, "sml.start"));
  for (const char* section : {">BS", ">ah", ">H"}) steps.push_back(run_section(context, section));
  for (const Part& part : script.parts) {
    if (!part.name.starts_with(">w")) continue;
    context.builder.set_source(part.position.source());
    const Value label = part.text.operands.empty() ? context.literal("Script") : expand(context, part.text);
    steps.push_back(
        perform(context, "webPageLabel", {context.integer(part.name.size() > 2 ? part.name[2] - '0' : 0), label}));
  }
  context.finish(steps);
  return function;
}

Code count_second(Context& context, const Declaration& declaration) {
  const Variable& declared = *context.program.variables.find(declaration.name);
  if (declared.kind > Variable::Kind::integer) return context.builder.nothing();
  const Variable variable{declared.kind, declared.global};
  const Value value = read_variable(context, variable);
  const auto is = [&](const char* sign, float number) { return compare(context, sign, value, context.number(number)); };
  const auto gain = [&](float number) {
    return store(context, variable, arithmetic(context, "+", value, context.number(number), {}));
  };
  ir::Builder& builder = context.builder;
  if (declaration.has('i')) return builder.when(is(">=", 0), gain(1));
  return builder.choice(is(">", 1), gain(-1), builder.when(is(">", 0), store(context, variable, context.number(0))));
}

void add_second_hand(Program& program, const Script& script) {
  const auto counts = [](const Declaration& declaration) { return declaration.has('t') || declaration.has('i'); };
  if (script.find(">S") == nullptr && std::ranges::none_of(script.declarations, counts)) return;
  Context context(program, program.add_function(second_hand, true, {}, top));
  std::vector<Code> steps;
  for (const Declaration& declaration : script.declarations) {
    if (counts(declaration)) steps.push_back(count_second(context, declaration));
  }
  steps.push_back(run_section(context, ">S"));
  context.finish(steps);
}

/// A callback that hands its parameters to a builtin.
void add_relay(Program& program, const char* callback, const std::vector<ValueType>& parameters, const char* builtin) {
  Context context(program, program.add_function(callback, true, {void_type, parameters}, top));
  std::vector<Value> arguments;
  for (const ValueType type : parameters)
    arguments.push_back({type.is_array ? Type::text : Type::integer,
                         context.builder.get_local(static_cast<ir::LocalId>(arguments.size()))});
  context.finish({context.builder.discard(call_builtin(context, builtin, arguments, 0).value().code)});
}

void add_callback(Program& program, const char* callback, const Part* section) {
  if (section == nullptr) return;
  Context context(program, program.add_function(callback, true, {}, section->position));
  context.finish({run_section(context, section->name)});
}

}  // namespace

void add_entries(Program& program, const Script& script) {
  Image& image = program.job.module.image;
  image.initialiser = add_initialiser(program, script);
  if (program.is_linked) {
    image.entry = program.routines.at(script.parts[0].name).function.value();
    return;
  }
  image.entry = add_main(program, script);
  image.is_exclusive = script.find(">t1") == nullptr && script.find(">t2") == nullptr;
  add_second_hand(program, script);
  add_relay(program, performer, {int_type}, "scripter.perform");
  if (mentions(program, {"SUBSCRIBE"})) add_relay(program, "OnMqttData", {text_type, text_type}, "scripter.deliver");
  if (mentions(program, {"TSET"})) add_relay(program, "OnTimeSet", {}, "scripter.note_time");
  add_callback(program, "CleanUp", script.find(">R"));
  add_callback(program, "JsonCall", script.find(">J"));
  add_callback(program, "UdpCall", script.find(">G"));
  add_web_callbacks(program, script);
}

}  // namespace mote::scripter
