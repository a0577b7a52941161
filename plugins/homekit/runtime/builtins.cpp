#include "model/descriptor.hpp"
#include "runtime/program.hpp"
#include "wire/setup_code.hpp"

namespace mote::homekit {
namespace {

using Int = std::int32_t;

// Unlike Global, these tell which element or field is meant.
struct FloatVariable : MutableArray {
  static constexpr View spelling = "global float&";
};
struct IntVariable : MutableArray {
  static constexpr View spelling = "global int&";
};

void propose_code(Call call, Hub& hub, const std::string& code) {
  if (!is_setup_code(code)) fail("'", code, "' is no setup code, which is eight digits written as XXX-XX-XXX");
  hub.propose_code(code);
  if (hub.server.code == code && is_forbidden_code(code)) call.warn(objection_to(code));
}

void set_code(Call call, Hub& hub, View code) {
  attempt(call, 0, [&] { return propose_code(call, hub, std::string(code)), 0; });
}

void add(Program& program, View name, Int type) { program.add({std::string(name), type}); }

template <class Variable>
void bind(Call call, Program& program, Variable variable) {
  const mote_host* host = call.host().table();
  const Int global = host->find_global(host, call.slot().handle(), variable.data());
  attempt(call, 0, [&] { return program.bind({global, variable}), 0; });
}

template <class Variable>
bool is_ready(Program& program, Variable variable) {
  return program.take_mark(variable);
}

Int start(Call call, Program& program) {
  return attempt(call, -1, [&] { return program.start(), 0; });
}

Program::Variable global_named(const Slot& slot, const std::string& name) {
  for (Int number = 0; const auto global = slot.global(number); ++number) {
    if (global->name == name && global->is_scalar) return {number, MutableArray(global->value)};
  }
  fail("the descriptor names '", name, "', which is no global number");
}

Int start_from_text(Call call, Program& program, View text) {
  return attempt(call, -1, [&] {
    const BridgeDescriptor descriptor = BridgeDescriptor::parse(text);
    std::vector<Program::Device> devices;
    for (const BridgeDescriptor::Line& line : descriptor.lines) {
      auto& variables = devices.emplace_back(Program::Device{line.name, line.type}).variables;
      for (const std::string& name : line.variables)
        variables.push_back(name.empty() ? std::nullopt : std::optional(global_named(program.slot, name)));
      while (!variables.empty() && !variables.back()) variables.pop_back();
    }
    if (!descriptor.code.empty()) propose_code(call, program.hub, descriptor.code);
    program.start(std::move(devices));
    return 0;
  });
}

void stop(Program& program) { program.stop(); }

void reset(Call call, Hub& hub) {
  attempt(call, 0, [&] { return hub.reset(), 0; });
}

constexpr const char* bind_doc =
    "Bind a global, or an element or a field of one, to the latest accessory's next value.";
constexpr const char* ready_doc = "1 if a controller has written the variable since this was last asked.";

constexpr auto builtins = std::array{
    function<set_code>("hkSetCode", "code", "Choose the setup code, as XXX-XX-XXX, unless the manifest has one."),
    function<add>("hkAdd", "name, type", "Add an accessory. The first after hkStart begins a new list."),
    function<bind<FloatVariable>>("hkVar", "variable", bind_doc),
    function<bind<IntVariable>>("hkVar", "variable", bind_doc),
    function<is_ready<FloatVariable>>("hkReady", "variable", ready_doc),
    function<is_ready<IntVariable>>("hkReady", "variable", ready_doc),
    function<start>("hkStart", "", "Offer the program's accessories to controllers. Gives 0, or -1."),
    function<start_from_text>("hkInit", "descriptor", "The same for the accessories that a text describes."),
    function<stop>("hkStop", "",
                   "Make the program's accessories unreachable. With the last program, the server stops."),
    function<reset>("hkReset", "", "Erase all pairings, and take the setup code again."),
    callback<Int, Int, float>("HomeKitWrite", "dev, var, val",
                              "A controller has written a variable. `dev` and `var` count hkAdd and hkVar, from 0."),
    constant("HK_TEMPERATURE", accessory_type::temperature, "A sensor with one variable, in degrees Celsius."),
    constant("HK_HUMIDITY", accessory_type::humidity, "A sensor with one variable, in percent."),
    constant("HK_LIGHT_SENSOR", accessory_type::light_sensor, "A sensor with one variable, in lux."),
    constant("HK_BATTERY", accessory_type::battery,
             "Its level in percent, whether that is low, and whether it charges."),
    constant("HK_CONTACT", accessory_type::contact, "A sensor with one variable: 0 for closed, and 1 for open."),
    constant("HK_SWITCH", accessory_type::plain_switch, "It is on unless its variable is 0."),
    constant("HK_OUTLET", accessory_type::outlet, "Likewise."),
    constant("HK_LIGHT", accessory_type::light, "Power, hue in degrees, and saturation and brightness in percent."),
};

}  // namespace

BuiltinTable homekit_builtins() { return builtins; }

}  // namespace mote::homekit
