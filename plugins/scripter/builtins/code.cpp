// A script's start, its turns and waits, and code that it is given while it runs.
#include "builtins/builtins.hpp"
#include "mote/cpp/descriptor.hpp"
#include "mote/services/files.h"
#include "mote/services/slots.h"

namespace mote::scripter {
namespace {

void start(Running& script, std::int32_t source_length, std::string_view subroutines) {
  script.source_length = source_length;
  script.start(subroutines);
}

void perform(Call call, Running& script, std::int32_t number) { script.run_action(call, number); }

float call_function(Call call, std::string_view name) {
  if (const auto function = call.slot().find_function(std::string(name).c_str())) call.call_instead(*function);
  return 0;
}

void run(Call call, Running& script, std::string_view text) {
  attempt(call, 0, [&] { return call.call_instead(script.linker.link("(string)", std::string(text))), 0; });
}

void run_file(Call call, Running& script, std::string_view given) {
  attempt(call, 0, [&] {
    const std::string path(given);
    const auto* files = call.host().find_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION);
    const Descriptor file(files != nullptr ? files->open(files->self, path.c_str()) : -1);
    if (!file.is_open()) fail("cannot open ", path);
    std::string text;
    std::array<char, 4096> buffer;
    for (ssize_t count = 0; (count = ::read(file.get(), buffer.data(), buffer.size())) > 0;) {
      if (std::ssize(text.append(buffer.data(), count)) > call.host().limit("source_size"))
        fail(path, " is larger than limits.source_size");
    }
    if (text.empty()) return 0;
    if (!trimmed(call.host().decode_text(text)).starts_with('>'))
      fail(path, " is not run, for its first line does not start with '>'");
    return call.call_instead(script.linker.link(path, text)), 0;
  });
}

void answer_number(Running& script, std::string_view question, float number) {
  script.answers.add(question, json_number_text(number));
}
void answer_integer(Running& script, std::string_view question, std::int32_t number) {
  script.answers.add_number(question, number);
}
void answer_text(Running& script, std::string_view question, std::string_view text) {
  script.answers.add_text(question, text);
}

void answer_array(Running& script, std::string_view question, Floats array) {
  std::string list;
  for (std::size_t index = 0; index < array.size(); ++index)
    list += (index > 0 ? "," : "") + json_number_text(array.element(index).as.f);
  script.answers.add(question, concat("[", list, "]"));
}

Duration milliseconds(std::int32_t count) { return std::chrono::milliseconds(std::max(count, 0)); }

void delay(Call call, const Running& script, std::int32_t time) {
  call.sleep(milliseconds(time), script.schedule.is_task(call) ? 0 : MOTE_HOLD_SLOT);
}

void set_ticker(Running& script, std::int32_t number, std::int32_t time) {
  script.schedule.set_ticker(number, milliseconds(time));
}

bool start_task(Call call, Running& script, std::int32_t number, std::int32_t time, Values /*core*/) {
  if (script.schedule.start_task(number, milliseconds(time))) return true;
  call.warn(concat("there is no section >t", number));
  return false;
}

void save(Call call) {
  call.host().find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION)->save(call.slot().handle());
}

constexpr auto builtins = std::array{
    function<start>("scripter.start", "source_length, subroutines", "The first call of a script."),
    function<perform>("scripter.perform", "number", "Do what the pack has waiting under that number."),
    function<call_function>("scripter.call", "name", "Call a function of the script from code that was linked later."),
    function<run>("scripter.run", "text", "Run a string."),
    function<run_file>("scripter.run_file", "path", "Run a file."),
    function<answer_number>("scripter.answer", "question, value", "Add to the reply to `Script?`."),
    function<answer_integer>("scripter.answer", "question, value", "The same."),
    function<answer_text>("scripter.answer", "question, value", "The same."),
    function<answer_array>("scripter.answer", "question, value", "The same."),
    function<delay>("script.delay", "ms", "Wait, and hold all sections; in a task, only that."),
    function<set_ticker>("scripter.ticker", "n, ms", "Have >tiN run once after that time."),
    function<start_task>("script.ct", "n, ms, core", "Have >tN run every ms as a task."),
    function<save>("script.svars", "", "Store the permanent variables."),
};

}  // namespace

BuiltinTable code_builtins() { return builtins; }

}  // namespace mote::scripter
