// MeterScan: tries the usual ways in which meters send, lists the readings, and writes a descriptor.
#include "driver/files.hpp"
#include "survey/inventory.hpp"
#include "survey/survey.hpp"

namespace mote::sml {
namespace {

using namespace std::chrono_literals;

constexpr const char* second_path = "/sml_meter.new.def";
constexpr int usual_baud_rate = 9600;
/// A few frames of any meter.
constexpr std::size_t enough_noise = 4096;
/// After readings have come.
constexpr Duration final_silence = 3s;
constexpr Duration longest_readout = 80s;
constexpr Duration look_period = 100ms;

struct Attempt {
  int baud;
  bool asks;
  Duration time;
};

/// Some P1 ports send only every 10 s.
constexpr std::array<Attempt, 4> usual_attempts{
    {{9600, false, 12s}, {115'200, false, 12s}, {9600, true, 4s}, {300, true, 6s}}};

std::string padded(std::string text, std::size_t width) {
  return text.append(std::max(width, text.size() + 1) - text.size(), ' ');
}

JsonObject report(Host host, const Inventory& inventory, const MeterLine& meter) {
  std::string list;
  for (const Inventory::Entry& entry : inventory.entries()) {
    const std::string meaning = entry.code.quantity() != nullptr ? entry.code.quantity()->meaning : "";
    host.log(MOTE_LOG_INFO, concat(padded(entry.written, 24), padded(meaning, 27), entry.value, " ", entry.unit));
    JsonObject reading;
    reading.add_text("Obis", entry.written).add_text("Meaning", meaning).add_text("Unit", entry.unit);
    list += concat(list.empty() ? "" : ",",
                   reading.add("Value", entry.is_text ? json_text(entry.value) : entry.value).text());
  }
  const std::string text = propose_descriptor(inventory, meter);
  std::string ignored;
  const bool is_taken = try_to_read(host, descriptor_path, ignored).value_or(text) != text;
  const char* path = is_taken ? second_path : descriptor_path;
  replace_file(host, path, text);
  host.log(MOTE_LOG_INFO, concat("the descriptor is ", host.data_folder(false).value_or(""), "/fs", path,
                                 is_taken ? concat("; to use it, put it in place of ", descriptor_path) : ""));
  JsonObject members;
  members.add_text("Protocol", inventory.protocol() == Protocol::sml ? "SML" : "OBIS text")
      .add_number("Baud", meter.format.baud);
  return members.add_text("File", path).add("Readings", '[' + list + ']');
}

class Scan final : public Job {
 public:
  Scan(Driver& driver, Errand errand, std::function<void()> done)
      : driver_(driver), errand_(std::move(errand)), done_(std::move(done)), timer_(driver.host, [this] { look(); }) {
    if (errand_.baud) attempts_ = {{*errand_.baud, false, 12s}, {*errand_.baud, true, 6s}};
    if (errand_.file.empty()) {
      driver_.suspend();
      begin_attempt();
      return;
    }
    inventory_.emplace().feed(read_file(driver.host, errand_.file));
    meter_ = errand_.meter_at(errand_.baud.value_or(usual_baud_rate));
    driver_.suspend();
    finish("");
  }

 private:
  void begin_attempt() {
    const Host host = driver_.host;
    const Attempt& attempt = attempts_.front();
    line_.reset();
    inventory_.emplace();
    meter_ = errand_.meter_at(attempt.baud);
    line_ = serial_line(host, meter_, true, {[this](std::string_view bytes) {
                          inventory_->feed(bytes);
                          last_byte_ = driver_.host.now();
                        }});
    start_ = last_byte_ = host.now();
    host.log(MOTE_LOG_INFO,
             concat(attempt.asks ? "asking" : "listening", " on pin ", errand_.pin, " at ", attempt.baud, " baud"));
    if (attempt.asks) {
      meter_.requests.push_back({"/?!\r\n"});
      // IEC 62056-21 has seven bits with even parity.
      line_->write("\xAF\x3F\x21\x8D\x0A");
    }
    timer_.start(host.now() + look_period, look_period, MOTE_KEEP_ALIVE | (line_->is_real() ? MOTE_REAL_TIME : 0));
  }

  void look() {
    const Duration now = driver_.host.now();
    if (const std::string problem = line_->problem(); !problem.empty()) return finish(problem);
    const bool is_quiet = now - last_byte_ >= final_silence;
    const bool has_waited = now - start_ >= (errand_.duration ? Duration(*errand_.duration) : attempts_.front().time);
    if (inventory_->protocol() != Protocol::none) {
      // A meter that is asked must not be asked again while it answers.
      meter_.period = std::chrono::ceil<std::chrono::seconds>(last_byte_ - start_) + 10s;
      if (inventory_->is_complete() || (is_quiet && (has_waited || attempts_.front().asks || !line_->is_real())) ||
          now - start_ >= longest_readout)
        finish("");
    } else if (!line_->is_real()) {
      if (is_quiet || now - start_ >= longest_readout) finish("");
    } else if (has_waited || inventory_->bytes() >= enough_noise) {
      note_failure();
      attempts_.pop_front();
      attempts_.empty() ? finish("") : begin_attempt();
    }
  }

  void note_failure() {
    has_heard_ = has_heard_ || inventory_->bytes() > 0;
    has_seen_damage_ = has_seen_damage_ || inventory_->bad_frames() > 0;
  }

  [[nodiscard]] std::string explain() const {
    if (has_seen_damage_) return "frames come, but all are damaged; check the head's seat, stray light and the cable";
    if (has_heard_)
      return "the bytes are neither SML nor OBIS text; give a baud rate, or keep them for a report with MeterRecord";
    if (!errand_.file.empty()) return errand_.file + " is empty";
    return concat("no byte has come; check that gpio.serial.", errand_.pin,
                  " names the port, and the head's seat and direction");
  }

  void finish(const std::string& problem) {
    timer_.stop();
    line_.reset();
    note_failure();
    done_();
    conclude(driver_.host, errand_, "MeterScan", [&] {
      if (!problem.empty() || inventory_->protocol() == Protocol::none) fail(problem.empty() ? explain() : problem);
      return report(driver_.host, *inventory_, meter_);
    });
    driver_.resume();
  }

  Driver& driver_;
  Errand errand_;
  std::function<void()> done_;
  std::deque<Attempt> attempts_{usual_attempts.begin(), usual_attempts.end()};
  MeterLine meter_;
  std::optional<Inventory> inventory_;
  std::unique_ptr<Line> line_;
  Duration start_{};
  Duration last_byte_{};
  bool has_heard_ = false;
  bool has_seen_damage_ = false;
  Timer timer_;
};

}  // namespace

std::unique_ptr<Job> start_scan(Driver& driver, const Errand& errand, std::function<void()> done) {
  return std::make_unique<Scan>(driver, errand, std::move(done));
}

}  // namespace mote::sml
