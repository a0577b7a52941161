#include "sim/trace.hpp"

#include <cerrno>

#include "linux/system.hpp"

namespace mote::gpio {

Trace::Trace(Host host, std::string path)
    : host_(host),
      path_(std::move(path)),
      file_(std::fopen(path_.c_str(), "we"), std::fclose),
      changes_(nullptr, std::fclose) {
  if (file_) changes_.reset(std::tmpfile());
  if (!changes_) fail("cannot write ", path_, ": ", error_text(errno));
}

Trace::~Trace() {
  host_.guard([this] { finish(); });
}

/// Changes in one microsecond, as all of a callback's are in virtual time, get one each, or nothing would show them.
void Trace::stamp() {
  last_stamp_ = std::max(last_stamp_ + 1, host_.now().count());
  std::fprintf(changes_.get(), "#%lld\n", static_cast<long long>(last_stamp_));
}

void Trace::record(const std::vector<int>& pins, bool level, std::optional<double> duty) {
  stamp();
  for (const int pin : pins) {
    include(pin);
    if (duty) modulated_.set(pin);
    std::fprintf(changes_.get(), "%dp%d\n", level ? 1 : 0, pin);
    if (modulated_[pin]) std::fprintf(changes_.get(), "r%.6g d%d\n", duty.value_or(level ? 1 : 0), pin);
  }
}

void Trace::finish() {
  stamp();
  std::string header = "$version mote " MOTE_VERSION " $end\n$timescale 1 us $end\n$scope module board $end\n";
  std::string initial = "#0\n";
  for (int pin = 0; pin < pin_count; ++pin) {
    if (!used_[pin]) continue;
    header += concat("$var wire 1 p", pin, " pin", pin, " $end\n");
    initial += concat("0p", pin, "\n");
    if (!modulated_[pin]) continue;
    header += concat("$var real 64 d", pin, " duty", pin, " $end\n");
    initial += concat("r0 d", pin, "\n");
  }
  std::fputs(concat(header, "$upscope $end\n$enddefinitions $end\n", initial).c_str(), file_.get());

  const bool is_whole = std::fseek(changes_.get(), 0, SEEK_SET) == 0 && std::ferror(changes_.get()) == 0;
  std::vector<char> buffer(1 << 16);
  while (const std::size_t count = std::fread(buffer.data(), 1, buffer.size(), changes_.get()))
    std::fwrite(buffer.data(), 1, count, file_.get());
  if (std::fflush(file_.get()) != 0 || std::ferror(file_.get()) != 0 || !is_whole)
    fail("cannot write all of ", path_, ": ", error_text(errno));
}

}  // namespace mote::gpio
