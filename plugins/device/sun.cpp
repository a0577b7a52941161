// The sunrise equation, with the sun's place from the Astronomical Almanac's formulas of low precision.
#include "sun.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mote::device {
namespace {

constexpr double degree = std::numbers::pi / 180;
constexpr double j2000 = 946'728'000;  // noon on the 1st of January 2000
constexpr double day = 86'400;
constexpr double obliquity = 23.4397 * degree;
/// The sun's radius and the air's refraction.
constexpr double horizon = -0.833 * degree;

std::chrono::sys_seconds time_of(double days) {
  return std::chrono::sys_seconds(std::chrono::seconds(std::llround(j2000 + days * day)));
}

}  // namespace

Daylight daylight_around(std::chrono::sys_seconds time, double latitude, double longitude) {
  const double days = (static_cast<double>(time.time_since_epoch().count()) - j2000) / day;
  const double mean_noon = std::round(days + longitude / 360) - longitude / 360;
  const double anomaly = (357.528 + 0.9856003 * mean_noon) * degree;
  const double ecliptic =
      (280.460 + 0.9856474 * mean_noon + 1.915 * std::sin(anomaly) + 0.020 * std::sin(2 * anomaly)) * degree;
  const double noon = mean_noon + 0.0053 * std::sin(anomaly) - 0.0069 * std::sin(2 * ecliptic);
  const double declination = std::asin(std::sin(ecliptic) * std::sin(obliquity));
  const double cosine = (std::sin(horizon) - std::sin(latitude * degree) * std::sin(declination)) /
                        (std::cos(latitude * degree) * std::cos(declination));
  const double half_day = std::acos(std::clamp(cosine, -1.0, 1.0)) / (2 * std::numbers::pi);
  return {time_of(noon - half_day), time_of(noon + half_day), cosine <= -1};
}

}  // namespace mote::device
