#include "commands.hpp"

#include "builtins.hpp"
#include "descriptor/scanner.hpp"
#include "mote/cpp/timestamp.hpp"

namespace mote::sml {
namespace {

constexpr int no_led = 255;

int number_within(Scanner& text, int least, int most) {
  text.skip_blanks();
  const auto number = text.integer();
  if (!number || *number < least || *number > most)
    fail("a number from ", least, " to ", most, " must follow the letter");
  return *number;
}

std::string set_counter(Driver& driver, Scanner text) {
  const int number = number_within(text, 1, most_counters);
  text.skip_blanks();
  if (!text.rest.empty()) {
    const auto count = text.integer<std::uint32_t>();
    if (!count || !text.rest.empty()) fail("a count is a whole number from 0 to ", UINT32_MAX);
    store_count(driver.host, number, *count, true);
    Site* site = driver.site();
    if (site != nullptr && number <= std::ssize(site->counters))
      std::next(site->counters.begin(), number - 1)->second.reload();
  }
  return concat("counter", number, ": ", stored_count(driver.host, number));
}

/// Gives the firmware's text for it.
std::string control(Driver& driver, Scanner text) {
  switch (std::tolower(static_cast<unsigned char>(text.letter()))) {
    case 'r': return driver.restart(), "restart";
    case 'c': return set_counter(driver, text);
    case 'd': {
      const int meter = number_within(text, 0, most_meters);
      return driver.dump(meter), concat("dump: ", meter);
    }
    case 'l': {
      const int pin = number_within(text, 0, no_led);
      driver.show_activity_on(pin != no_led ? std::optional(pin) : std::nullopt);
      return concat("sml_globs.ser_act_LED_pin: ", pin);
    }
    case 'm': return concat("sml_globs.ser_act_meter_num: ", driver.shown_meter = number_within(text, 0, most_meters));
    case 'w': {
      const int meter = number_within(text, 1, most_meters);
      text.skip_blanks();
      if (!send_request(driver, meter, text.rest)) fail("meter ", meter, " cannot take the request now");
      return concat("write: ", meter);
    }
    default: fail("it takes r, dMETER, cCOUNTER, lPIN, mMETER or wMETER HEX; the command Meters shows their states");
  }
}

}  // namespace

std::list<AddedCommand> add_commands(Driver& driver) {
  std::list<AddedCommand> commands;
  commands.emplace_back(driver.host, "Sensor53", [&driver](const mote_command& command) {
    const std::string done = JsonObject().add_text("CMD", control(driver, {command.payload})).text();
    reply(driver.host, command.id,
          JsonObject().add_text("Time", to_text({local_time(driver.host)})).add("SML", done).text());
  });
  commands.emplace_back(driver.host, "Meters", [&driver](const mote_command& command) {
    const Site* site = driver.site();
    JsonObject members;
    members.add("Meters", site != nullptr ? site->describe() : "[]");
    reply(driver.host, command.id,
          (site != nullptr ? members : members.add_text("Advice", driver.idle_reason())).text());
  });
  return commands;
}

}  // namespace mote::sml
