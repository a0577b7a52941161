#include "driver/driver.hpp"

#include "driver/files.hpp"
#include "mote/cpp/arrays.hpp"

namespace mote::sml {
namespace {

/// Many programs write or fill in the descriptor first.
constexpr Duration time_for_main = std::chrono::milliseconds(100);
constexpr std::size_t largest_descriptor = 256 << 10;
/// Those of the firmware's first serial port.
constexpr double default_receive_pin = 3;
constexpr double default_transmit_pin = 1;

}  // namespace

Driver::Driver(Host table)
    : host(table),
      sensors_(*host.find_service<mote_sensors>(MOTE_SENSORS_SERVICE, MOTE_SENSORS_VERSION)),
      pins_(*host.find_service<mote_pins>(MOTE_PINS_SERVICE, MOTE_PINS_VERSION)),
      start_(host,
             [this] {
               has_tried_ = site_.has_value();
               follow_switch();
             }),
      listener_(host, [this](mote_device_event event) {
        if (event == MOTE_DEVICE_RESTARTED) return restart();
        if (event == MOTE_DEVICE_CHANGED) follow_switch();
      }) {
  const auto members = [](void* user, bool names_only) noexcept {
    auto& self = *static_cast<Driver*>(user);
    // Discovery without the names would make Home Assistant remove their entities.
    if (names_only) self.host.guard([&] { self.follow_switch(); });
    const bool is_wanted = self.site_ && (names_only || (self.options() & sends_json) != 0);
    return (self.last_text_ = is_wanted ? self.site_->output.members(names_only) : "").c_str();
  };
  source_ = sensors_.add(sensors_.self, "sml", members, this);
  sensors_.set_rows(
      sensors_.self, source_,
      [](void* user) noexcept {
        auto& self = *static_cast<Driver*>(user);
        return (self.last_text_ = self.site_ && (self.options() & hides_rows) == 0 ? self.site_->output.rows() : "")
            .c_str();
      },
      this);
  start_.start(host.now() + time_for_main, {}, host.is_virtual_time() ? 0 : MOTE_KEEP_ALIVE);
}

Driver::~Driver() {
  sensors_.remove(sensors_.self, source_);
  pins_.release(pins_.self, led_);
}

void Driver::services_changed() {
  if (!site_) return;
  for (const Meter& meter : site_->meters) meter.line->services_changed();
}

Site* Driver::site() {
  follow_switch();
  return site_ ? &*site_ : nullptr;
}

void Driver::follow_switch() {
  if (suspensions_ > 0 || facts.number("Rule1") == 0) {
    idle_reason_ = suspensions_ > 0 ? "a scan has the port" : "Rule1 is off";
    site_.reset();
    has_tried_ = false;
  } else if (!std::exchange(has_tried_, true)) {
    load();
  }
}

void Driver::restart() {
  site_.reset();
  has_tried_ = false;
  retry_pause_ = {};
  idle_reason_.clear();
  follow_switch();
}

void Driver::embed(Embedded descriptor) {
  if (!descriptor.text.empty()) {
    embedded_ = std::move(descriptor);
  } else if (embedded_ && embedded_->slot == descriptor.slot) {
    embedded_.reset();
    site_.reset();
    // Not at once, for the program may be about to start again.
    start_.start(host.now() + time_for_main);
  }
}

void Driver::restart_if_started() { has_tried_ ? restart() : follow_switch(); }

void Driver::reconnect(int meter) {
  if (Meter* found = site_ ? site_->find(meter) : nullptr) site_->connect(*found);
}

void Driver::suspend() {
  ++suspensions_;
  follow_switch();
}

void Driver::resume() {
  --suspensions_;
  start_.start(host.now());
}

void Driver::load() {
  const auto given = host.setting("descriptor");
  const std::string path = embedded_ ? embedded_->path : given.value_or(descriptor_path);
  std::string text;
  try {
    text = embedded_ ? embedded_->text : given ? read_system_file(path) : read_file(host, path);
    if (text.size() > largest_descriptor) fail(path, " has more than ", largest_descriptor >> 10, " kB");
  } catch (const Failure& failure) {
    const std::string reason = concat("no meter is read: ", failure.what(), given ? "" : "; MeterScan can write one");
    if (std::exchange(idle_reason_, reason) != reason) host.log(MOTE_LOG_INFO, reason);
    retry_pause_ = std::clamp<Duration>(2 * retry_pause_, time_for_main, std::chrono::minutes(1));
    return start_.start(host.now() + retry_pause_);
  }
  text = host.decode_text(text);
  start_code(path, text);
  Descriptor descriptor = Descriptor::parse(text, std::bind_front(&Driver::find_variable, this));
  for (const auto& [line, message] : descriptor.warnings)
    host.log(MOTE_LOG_WARNING, concat(path, ":", line, ": ", message));
  const auto publish = [this](std::size_t index) {
    if ((options() & sends_json) != 0) sensors_.report(sensors_.self, site_->output.members_with(index).c_str());
  };
  site_.emplace(host, std::move(descriptor), simulated, std::bind_front(&Driver::note_input, this), publish);
  dump(dumped_meter_);
  sensors_.names_changed(sensors_.self);
}

void Driver::start_code(const std::string& path, const std::string& text) {
  // Some programs copy the sections to these files, and run them from there.
  const bool has_code = (text.starts_with(">F") || text.starts_with(">S") || text.find("\n>F") != std::string::npos ||
                         text.find("\n>S") != std::string::npos) &&
                        !file_exists(host, "/sml_ftask.tas") && !file_exists(host, "/sml_stask.tas");
  if (!std::exchange(has_code_of_file_, has_code) && !has_code) return;
  agenda_.add([this, path, source = has_code ? text : ""] { code.run(path, source); });
}

std::optional<Variable> Driver::find_variable(const std::string& name) const {
  for (const Slot& slot : programs) {
    for (std::int32_t number = 0; const auto global = slot.global(number); ++number) {
      if (global->name != name) continue;
      const Array array(global->value);
      if (!global->is_scalar) return std::string(array.text());
      return array.type() == MOTE_FLOAT ? to_float(array.element(0)) : static_cast<double>(array.cell(0));
    }
  }
  if (auto text = host.setting("variables." + name)) return *std::move(text);
  if (embedded_ && embedded_->has_default_pins && name == "rxpin") return default_receive_pin;
  if (embedded_ && embedded_->has_default_pins && name == "txpin") return default_transmit_pin;
  return std::nullopt;
}

void Driver::dump(int meter) {
  dumped_meter_ = meter;
  if (!site_) return;
  for (Meter& item : site_->meters) item.set_dumping(item.spec.number == meter);
}

void Driver::show_activity_on(std::optional<int> pin) {
  pins_.release(pins_.self, led_);
  is_led_on_ = false;
  led_ = pin ? pins_.claim(pins_.self, "sml", *pin, MOTE_PIN_OUTPUT, false) : 0;
  if (pin && led_ == 0) fail("pin ", *pin, " cannot be had");
}

void Driver::note_input(Meter& meter, std::string_view bytes) {
  if (meter.spec.protocol == Protocol::text) meter.reader.is_at_line_start = (options() & at_line_start) != 0;
  if (led_ != 0 && (shown_meter == 0 || shown_meter == meter.spec.number) &&
      !pins_.write(pins_.self, led_, is_led_on_ = !is_led_on_))
    led_ = 0;
  if (tap) tap(meter.spec, bytes);
}

}  // namespace mote::sml
