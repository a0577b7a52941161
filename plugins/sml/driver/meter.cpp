#include "driver/meter.hpp"

#include "protocols/text.hpp"

namespace mote::sml {
namespace {

constexpr std::size_t most_recent = 1024;
constexpr std::size_t bytes_in_a_dump = 32;
constexpr std::size_t longest_dumped_line = 256;
constexpr Duration dump_pause = std::chrono::milliseconds(250);

/// How long it may be silent.
Duration window_of(Host host, const MeterLine& meter) {
  const auto round = meter.period.value_or(std::chrono::milliseconds()) * std::ssize(meter.requests);
  return host.duration_setting("silence") + 2 * round;
}

}  // namespace

Meter::Meter(Host host, const Descriptor& descriptor, std::size_t index, Values& values,
             std::function<void(Meter&, std::string_view)> on_input)
    : spec(descriptor.meters[index]),
      reader(descriptor, index, values),
      host_(host),
      values_(values),
      on_input_(std::move(on_input)),
      diagnosis_(spec, host.now(), window_of(host, spec)),
      pause_(host, [this] { pause(); }) {}

void Meter::connect(const Connector& make_line) {
  poller.reset();
  line.reset();
  reader.reset();
  const bool is_asked =
      spec.protocol == Protocol::modbus || spec.protocol == Protocol::kamstrup || spec.requests.size() > 1;
  const bool has_short_pauses = reader.framer().heeds_pauses() && spec.pause < std::chrono::milliseconds(500);
  line = make_line(!is_asked && !has_short_pauses, {[this](std::string_view bytes) { receive(bytes); },
                                                    [this] {
                                                      reader.reset();
                                                      poller->restart();
                                                    }});
  poller.emplace(host_, spec, reader, *line);
}

void Meter::receive(std::string_view bytes) {
  on_input_(*this, bytes);
  const std::size_t known = recent_.size();
  recent_ += bytes;
  if (spec.protocol == Protocol::text && !spec.is_encrypted()) {
    for (char& byte : std::span(recent_).subspan(known)) byte &= 0x7F;
  }
  if (undumped_) {
    undumped_->append(recent_, known);
    dump(false);
  } else {
    values_.now = host_.now();
    reader.feed(bytes);
    diagnosis_.note(reader.tally(), values_.now);
    poller->note_input();
  }
  if (recent_.size() > 2 * most_recent) recent_.erase(0, recent_.size() - most_recent);
  if (undumped_ || reader.framer().heeds_pauses()) pause_.start(host_.now() + (undumped_ ? dump_pause : spec.pause));
}

void Meter::pause() {
  if (undumped_) return dump(true);
  values_.now = host_.now();
  reader.framer().pause();
  diagnosis_.note(reader.tally(), values_.now);
}

std::string Meter::take_input(std::size_t most) {
  recent_.erase(0, recent_.size() - std::min(recent_.size(), most_recent));
  std::string bytes = recent_.substr(0, most);
  recent_.erase(0, most);
  return bytes;
}

void Meter::set_dumping(bool is_on) {
  if (is_on == undumped_.has_value()) return;
  if (undumped_) dump(true);
  undumped_ = is_on ? std::optional<std::string>("") : std::nullopt;
  reader.reset();
}

void Meter::dump(bool is_all) {
  const bool is_text = spec.protocol == Protocol::text && !spec.is_encrypted();
  std::string_view rest = *undumped_;
  while (!rest.empty()) {
    const std::size_t most = is_text ? longest_dumped_line : bytes_in_a_dump;
    std::string_view ahead = rest.substr(0, most);
    const std::string_view part = is_text ? take_line(ahead) : ahead;
    if (part.size() == rest.size() && part.size() < most && !is_all) break;
    if (!part.empty()) host_.log(MOTE_LOG_INFO, ": " + (is_text ? std::string(part) : hex_text(part, " ")));
    rest.remove_prefix(std::max<std::size_t>(part.size(), 1));
  }
  undumped_->erase(0, undumped_->size() - rest.size());
}

Finding Meter::find() const {
  if (const std::string problem = line->problem(); !problem.empty()) return {"no port", problem};
  return undumped_ ? Finding{"dumping"} : diagnosis_.find(host_.now());
}

void Meter::examine() {
  diagnosis_.note(reader.tally(), host_.now());
  const auto [state, advice] = find();
  // A serial port tells of itself.
  const bool is_told = state == "no port" && spec.host.empty();
  if (is_told || (state != "ok" && advice.empty()) || std::exchange(logged_state_, state) == state) return;
  host_.log(advice.empty() ? MOTE_LOG_INFO : MOTE_LOG_WARNING,
            concat("meter ", spec.number, advice.empty() ? " is read again" : concat(": ", state, ": ", advice)));
}

JsonObject Meter::describe() const {
  const auto [state, advice] = find();
  const Tally& tally = reader.tally();
  JsonObject members;
  members.add_text("State", state).add("Bytes", concat(tally.bytes)).add("Good", concat(tally.good));
  members.add("Bad", concat(tally.bad)).add("Timeouts", concat(poller->timeouts()));
  if (const auto time = diagnosis_.last_good())
    members.add_number("Age", (host_.now() - *time) / std::chrono::seconds(1));
  return advice.empty() ? members : members.add_text("Advice", advice);
}

}  // namespace mote::sml
