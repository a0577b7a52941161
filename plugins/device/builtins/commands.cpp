// Giving commands, answering them, and adding to telemetry.
#include "builtins/builtins.hpp"
#include "mote/cpp/json_path.hpp"
#include "program.hpp"

namespace mote::device {
namespace {

std::int32_t give(Call call, Program& program, std::string_view command, TextBuffer response) {
  const std::string line(command);
  response.assign("");
  return attempt(call, -1, [&] { return program.give_command(call, line); });
}

void defer(Device& device, std::string_view command) { device.backlog.run(std::string(command)); }

void add(Call call, Program& program, std::string_view prefix) {
  attempt(call, 0, [&] { return program.add_command(std::string(prefix)), 0; });
}

void respond(Call call, Program& program, std::string_view text) {
  if (!program.respond(text, false)) call.warn("responseCmnd has an effect only in Command");
}

bool is_in_json_call(Call call, const Program& program) {
  return call.in_callback() && program.reporter && program.reporter->is_reporting();
}

void append(Call call, Program& program, std::string_view text) {
  attempt(call, 0, [&] {
    if (is_in_json_call(call, program)) return program.reporter->append(text), 0;
    if (!program.respond(text, true)) fail("responseAppend has an effect only in JsonCall and Command");
    return 0;
  });
}

std::optional<std::string> find_member(const std::string& members, std::string_view path) {
  return find_in_json(concat("{", members, "}"), path);
}

float read_sensor(Call call, Program& program, std::string_view path) {
  Sensors& sensors = program.device.sensors;
  const Reporter* own = program.reporter ? &*program.reporter : nullptr;
  if (const auto value = find_member(sensors.members(), path)) return json_number(value);
  // Two JsonCalls must not wait for each other.
  if (!sensors.has_more(own) || is_in_json_call(call, program))
    return json_number(find_member(sensors.last_reported(), path));
  sensors.collect(own, [&sensors, suspension = Suspension(call, MOTE_VIRTUAL_WAIT),
                        wanted = std::string(path)](const std::string& /*reported*/) {
    const std::string members =
        JsonObject().add_members(sensors.members()).add_members(sensors.last_reported()).members();
    suspension.resume(std::bit_cast<std::int32_t>(json_number(find_member(members, wanted))));
  });
  return 0;
}

constexpr auto builtins = std::array{
    function<give>("tasmCmd", "command, response",
                   "Give a console command, and wait for its reply. Gives its length, or -1."),
    function<defer>("tasmDefer", "command", "Queue a console command. Its reply is logged."),
    function<add>("addCommand", "prefix", "Have Command called for each console command that starts so."),
    callback<TextBuffer>("Command", "cmd",
                         "Gets the rest of such a command's name in capitals, a blank, and its payload."),
    function<respond>("responseCmnd", "text",
                      "Reply to that command, with a JSON object or any text. The default is Done."),
    callback<TextBuffer>("Event", "cmd", "Gets the payload of the command Event."),
    callback("JsonCall", "", "Runs for telemetry and Status 10, to add values with responseAppend."),
    function<append>("responseAppend", "text",
                     "Add JSON members, each after a comma, to SENSOR; or in Command, text to the reply."),
    function<read_sensor>("sensorGet", "path",
                          "The value in SENSOR at a path such as `BME280#Temperature`; 0 if there is none."),
    callback("CleanUp", "", "Runs as OnExit does: before a restart, and whenever else the program stops in good order.",
             MOTE_ON_STOP),
};

}  // namespace

BuiltinTable command_builtins() { return builtins; }

}  // namespace mote::device
