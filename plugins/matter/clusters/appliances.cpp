// The small behaviours: identifying, fans, blinds, and what sensors and meters say of themselves.
#include "clusters/clusters.hpp"

namespace mote::matter {
namespace {

/// Calls a function for each change from outside.
class Reaction final : public Behaviour {
 public:
  explicit Reaction(std::function<void(Id)> react) : react_(std::move(react)) {}
  void changed(Id attribute) override { react_(attribute); }

 private:
  std::function<void(Id)> react_;
};

void react(Cluster& target, std::function<void(Id attribute)> reaction) {
  target.behaviour = std::make_unique<Reaction>(std::move(reaction));
}

class Identify final : public Behaviour {
 public:
  explicit Identify(Cluster& target) : cluster_(target) {
    constexpr Id identify = 0;
    constexpr Id trigger_effect = 0x40;
    add_action(
        target, identify,
        [this](const Value& fields) {
          cluster_.set(time, fields[0].as<std::uint16_t>());
          changed(time);
        },
        Privilege::manage);
    add_action(
        target, trigger_effect,
        [this](const Value& /*fields*/) { cluster_.endpoint.announce(cluster::identify, trigger_effect); },
        Privilege::manage);
  }

  void changed(Id /*attribute*/) override {
    countdown_.start(std::chrono::seconds(1));
    cluster_.endpoint.announce(cluster::identify, 0);
  }

 private:
  static constexpr Id time = 0;

  void count_down() {
    if (cluster_.get(time) <= 1) return void(cluster_.set(time, 0));
    cluster_.attributes.at(time).value = cluster_.get(time) - 1;
    countdown_.start(std::chrono::seconds(1));
  }

  Cluster& cluster_;
  Alarm countdown_{cluster_.endpoint.node.platform, [this] { count_down(); }};
};

/// mote does not know a meter's accuracy, and claims the 2 percent of a household's.
Value accuracy_of(int measurement, std::int64_t least) {
  constexpr std::int64_t most = std::int64_t{1} << 52;
  return structure({{0, measurement},
                    {1, true},
                    {2, integer(least)},
                    {3, integer(most)},
                    {4, array({structure({{0, integer(least)}, {1, integer(most)}, {2, 200}})})}});
}

}  // namespace

void equip_identify(Cluster& target) { target.behaviour = std::make_unique<Identify>(target); }

void equip_fan(Cluster& target) {
  react(target, [&target](Id attribute) {
    constexpr int high = 3;  // the modes above it are "on" and automatic ones, which it does not have
    if (attribute == fan::current || attribute == fan::sequence) return;
    if (attribute == fan::mode) target.set(fan::setting, std::min(target.get(fan::mode), high) * 100 / high);
    target.set(fan::mode, (target.get(fan::setting) * high + 99) / 100);
    target.set(fan::current, target.get(fan::setting));
  });
}

void equip_window(Cluster& target) {
  enum Moving : std::uint8_t { open, close, stop, go_to = 5 };
  constexpr int closed = 10'000;
  const auto show_motion = [&target] {
    constexpr int opening = 0x05;  // for the whole and for the lift
    constexpr int closing = 0x0A;
    const int way = target.get(window::target) - target.get(window::position);
    target.set(window::motion, (way < 0 ? opening : 0) | (way > 0 ? closing : 0));
  };
  // A program that has declared the target moves towards it, and publishes where it is.
  const auto moves_by_itself = [&target] {
    return (target.attributes.at(window::target).flags & Attribute::claimed) != 0;
  };
  const auto aim = [=, &target](Moving command, int position) {
    target.set(window::target, position);
    if (!moves_by_itself()) target.set(window::position, position);
    show_motion();
    target.endpoint.announce(cluster::window, command);
  };
  add_action(target, open, [aim](const Value& /*fields*/) { aim(open, 0); });
  add_action(target, close, [aim](const Value& /*fields*/) { aim(close, closed); });
  add_action(target, stop, [aim, &target](const Value& /*fields*/) { aim(stop, target.get(window::position)); });
  add_action(target, go_to, [aim](const Value& fields) { aim(go_to, fields[0].as<std::uint16_t>(0, closed)); });
  react(target, [=, &target](Id attribute) {
    if (attribute == window::position && (!moves_by_itself() || target.get(window::motion) == 0))
      target.set(window::target, target.get(window::position));
    show_motion();
  });
}

void equip_boolean_state(Cluster& target) {
  react(target, [&target](Id attribute) {
    if (attribute == 0) target.emit(0, structure({{0, target.get(0) != 0}}));
  });
}

void equip_concentration(Cluster& target) {
  constexpr Id unit = 8;
  enum Unit : std::uint8_t { per_million, per_billion, micrograms_per_cubic_metre = 4 };
  if (target.id == cluster::nitrogen_dioxide || target.id == cluster::volatile_compounds) target.set(unit, per_billion);
  if (target.id == cluster::pm1 || target.id == cluster::pm25 || target.id == cluster::pm10)
    target.set(unit, micrograms_per_cubic_metre);
}

void equip_power(Cluster& target) {
  constexpr int alternating = 2;
  const auto accuracies = [&target](const Subject& /*subject*/) {
    constexpr std::array<std::pair<Id, int>, 4> measurements{
        {{power::voltage, 1}, {power::current, 2}, {power::active, 5}, {power::frequency, 11}}};
    return array_of(measurements, [&](const auto& each) {
      return target.find(each.first) != nullptr ? accuracy_of(each.second, -(std::int64_t{1} << 52)) : Value();
    });
  };
  target.add_constant(power::mode, alternating);
  target.add_computed(power::accuracy, accuracies);
  target.add_computed(power::type_count,
                      [accuracies](const Subject& subject) { return accuracies(subject).members.size(); });
}

void equip_energy(Cluster& target) {
  constexpr int electrical_energy = 14;
  target.add_constant(0, accuracy_of(electrical_energy, 0));
  // The event has a field for each of the two totals.
  react(target, [&target](Id attribute) {
    const Value& total = target.attributes.at(attribute).value;
    if (total && attribute <= 2) target.emit(0, structure({{static_cast<int>(attribute) - 1, total}}));
  });
}

void equip_battery(Cluster& target) {
  constexpr Id description = 2;
  constexpr Id endpoint_list = 0x1F;
  target.add_constant(description, text("Battery"));
  target.add_constant(endpoint_list, array({target.endpoint.number}));
}

}  // namespace mote::matter
