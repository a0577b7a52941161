// The settings of the runtime itself, declared as a pack's are.
#include <array>

#include "kernel/setup/manifest.hpp"

namespace mote {
namespace {

constexpr std::int64_t kilo = 1 << 10;
constexpr std::int64_t giga = 1 << 30;
constexpr std::int64_t hour = 3'600'000'000;

constexpr mote_setting amount(const char* key, mote_setting_type type, const char* fallback, std::int64_t minimum,
                              std::int64_t maximum, const char* doc) {
  return {sizeof(mote_setting), type, key, fallback, doc, nullptr, minimum, maximum};
}

constexpr mote_setting word(const char* key, const char* choices, const char* fallback, const char* doc) {
  return {sizeof(mote_setting), MOTE_SETTING_TEXT, key, fallback, doc, choices, 0, 0};
}

constexpr mote_setting chip_limit(const char* key, const char* doc) {
  return amount(key, MOTE_SETTING_INTEGER, nullptr, 0, giga, doc);
}

constexpr std::array limits{
    word("preset", "none|esp32|esp8266", "none",
         "A chip's limits, in place of the defaults. `limits: esp32` is short for it."),
    amount("slots", MOTE_SETTING_INTEGER, "4096", 1, giga, "Programs that run at once."),
    amount("memory", MOTE_SETTING_SIZE, "64MB", kilo, giga, "Globals and constants of one slot."),
    amount("stack", MOTE_SETTING_SIZE, "16MB", kilo, giga, "Locals of one task, in all its calls."),
    amount("call_depth", MOTE_SETTING_INTEGER, "10000", 1, giga, "Calls inside each other."),
    amount("budget", MOTE_SETTING_INTEGER, "50000000", 1, INT64_MAX,
           "Instructions after which a callback is abandoned."),
    amount("tasks", MOTE_SETTING_INTEGER, "64", 0, 4096, "Spawned tasks of one slot."),
    amount("events", MOTE_SETTING_INTEGER, "1024", 1, 65536,
           "Callbacks and tasks that one slot holds, running or queued."),
    amount("open_files", MOTE_SETTING_INTEGER, "64", 0, 65536, "Files that one slot has open."),
    amount("file_size", MOTE_SETTING_SIZE, "2047MB", 0, INT32_MAX, "A file that a program writes."),
    amount("stop_time", MOTE_SETTING_DURATION, "5s", 0, hour, "How long a slot may take to stop in good order."),
    amount("source_size", MOTE_SETTING_SIZE, "16MB", kilo, giga, "A source file with all that it includes."),
    amount("image_size", MOTE_SETTING_SIZE, "32MB", kilo, giga, "A bytecode file."),
    chip_limit("code_size", "On a chip: bytes of bytecode, estimated from mote's own."),
    chip_limit("global_cells", "On a chip: cells of globals, arrays of up to 16 elements included."),
    chip_limit("local_cells", "On a chip: the same for the locals of one function."),
    chip_limit("heap_cells", "On a chip: elements of all larger arrays."),
    chip_limit("heap_arrays", "On a chip: the number of those arrays."),
    chip_limit("constants", "On a chip: different string literals."),
};

constexpr std::array persist{
    amount("interval", MOTE_SETTING_DURATION, "60s", 0, 24 * hour,
           "How often persistent variables are saved if they have changed; 0 for only on request and at the end."),
};

constexpr std::array log{
    word("level", "error|warning|info|debug", "info", "The least important messages that are logged."),
};

constexpr std::array<RuntimeSection, 3> sections{
    {{"limits", limits, &Manifest::limits}, {"persist", persist, &Manifest::persist}, {"log", log, &Manifest::log}}};

}  // namespace

std::span<const RuntimeSection> runtime_sections() { return sections; }

}  // namespace mote
