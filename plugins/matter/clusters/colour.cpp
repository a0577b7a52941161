// Color Control (Application Clusters, 3.2). Hue and saturation follow the other modes, so a program needs to know only
// them.
#include "clusters/transition.hpp"

namespace mote::matter {
namespace {

enum Colouring : std::uint8_t {
  move_to_hue,
  move_hue,
  step_hue,
  move_to_saturation,
  move_saturation,
  step_saturation,
  move_to_both,
  move_to_xy,
  move_xy,
  step_xy,
  move_to_mireds,
  stop_moving = 0x47,
  move_mireds = 0x4B,
  step_mireds,
};
enum Mode : std::uint8_t { by_hue, by_xy, by_temperature };

constexpr int hues = 255;
constexpr int highest = 254;
constexpr int highest_coordinate = 65279;

using Course = Transition::Course;
using Point = std::pair<double, double>;

/// Krystek's approximation of a black body, in CIE 1960, as x and y.
Point white_of(int mireds) {
  const double t = 1e6 / mireds;
  const double u =
      (0.860117757 + 1.54118254e-4 * t + 1.28641212e-7 * t * t) / (1 + 8.42420235e-4 * t + 7.08145163e-7 * t * t);
  const double v =  // NOLINTNEXTLINE(modernize-use-std-numbers): near 1/pi by chance
      (0.317398726 + 4.22806245e-5 * t + 4.20481691e-8 * t * t) / (1 - 2.89741816e-5 * t + 1.61456053e-7 * t * t);
  return {3 * u / (2 * u - 8 * v + 4), 2 * v / (2 * u - 8 * v + 4)};
}

/// Both from 0 to 1, in sRGB.
Point hue_and_saturation_of(Point xy) {
  const auto [x, y] = xy;
  const double z = 1 - x - y;
  std::array rgb{3.2406 * x - 1.5372 * y - 0.4986 * z, -0.9689 * x + 1.8758 * y + 0.0415 * z,
                 0.0557 * x - 0.2040 * y + 1.0570 * z};
  for (double& part : rgb) part = std::pow(std::max(part, 0.0), 1 / 2.2);
  const auto top = static_cast<std::size_t>(std::ranges::max_element(rgb) - rgb.begin());
  const double range = rgb.at(top) - std::ranges::min(rgb);
  if (range <= 0) return {0, 0};
  const double sixths = 2 * static_cast<double>(top) + (rgb.at((top + 1) % 3) - rgb.at((top + 2) % 3)) / range;
  return {std::fmod(sixths + 6, 6) / 6, range / rgb.at(top)};
}

class Colour final : public Behaviour {
 public:
  explicit Colour(Cluster& target) : cluster_(target) {
    target.add_constant(colour::capabilities, target.features);
    if ((target.features & colour::has_hue) != 0) {
      offer_hue();
      offer_xy();
    } else {
      set_mode(by_temperature);
    }
    offer_temperature();
    offer(stop_moving, 0, [this](const Value& /*fields*/) { transition_.stop(); });
  }

  void start() override {
    if (const int wanted = cluster_.get(colour::start_up))
      go(move_to_mireds, by_temperature, {towards(colour::mireds, wanted)}, 0);
  }

 private:
  void offer(Colouring command, int mask_tag, const std::function<void(const Value&)>& act) {
    add_action(cluster_, command, [this, mask_tag, act](const Value& fields) {
      if (takes_command(cluster_, colour::options, fields, mask_tag)) act(fields);
    });
  }

  /// No further than the attribute's range.
  Course towards(Id attribute, std::int64_t wanted) {
    const Attribute& moved = cluster_.attributes.at(attribute);
    return {attribute, static_cast<double>(std::clamp(wanted, moved.least, moved.most) - cluster_.get(attribute))};
  }

  /// The ways are the shortest, the longest, up and down.
  Course turn_to(int wanted, std::uint64_t way) {
    const int up = (wanted - cluster_.get(colour::hue) + hues) % hues;
    const bool goes_up = way < 2 ? (up <= hues / 2) == (way == 0) : way == 2;
    return {colour::hue, static_cast<double>(goes_up || up == 0 ? up : up - hues), hues};
  }

  /// From a mode, which is 1 for up, 3 for down and 0 to stop, and the amount after it.
  static int signed_amount(const Value& fields, bool may_stop) {
    const auto mode = fields[0].as<std::uint8_t>();
    const int amount = fields[1].as<std::uint16_t>();
    if (mode == 0 && may_stop) return 0;
    if ((mode != 1 && mode != 3) || amount == 0) throw Refusal(Status::invalid_command);
    return mode == 1 ? amount : -amount;
  }

  /// At a rate for each second, until a limit.
  void move(Colouring command, Mode mode, const Course& course, int rate) {
    rate == 0 ? transition_.stop() : go(command, mode, {course}, 10 * std::abs(course.distance / rate));
  }

