// Attributes that move to new values in steps of a tenth of a second, as a light's level and colour do.
#pragma once

#include <cmath>

#include "clusters/clusters.hpp"

namespace mote::matter {

using Tenths = std::chrono::duration<double, std::deci>;

class Transition {
 public:
  struct Course {
    Id attribute;
    double distance;
    int wraps_at = 0;  // or never
    double from = 0;
  };

  /// `stepped` gets whether that was the last step.
  Transition(Cluster& moved, Id remaining, std::function<void(bool)> stepped)
      : cluster_(moved), remaining_(remaining), stepped_(std::move(stepped)) {}

  /// Takes the first step at once only if that is the last.
  void start(std::vector<Course> courses, Tenths time) {
    for (Course& course : courses) course.from = cluster_.get(course.attribute);
    courses_ = std::move(courses);
    stepped_at_ = start_ = platform().now();
    time_ = time;
    cluster_.set_number(remaining_, std::ceil(time.count()));
    time.count() > 0 ? alarm_.start(std::chrono::ceil<Duration>(std::min(time, Tenths(1)))) : step();
  }

  /// Adds what is left of other attributes' ways, unless those are endless.
  void add_unfinished(std::vector<Course>& courses) {
    const double left = alarm_.is_set() ? 1 - std::min((stepped_at_ - start_) / time_, 1.0) : 0;
    for (const Course& course : courses_) {
      const bool is_endless = course.wraps_at != 0 && std::abs(course.distance) > course.wraps_at;
      if (left > 0 && !is_endless && std::ranges::count(courses, course.attribute, &Course::attribute) == 0)
        courses.push_back({course.attribute, course.distance * left, course.wraps_at});
    }
  }

  void stop() {
    alarm_.stop();
    cluster_.set_number(remaining_, 0);
  }

 private:
  Platform& platform() { return cluster_.endpoint.node.platform; }

  void step() {
    stepped_at_ = platform().now();
    const Tenths left = time_ - (stepped_at_ - start_);
    const bool is_last = left.count() <= 0;
    for (const Course& course : courses_) {
      const double value = std::round(course.from + course.distance * (is_last ? 1 : 1 - left / time_));
      cluster_.set_number(course.attribute,
                          course.wraps_at != 0 ? value - course.wraps_at * std::floor(value / course.wraps_at) : value);
    }
    // A countdown is not reported.
    is_last ? stop()
            : void(cluster_.attributes.at(remaining_).value =
                       cluster_.attributes.at(remaining_).from_number(std::ceil(left.count())));
    if (!is_last) alarm_.start(std::chrono::ceil<Duration>(std::min(left, Tenths(1))));
    stepped_(is_last);
  }

  Cluster& cluster_;
  Id remaining_;
  std::function<void(bool)> stepped_;
  std::vector<Course> courses_;
  Duration start_{};
  Duration stepped_at_{};
  Tenths time_{};
  Alarm alarm_{platform(), [this] { step(); }};
};

/// Whether a light takes a command now: while it is on, or if the options say so, as the mask at that tag overrides
/// them.
inline bool takes_command(Cluster& target, Id options, const Value& fields, int mask_tag) {
  const int mask = fields[mask_tag].optional<std::uint8_t>().value_or(0);
  const int bits = (target.get(options) & ~mask) | (fields[mask_tag + 1].optional<std::uint8_t>().value_or(0) & mask);
  return (bits & 1) != 0 || target.endpoint.clusters.at(cluster::on_off).get(on_off::state) != 0;
}

}  // namespace mote::matter
