// The image's functions: the script's routines, and those that the runtime and the packs call.
#include <algorithm>

#include "compiler/microscript/intrinsics.hpp"
#include "compiler/microscript/translation.hpp"

namespace mote::microscript {
namespace {

constexpr Position top{0, 1, 0};
constexpr ValueType text_type{MOTE_CHAR, true};

/// A result of either type is passed in a global. No `func` is exported, so none is taken for a pack's callback.
void declare(Program& program, const Routine& routine) {
  FunctionType type;
  if (routine.result != nullptr && routine.result->type != Type::either)
    type.result = part_types(routine.result->type)[0];
  for (const Parameter& parameter : routine.parameters) {
    Place& place = program.places[parameter.local] = {parameter.local->type, true};
    std::size_t index = 0;
    for (const ValueType part : part_types(place.type)) {
      place.parts.at(index++) = type.parameters.size();
      type.parameters.push_back(part);
    }
  }
  program.add_function(routine.name, routine.result == nullptr && routine.number > 0, type, routine.position);
}

/// A callback that hands a topic and a payload to a builtin.
void add_relay(Program& program, const char* callback, const char* builtin, Position position) {
  Context context(program, program.add_function(callback, true, {void_type, {text_type, text_type}}, position));
  ir::Builder& builder = context.builder;
  context.finish({builder.discard(context.call(builtin, {builder.get_local(0), builder.get_local(1)}))});
}

void add_page(Program& program) {
  Context show(program, program.add_function("WebCall", true, {}, top));
  Context change(program, program.add_function("web.set", true, {void_type, {text_type}}, top));
  const Place chosen = change.temporary(Type::integer);
  Steps showing;
  Steps changing{change.write(chosen, Context::plain(change.call("microscript.enter", {change.builder.get_local(0)})))};
  std::int32_t number = 0;
  for (const Widget& widget : program.script.widgets) {
    const Context::Scope scope(show);
    Steps arguments{show.builder.integer(number)};
    const Code is_shown = show.call("microscript.is_shown", arguments);
    show.builder.set_source(widget.shown->position.source());
    add_values(show, std::array{widget.shown}, arguments);
    showing.push_back(show.builder.when(is_shown, show.call("microscript.show", arguments)));
    const Code is_chosen =
        change.builder.binary(Opcode::equal, change.read(chosen).code, change.builder.integer(number++));
    if (widget.change) changing.push_back(change.builder.when(is_chosen, translate(change, *widget.change)));
  }
  showing.push_back(show.call("microscript.send_page", {}));
  show.finish(showing);
  change.finish(changing);
}

std::uint32_t add_start(Program& program) {
  const std::uint32_t function = program.add_function("(start)", false, {int_type, {}}, top);
  Context context(program, function);
  ir::Builder& builder = context.builder;
  Steps steps{context.call("microscript.start", {builder.integer(static_cast<int>(program.state_numbers.size()))})};
  std::vector<const char*> filters;
  if (program.used_intrinsics.contains("onmqtt")) filters = {"microscript.key_filter", "microscript.attribute_filter"};
  if (program.used_intrinsics.contains("onlora")) filters.push_back("microscript.uplink_filter");
  if (!filters.empty() && program.has_builtin("mqttSubscribe")) {
    add_relay(program, "OnMqttData", "microscript.deliver", top);
    for (const char* filter : filters) {
      steps.push_back(context.call(filter, {context.buffer()}));
      steps.push_back(builder.discard(context.call("mqttSubscribe", {context.buffer()})));
    }
  }
  steps.push_back(builder.call(Opcode::call, 0, void_type, {}));
  context.finish(steps);
  return function;
}

}  // namespace

void translate_script(Program& program) {
  for (const Routine& routine : program.script.routines) declare(program, routine);
  for (const Routine& routine : program.script.routines) {
    Context context(program, routine.number);
    context.routine = &routine;
    context.finish({translate(context, routine.body)});
  }
  if (!program.script.widgets.empty() && program.has_builtin("WebCall")) add_page(program);
  const auto sending = std::ranges::find_if(program.used_intrinsics, [](const auto& use) {
    return find_intrinsic(use.first)->form == Intrinsic::Form::sending;
  });
  if (sending != program.used_intrinsics.end() && program.has_builtin("mqttPublish"))
    add_relay(program, "microscript.send", "mqttPublish", sending->second);

  Image& image = program.job.module.image;
  image.entry = add_start(program);
  // All variables start as zero.
  image.initialiser = program.add_function("(variables)", false, {}, top);
  Context(program, image.initialiser).finish({});
}

}  // namespace mote::microscript
