// The callbacks that every program may define. The periodic ones are fired by schedule.cpp.
#include "builtins.hpp"

namespace mote::standard {
namespace {

constexpr auto builtins = std::array{
    callback("BootInit", "", "Runs once, after main has returned and before any other callback.", MOTE_ON_START),
    callback("EverySecond", "", "Runs once a second."),
    callback("Every100ms", "", "Runs ten times a second."),
    callback("Every50ms", "", "Runs twenty times a second."),
    callback("EveryLoop", "", "Runs every millisecond, or as the setting std.loop_period says."),
    callback("TaskLoop", "", "Runs as a task, which may wait freely, and again 1 ms after each return."),
    callback("OnExit", "", "Runs when the program stops without a fault, before its variables are saved.",
             MOTE_ON_STOP),
};

}  // namespace

BuiltinTable callback_builtins() { return builtins; }

}  // namespace mote::standard
