// MeterRecord: keeps a port's bytes in a file, which can be played in place of the port.
#include "driver/files.hpp"
#include "survey/survey.hpp"

namespace mote::sml {
namespace {

using namespace std::chrono_literals;

constexpr std::size_t longest_recording = 4 << 20;

class Recording final : public Job {
 public:
  Recording(Driver& driver, Errand errand, std::function<void()> done)
      : driver_(driver), errand_(std::move(errand)), done_(std::move(done)), timer_(driver.host, [this] { finish(); }) {
    if (errand_.file.empty()) errand_.file = "/capture.bin";
    if (file_exists(driver.host, errand_.file)) fail(errand_.file, " exists; name another file");
    const Line& line = listen();
    timer_.start(driver.host.now() + errand_.duration.value_or(20s), {},
                 MOTE_KEEP_ALIVE | (line.is_real() ? MOTE_REAL_TIME : 0));
  }
  Recording(const Recording&) = delete;
  Recording& operator=(const Recording&) = delete;
  ~Recording() override { driver_.tap = nullptr; }

 private:
  /// A meter that is being read goes on, with its requests.
  const Line& listen() {
    if (Site* site = errand_.baud ? nullptr : driver_.site()) {
      for (const Meter& meter : site->meters) {
        if (meter.spec.receive_pin != errand_.pin) continue;
        driver_.tap = [this](const MeterLine& from, std::string_view bytes) {
          if (from.receive_pin == errand_.pin) keep(bytes);
        };
        return *meter.line;
      }
    }
    driver_.suspend();
    line_ = serial_line(driver_.host, errand_.meter_at(errand_.baud.value_or(9600)), true,
                        {[this](std::string_view bytes) { keep(bytes); }});
    return *line_;
  }

  void keep(std::string_view bytes) { bytes_ += bytes.substr(0, longest_recording - bytes_.size()); }

  void finish() {
    done_();
    conclude(driver_.host, errand_, "MeterRecord", [&] {
      const std::string problem = line_ ? line_->problem() : "";
      if (bytes_.empty()) fail(problem.empty() ? concat("no byte has come on pin ", errand_.pin) : problem);
      replace_file(driver_.host, errand_.file, bytes_);
      return JsonObject().add_text("File", errand_.file).add_number("Bytes", std::ssize(bytes_));
    });
    if (std::exchange(line_, nullptr)) driver_.resume();
  }

  Driver& driver_;
  Errand errand_;
  std::function<void()> done_;
  std::unique_ptr<Line> line_;  // if it has one of its own
  std::string bytes_;
  Timer timer_;
};

}  // namespace

std::unique_ptr<Job> start_recording(Driver& driver, const Errand& errand, std::function<void()> done) {
  return std::make_unique<Recording>(driver, errand, std::move(done));
}

}  // namespace mote::sml
