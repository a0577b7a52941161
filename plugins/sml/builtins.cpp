#include "builtins.hpp"

#include <cfloat>

#include "descriptor/scanner.hpp"
#include "driver/files.hpp"
#include "mote/cpp/numbers.hpp"

namespace mote::sml {
namespace {

constexpr int writes_options = 0x100;
constexpr int precise_decimals = 4;

/// In virtual time, a loop that waits for a reading counts as waiting.
Site* polled(Call call, Driver& driver) {
  call.poll_clock(std::chrono::milliseconds(1));
  return driver.site();
}

/// By its number, from 1.
const Values::Value* value_of(const Site* site, std::int64_t number) {
  return site != nullptr && number >= 1 && number <= std::ssize(site->values) ? &site->values[number - 1] : nullptr;
}

float get(Call call, Driver& driver, std::int32_t number) {
  const Site* site = polled(call, driver);
  if (number == 0) return site != nullptr ? static_cast<float>(site->values.size()) : 0;
  const Values::Value* value = value_of(site, number);
  return value != nullptr ? static_cast<float>(std::clamp<double>(value->number, -FLT_MAX, FLT_MAX)) : 0;
}

std::string latest_text(const Site& site, std::int32_t meter) {
  const Values::Value* latest = nullptr;
  for (std::size_t index = 0; index < site.values.size(); ++index) {
    const Metric& metric = site.descriptor.metrics[index];
    const bool is_later = latest == nullptr || site.values[index].serial > latest->serial;
    if (metric.text_mark && std::cmp_equal(metric.meter + 1, meter) && is_later) latest = &site.values[index];
  }
  return latest != nullptr ? latest->text : "";
}

std::int32_t get_text(Call call, Driver& driver, std::int32_t number, TextBuffer target) {
  const Site* site = polled(call, driver);
  if (site == nullptr || number >= 0) return target.assign(site != nullptr ? latest_text(*site, number) : "");
  const Values::Value* value = value_of(site, -std::int64_t{number});
  if (value == nullptr) return target.assign("");
  return target.assign(site->descriptor.metrics[-number - 1].text_mark ? value->text
                                                                       : number_text(value->number, precise_decimals));
}

std::int32_t copy(Call call, Driver& driver, MutableFloats target, std::int32_t most) {
  const Site* site = driver.site();
  const std::size_t count = site != nullptr ? std::min(site->values.size(), target.clamp(most)) : 0;
  for (std::size_t index = 0; index < count; ++index)
    target.set_element(
        index, make_value(static_cast<float>(std::clamp<double>(site->values[index].number, -FLT_MAX, FLT_MAX))));
  polled(call, driver);
  return static_cast<std::int32_t>(count);
}

bool is_marked(Call call, Driver& driver, std::int32_t number) {
  if (Site* site = number == 0 ? driver.site() : nullptr) site->values.clear_marks();
  const Values::Value* value = number != 0 ? value_of(polled(call, driver), number) : nullptr;
  return value != nullptr && value->is_marked;
}

std::int32_t set_options(Driver& driver, std::int32_t options) {
  if ((options & writes_options) != 0) driver.facts.set("Smlj", concat(options & (writes_options - 1)));
  return driver.options();
}

Meter& meter_of(Driver& driver, std::int32_t number) {
  Site* site = driver.site();
  if (site == nullptr) fail(driver.idle_reason());
  Meter* meter = site->find(number);
  if (meter == nullptr) fail("the descriptor has no meter ", number, " with a port");
  return *meter;
}

Request request_of(const Meter& meter, std::string_view hex) {
  if (meter.spec.transmit_pin < 0 && meter.spec.host.empty())
    fail("meter ", meter.spec.number, " has no TX pin in its line");
  Request request = Request::parse(hex);
  if (!request.is_clean) fail("what is sent to a meter is pairs of hex digits, such as 2F3F210D0A");
  return request;
}

/// As "2400:8E1".
bool reformat(Meter& meter, std::string_view text) {
  Scanner rest{text};
  mote_serial_format format = meter.spec.format;
  format.baud = rest.integer().value_or(0);
  if (rest.take(":"))
    format = {format.baud, static_cast<std::uint8_t>(rest.letter() - '0'), rest.letter(),
              static_cast<std::uint8_t>(rest.letter() - '0')};
  if (!rest.rest.empty() || !meter.line->set_format(format))
    fail("meter ", meter.spec.number, " cannot be set to ", text, ", which is written as 2400:8E1");
  meter.format = format;
  return true;
}

std::int32_t write(Call call, Driver& driver, std::int32_t number, std::string_view hex) {
  return attempt(call, 0, [&] {
    Meter& meter = meter_of(driver, number < 0 && number >= -most_meters ? -number : number);
    return number < 0 ? reformat(meter, hex) : meter.poller->send(request_of(meter, hex));
  });
}

std::int32_t write_next(Call call, Driver& driver, std::int32_t number, std::string_view hex) {
  return attempt(call, 0, [&] {
    Meter& meter = meter_of(driver, number);
    return meter.poller->replace_next(request_of(meter, hex));
  });
}

std::int32_t read(Call call, Driver& driver, std::int32_t number, TextBuffer target) {
  return attempt(call, 0, [&] {
    const std::string bytes = meter_of(driver, number).take_input(std::max<std::size_t>(target.size(), 1) - 1);
    if (bytes.empty()) polled(call, driver);
    return target.assign(bytes);
  });
}

std::int32_t set_baud(Call call, Driver& driver, std::int32_t number, std::int32_t baud) {
  return attempt(call, 0, [&] {
    Meter& meter = meter_of(driver, number);
    mote_serial_format format = meter.format;
    format.baud = baud;
    if (!meter.line->set_format(format)) fail("meter ", number, " cannot run at ", baud, " baud");
    return 1;
  });
}

std::int32_t fill_pins(Call call, std::string_view given, std::int32_t rxpin, std::int32_t txpin, std::int32_t smlf) {
  return attempt(call, -1, [&] {
    const std::string path(given);
    std::string text = read_file(call.host(), path);
    if (text.find('\0') != std::string::npos) text = call.host().decode_text(text);
    const std::string before = text;
    const int count = apply_pins(text, {rxpin, txpin, smlf});
    if (text != before) replace_file(call.host(), path, text);
    return count;
  });
}

std::int32_t load_code(Call call, Driver& driver, std::string_view given) {
  const std::string path(given);
  return attempt(call, -1,
                 [&] { return driver.code.run(path, call.host().decode_text(read_file(call.host(), path))); });
}

void embed(Call call, Driver& driver, std::string_view path, std::string_view text, std::int32_t has_default_pins) {
  driver.embed({call.slot().handle(), std::string(path), std::string(text), has_default_pins != 0});
}

void start(Driver& driver) { driver.restart_if_started(); }

float placeholder(Driver& driver, std::string_view name) {
  return parse_float(substitute(concat("%", name, "%"), std::bind_front(&Driver::find_variable, &driver)).text);
}

constexpr auto builtins = std::array{
    function<get>("smlGet", "index",
                  "The value with that number, from 1, or 0 before its first reading. With 0, how many there are."),
    function<get_text>("smlGetStr", "index, buf",
                       "Copy that meter's latest text; or with a minus that value, with 4 decimals and all its digits. "
                       "Gives the length."),
    function<copy>("smlCopy", "arr, count", "Copy the first values. Gives how many."),
    function<is_marked>("smlGetV", "sel", "1 if that value has been read. With 0, take all as unread from now on."),
    function<set_options>("smlSetOptions", "options",
                          "Gives tasm_smlj, which it first sets if 0x100 is added: 1 telemetry, 2 text patterns only "
                          "at a line's start, 4 no web rows."),
    function<write>(
        "smlWrite", "meter, hex",
        "Send a request, framed for the meter's type; or with a minus set its port, as to `2400:8E1`. 1 on success."),
    function<write_next>("smlSetWStr", "meter, hex",
                         "Have that sent in place of the next request of its list. 1 on success."),
    function<read>("smlRead", "meter, buf",
                   "Take the bytes that have come from it, of the last 1,024. Gives their number."),
    function<set_baud>("smlSetBaud", "meter, baud", "Change its baud rate, once what was sent has left. 1 on success."),
    function<fill_pins>("smlApplyPins", "path, rxPin, txPin, flags",
                        "Fill `%0rxpin%`, `%0txpin%` and `%0smlf%` in a descriptor, except with -1. Gives how many, 0 "
                        "for no change, or -1."),
    function<load_code>(
        "smlScripterLoad", "path",
        "Run a descriptor's `>F` and `>S` code from now on. Gives the number of those sections, or -1."),
    function<embed>("sml.embed", "path, text, has_default_pins", "Have that descriptor read while the program runs."),
    function<start>("sml.start", "", "Read the descriptor now."),
    function<placeholder>("sml.placeholder", "name", "The number that stands for `%name%` in a descriptor."),
};

}  // namespace

bool send_request(Driver& driver, std::int32_t number, std::string_view hex) {
  Meter& meter = meter_of(driver, number);
  return meter.poller->send(request_of(meter, hex));
}

BuiltinTable meter_builtins() { return builtins; }

}  // namespace mote::sml
