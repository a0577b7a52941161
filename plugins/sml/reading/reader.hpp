// Turns one meter's bytes into values. It does no input or output.
#pragma once

#include "protocols/framer.hpp"
#include "protocols/sml_messages.hpp"
#include "reading/values.hpp"

namespace mote::sml {

struct Tally {
  std::uint64_t bytes = 0;
  std::uint64_t good = 0;
  std::uint64_t bad = 0;
  std::uint64_t readings = 0;
  Damage damage = Damage::none;  // of the last bad frame
};

class Reader final : private Frames {
 public:
  /// `meter` is its index. The descriptor and the values must outlive it.
  Reader(const Descriptor& descriptor, std::size_t meter, Values& values);

  void feed(std::string_view bytes);
  /// Forgets a frame that is under way, and what it has learnt of the meter.
  void reset();
  [[nodiscard]] Framer& framer() const { return *framer_; }
  [[nodiscard]] const Tally& tally() const { return tally_; }

  /// The one that replies belong to, for `@i`; or nothing if it is not in the list.
  std::optional<int> request = 0;
  bool is_at_line_start = false;

 private:
  class Stream;

  void take(std::string_view content) override;
  void reject(Damage damage) override;
  void take_sml(std::string_view messages);
  void follow_direction(const Direction& direction);
  /// False if it has no field in it.
  bool take_line(std::string_view line);
  void take_match(std::size_t index, const Match& match);
  void conclude();

  const Descriptor& descriptor_;
  const MeterLine& meter_;
  Values& values_;
  std::vector<std::pair<std::size_t, Code>> codes_;
  std::vector<std::pair<std::size_t, const Field*>> fields_;
  std::vector<std::pair<std::size_t, const Pattern*>> patterns_;
  std::unique_ptr<Framer> framer_;
  std::vector<SmlReading> readings_;
  bool is_exporting_ = false;
  Tally tally_;
};

}  // namespace mote::sml
