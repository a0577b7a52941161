// The values of a descriptor's lines, and the arithmetic on them.
#pragma once

#include "descriptor/descriptor.hpp"

namespace mote::sml {

class Values {
 public:
  using Time = std::chrono::microseconds;

  struct Value {
    [[nodiscard]] bool is_current() const { return serial != 0 && !is_stale; }

    double number = 0;
    std::string text{};
    std::uint64_t serial = 0;  // which rises with each reading of any value; or 0
    Time time{};
    bool is_stale = false;
    bool is_marked = false;  // read since the marks were cleared
  };

  /// The descriptor must outlive it.
  explicit Values(const Descriptor& descriptor);

  [[nodiscard]] std::size_t size() const { return values_.size(); }
  const Value& operator[](std::size_t index) const { return values_[index]; }

  /// Takes what the meter has sent. One that gives no finite number is left out.
  void take_number(std::size_t index, double raw);
  void take_text(std::size_t index, std::string_view text);
  /// A round of a `=d` line.
  void update_rate(std::size_t index);
  /// After each frame: computes the `=m` lines, and calls `on_urgent`.
  void conclude();

  void clear_marks();
  /// Those that were last read before that time count no more, until they are read again.
  void expire(Time oldest);

  Time now{};
  std::function<void(std::size_t index)> on_urgent;

 private:
  struct History {
    std::vector<double> recent{};
    double last = 0;  // the median, or what a rate counts from
    std::uint64_t serial = 0;
    Time time{};
  };

  static double median_with(History& history, double raw);
  void store(std::size_t index, double raw);
  void note_reading(std::size_t index);
  void compute(std::size_t index, const Formula& formula);

  const Descriptor& descriptor_;
  std::vector<Value> values_;
  std::vector<History> histories_;
  std::vector<std::size_t> formulas_;
  std::vector<std::size_t> urgent_;
  std::uint64_t last_serial_ = 0;
};

}  // namespace mote::sml
