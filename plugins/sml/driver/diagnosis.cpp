#include "driver/diagnosis.hpp"

#include "mote/cpp/failure.hpp"

namespace mote::sml {
namespace {

/// Two of the longest frames that meters send, at 9600 baud.
constexpr Duration time_for_a_frame = std::chrono::seconds(3);

}  // namespace

/// A meter that sends once a minute is not to be reported each minute. One that goes on steadily has had an outage.
void Diagnosis::learn_pace(Duration now) {
  constexpr Duration longest_patience = std::chrono::hours(2);
  if (now - std::max(good_, start_) > window_) {
    patience_ = std::min(2 * (now - std::max(good_, start_)), longest_patience);
    steady_since_ = now;
  } else if (now - steady_since_ > 4 * window_) {
    patience_ = {};
  }
}

void Diagnosis::note(const Tally& tally, Duration now) {
  if (tally.bytes != seen_.bytes) byte_ = now;
  if (tally.bytes != seen_.bytes && !first_stray_) first_stray_ = now;
  if (tally.bad != seen_.bad) bad_ = now;
  if (tally.good != seen_.good) {
    learn_pace(now);
    good_ = now;
    first_stray_.reset();
  }
  seen_ = tally;
}

Finding Diagnosis::describe_damage() const {
  if (seen_.damage == Damage::refusal)
    return {"refused", "it answers with a Modbus exception; check the functions and registers"};
  if (seen_.damage == Damage::key)
    return {"wrong key", "its frames arrive, but cannot be decrypted; check =so4 and =so5"};
  return {"damaged", "its frames fail their checksums; check the head's seat, stray light, the cable and the parity"};
}

Finding Diagnosis::describe_silence() const {
  if (!meter_.host.empty()) return {"silent", "it is connected, but does not answer; check the unit in the requests"};
  return {"silent", concat("no byte comes; check the head or the cable, that gpio.serial.", meter_.receive_pin,
                           " names its port, and whether it must be asked")};
}

Finding Diagnosis::find(Duration now) const {
  const auto is_recent = [&](Duration time) { return seen_.good == 0 || now - time <= std::max(window_, patience_); };
  if (seen_.good > 0 && is_recent(good_)) {
    if (seen_.readings > 0 || now - start_ < time_for_a_frame) return {"ok"};
    return {"no match", "its frames are good, but no line's pattern is in them; MeterScan lists what they have"};
  }
  if (seen_.bad > 0 && is_recent(bad_)) return describe_damage();
  if (first_stray_ && is_recent(byte_) && now - *first_stray_ >= time_for_a_frame)
    return {"noise", "bytes come, but no frame; check the baud rate, the type and the head's seat"};
  if (seen_.good > 0 && is_recent(byte_)) return {"waiting"};
  return now - start_ <= window_ ? Finding{"waiting"} : describe_silence();
}

}  // namespace mote::sml