  void offer_hue() {
    const auto time = [](const Value& field) { return field.as<std::uint16_t>(); };
    offer(move_to_hue, 3, [=, this](const Value& fields) {
      go(move_to_hue, by_hue, {turn_to(fields[0].as<std::uint8_t>(0, highest), fields[1].as(0, 3))}, time(fields[2]));
    });
    offer(move_hue, 2, [this](const Value& fields) {
      constexpr double for_ever = 1e7;  // seconds
      const int rate = signed_amount(fields, true);
      move(move_hue, by_hue, {colour::hue, rate * for_ever, hues}, rate);
    });
    offer(step_hue, 3, [=, this](const Value& fields) {
      go(step_hue, by_hue, {{colour::hue, static_cast<double>(signed_amount(fields, false)), hues}}, time(fields[2]));
    });
    offer(move_to_saturation, 2, [=, this](const Value& fields) {
      go(move_to_saturation, by_hue, {towards(colour::saturation, fields[0].as_integer(0, highest))}, time(fields[1]));
    });
    offer(move_saturation, 2, [this](const Value& fields) {
      const int rate = signed_amount(fields, true);
      move(move_saturation, by_hue, towards(colour::saturation, rate > 0 ? highest : 0), rate);
    });
    offer(step_saturation, 3, [=, this](const Value& fields) {
      go(step_saturation, by_hue,
         {towards(colour::saturation, cluster_.get(colour::saturation) + signed_amount(fields, false))},
         time(fields[2]));
    });
    offer(move_to_both, 3, [=, this](const Value& fields) {
      go(move_to_both, by_hue,
         {turn_to(fields[0].as<std::uint8_t>(0, highest), 0),
          towards(colour::saturation, fields[1].as_integer(0, highest))},
         time(fields[2]));
    });
  }

  void offer_xy() {
    offer(move_to_xy, 3, [this](const Value& fields) {
      go(move_to_xy, by_xy,
         {towards(colour::x, fields[0].as_integer(0, highest_coordinate)),
          towards(colour::y, fields[1].as_integer(0, highest_coordinate))},
         fields[2].as<std::uint16_t>());
    });
    const auto amount = [](const Value& field) { return field.as_integer(INT16_MIN, INT16_MAX); };
    offer(step_xy, 3, [=, this](const Value& fields) {
      go(step_xy, by_xy,
         {towards(colour::x, cluster_.get(colour::x) + amount(fields[0])),
          towards(colour::y, cluster_.get(colour::y) + amount(fields[1]))},
         fields[2].as<std::uint16_t>());
    });
    offer(move_xy, 2, [=, this](const Value& fields) {
      const auto x = static_cast<double>(amount(fields[0]));
      const auto y = static_cast<double>(amount(fields[1]));
      if (x == 0 && y == 0) return transition_.stop();
      const auto until_edge = [this](Id axis, double rate) {
        return rate != 0 ? towards(axis, rate > 0 ? highest_coordinate : 0).distance / rate : HUGE_VAL;
      };
      const double seconds = std::min(until_edge(colour::x, x), until_edge(colour::y, y));
      go(move_xy, by_xy, {{colour::x, x * seconds}, {colour::y, y * seconds}}, 10 * seconds);
    });
  }

  void offer_temperature() {
    // A limit of 0 is none.
    const auto limited = [this](int wanted, const Value& least, const Value& most) {
      return towards(
          colour::mireds,
          std::max<int>(most.as<std::uint16_t>() != 0 ? std::min<int>(wanted, most.as<std::uint16_t>()) : wanted,
                        least.as<std::uint16_t>()));
    };
    offer(move_to_mireds, 2, [this](const Value& fields) {
      go(move_to_mireds, by_temperature, {towards(colour::mireds, fields[0].as<std::uint16_t>())},
         fields[1].as<std::uint16_t>());
    });
    offer(move_mireds, 4, [=, this](const Value& fields) {
      const int rate = signed_amount(fields, true);
      move(move_mireds, by_temperature, limited(rate > 0 ? UINT16_MAX : 0, fields[2], fields[3]), rate);
    });
    offer(step_mireds, 5, [=, this](const Value& fields) {
      go(step_mireds, by_temperature,
         {limited(cluster_.get(colour::mireds) + signed_amount(fields, false), fields[3], fields[4])},
         fields[2].as<std::uint16_t>());
    });
  }

  void set_mode(Mode mode) {
    cluster_.set(colour::mode, mode);
    cluster_.set(colour::enhanced_mode, mode);
  }

  void go(Colouring command, Mode mode, std::vector<Course> courses, double tenths) {
    command_ = command;
    // Some controllers send hue and saturation as two commands.
    if (mode == by_hue && cluster_.get(colour::mode) == by_hue) transition_.add_unfinished(courses);
    set_mode(mode);
    transition_.start(std::move(courses), Tenths(tenths));
  }

  void stepped() {
    constexpr double unit = 65536;
    if (const int mode = cluster_.get(colour::mode); mode != by_hue && (cluster_.features & colour::has_hue) != 0) {
      const auto [hue, saturation] =
          hue_and_saturation_of(mode == by_xy ? Point{cluster_.get(colour::x) / unit, cluster_.get(colour::y) / unit}
                                              : white_of(cluster_.get(colour::mireds)));
      cluster_.set_number(colour::hue, hue * highest);
      cluster_.set_number(colour::saturation, saturation * highest);
    }
    for (const Id attribute :
         {colour::hue, colour::saturation, colour::x, colour::y, colour::mireds, colour::mode, colour::enhanced_mode})
      cluster_.keep(attribute);
    cluster_.endpoint.announce(cluster::colour, command_);
  }

  Cluster& cluster_;
  Id command_ = 0;
  Transition transition_{cluster_, colour::remaining, [this](bool /*is_last*/) { stepped(); }};
};

}  // namespace

void equip_colour(Cluster& target) { target.behaviour = std::make_unique<Colour>(target); }

}  // namespace mote::matter
