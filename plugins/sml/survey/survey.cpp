#include "survey/survey.hpp"

#include "descriptor/scanner.hpp"

namespace mote::sml {
namespace {

constexpr int slowest_baud_rate = 300;
/// `mote ctl` waits two minutes for a reply.
constexpr int most_seconds = 100;

}  // namespace

Errand::Errand(const mote_command& command) : id(command.id) {
  for (Scanner words{command.payload}; !words.rest.empty(); words.skip_blanks()) {
    const std::string_view word = words.field(' ');
    Scanner text{word};
    const int number = text.integer().value_or(-1);
    if (word.starts_with('/')) {
      file = word;
    } else if (text.rest == "s" && number > 0 && number <= most_seconds) {
      duration = std::chrono::seconds(number);
    } else if (text.rest.empty() && number >= 0) {
      (number < slowest_baud_rate ? pin : baud.emplace()) = number;
    } else {
      fail("'", word, "' is no pin, baud rate, time from 1s to ", most_seconds, "s, or /file");
    }
  }
}

MeterLine Errand::meter_at(int rate) const {
  return {.receive_pin = pin, .format = {rate, 8, 'N', 1}, .transmit_pin = pin};
}

void conclude(Host host, const Errand& errand, const char* name, const std::function<JsonObject()>& make) {
  try {
    reply(host, errand.id, JsonObject().add(name, make().text()).text());
  } catch (const Failure& failure) {
    command_service(host).refuse(host.table(), errand.id, failure.what());
  }
}

Survey::Survey(Driver& driver)
    : driver_(driver),
      agenda_(driver.host),
      scan_(driver.host, "MeterScan", std::bind_front(&Survey::start, this, start_scan)),
      record_(driver.host, "MeterRecord", std::bind_front(&Survey::start, this, start_recording)) {}

void Survey::start(Starter starter, const mote_command& command) {
  if (job_) fail("a scan or a recording is under way");
  job_ = starter(driver_, Errand(command), [this] { agenda_.add([this] { job_.reset(); }); });
}

}  // namespace mote::sml
