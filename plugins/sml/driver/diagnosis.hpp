// Tells from a meter's counts what is wrong with it.
#pragma once

#include "mote/cpp/host.hpp"
#include "reading/reader.hpp"

namespace mote::sml {

struct Finding {
  std::string state;
  std::string advice{};
};

class Diagnosis {
 public:
  /// What is older than `window` counts only while the meter has never been good.
  Diagnosis(const MeterLine& meter, Duration now, Duration window) : meter_(meter), window_(window), start_(now) {}

  void note(const Tally& tally, Duration now);
  [[nodiscard]] Finding find(Duration now) const;
  [[nodiscard]] std::optional<Duration> last_good() const {
    return seen_.good > 0 ? std::optional(good_) : std::nullopt;
  }

 private:
  void learn_pace(Duration now);
  [[nodiscard]] Finding describe_damage() const;
  [[nodiscard]] Finding describe_silence() const;

  const MeterLine& meter_;
  Duration window_;
  Duration patience_{};
  Duration steady_since_{};
  Tally seen_;
  Duration start_;
  // When there last was one of each.
  Duration good_{};
  Duration bad_{};
  Duration byte_{};
  std::optional<Duration> first_stray_;  // since the last good frame
};

}  // namespace mote::sml
