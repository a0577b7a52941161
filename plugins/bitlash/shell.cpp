#include "shell.hpp"

#include "mote/cpp/compilation.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/services/slots.h"
#include "runner.hpp"

namespace mote::bitlash {

Shell::Shell(Host table)
    : host(table), store(host, [this] {
        for (Runner* each : runners) each->functions.follow_store();
      }) {}

void Shell::submit(Job job) {
  typed.push_back(std::move(job));
  provide_runner();
}

void Shell::provide_runner() {
  if (runner() != nullptr) return runner()->dispatch_soon();
  if ((typed.empty() && !rescued_variables) || std::exchange(is_starting_, true)) return;
  agenda.add([this] {
    is_starting_ = false;
    if (runner() != nullptr) return runner()->dispatch_soon();
    try {
      const std::string path = own_slot_name;
      Compilation compilation(host, "bitlash", path, "");
      const std::vector<std::uint8_t> image = compilation.image();
      if (image.empty()) fail(compilation.error.message);
      const auto& slots = *host.find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
      if (!slots.set_helper(host.table(), own_slot_name, image.data(), image.size()))
        fail("Bitlash cannot start; the log says why");
    } catch (const Failure& failure) {
      for (Job& job : std::exchange(typed, {})) {
        if (const auto terminal = job.terminal.lock()) terminal->complain(failure.what());
        report_end(std::move(job));
      }
    }
  });
}

void Shell::report_end(Job job) {
  if (job.kind != Job::Kind::line && job.kind != Job::Kind::prompt) return;
  agenda.add([job = std::move(job)] {
    if (const auto terminal = job.terminal.lock())
      job.kind == Job::Kind::line ? terminal->end_line() : terminal->end_prompt(job.text);
  });
}

}  // namespace mote::bitlash
