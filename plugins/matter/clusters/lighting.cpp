// On/Off and Level Control (Application Clusters, 1.5 and 1.6).
#include "clusters/transition.hpp"

namespace mote::matter {
namespace {

enum Switching : std::uint8_t { off, on, toggle, off_with_effect = 0x40, on_with_global_scene, on_with_timed_off };
enum Dimming : std::uint8_t { move_to_level, move_level, step_level, stop_level, with_on_off };

constexpr int lowest = 1;
constexpr int highest = 254;

class OnOff final : public Behaviour {
 public:
  explicit OnOff(Cluster& target) : cluster_(target) {
    add_action(target, off, [this](const Value& /*fields*/) { turn(false, off); });
    add_action(target, on, [this](const Value& /*fields*/) { turn(true, on); });
    add_action(target, toggle, [this](const Value& /*fields*/) { turn(!is_on(), toggle); });
    add_action(target, off_with_effect, [this](const Value& /*fields*/) {
      cluster_.set(on_off::global_scene, false);
      turn(false, off);
    });
    // Switching off changes neither level nor colour, so they are the global scene.
    add_action(target, on_with_global_scene, [this](const Value& /*fields*/) {
      if (cluster_.get(on_off::global_scene) == 0) turn(true, on);
    });
    add_action(target, on_with_timed_off, [this](const Value& fields) { turn_on_for_a_time(fields); });
  }

  void start() override {
    const Value& wanted = cluster_.attributes.at(on_off::start_up).value;
    if (wanted) turn(wanted.bits == toggle ? !is_on() : wanted.bits == on, static_cast<Switching>(wanted.bits));
  }

  /// Programs know only the first three commands.
  void turn(bool goes_on, Switching announced, bool takes_on_level = true) {
    Cluster* dimmer = cluster_.endpoint.find(cluster::level);
    const bool has_changed = cluster_.set(on_off::state, goes_on);
    if (goes_on) cluster_.set(on_off::global_scene, true);
    if (!goes_on || cluster_.get(on_off::on_time) == 0)
      cluster_.set(goes_on ? on_off::off_wait_time : on_off::on_time, 0);
    const bool dims = takes_on_level && has_changed && goes_on && dimmer != nullptr &&
                      dimmer->get(level::on_level) != 0 &&
                      dimmer->set_number(level::current, dimmer->get(level::on_level));
    cluster_.endpoint.announce(cluster::on_off, announced);
    if (dims) cluster_.endpoint.announce(cluster::level, move_to_level);
  }

  [[nodiscard]] bool is_on() const { return cluster_.get(on_off::state) != 0; }

 private:
  void turn_on_for_a_time(const Value& fields) {
    const bool needs_to_be_on = (fields[0].as<std::uint8_t>() & 1) != 0;
    const int time = fields[1].as<std::uint16_t>();
    const int wait = fields[2].as<std::uint16_t>();
    if (needs_to_be_on && !is_on()) return;
    countdown_.start(std::chrono::milliseconds(100));
    if (!is_on() && cluster_.get(on_off::off_wait_time) > 0)
      return void(cluster_.set(on_off::off_wait_time, std::min(cluster_.get(on_off::off_wait_time), wait)));
    cluster_.set(on_off::on_time, std::max(cluster_.get(on_off::on_time), time));
    cluster_.set(on_off::off_wait_time, wait);
    turn(true, on);
  }

  void count_down() {
    const Id counter = is_on() ? on_off::on_time : on_off::off_wait_time;
    const int left = cluster_.get(counter);
    if (left == 0 || left == UINT16_MAX) return;
    if (left > 1) {
      cluster_.attributes.at(counter).value = left - 1;
      return countdown_.start(std::chrono::milliseconds(100));
    }
    cluster_.set(counter, 0);
    cluster_.set(on_off::off_wait_time, 0);
    if (is_on()) turn(false, off);
  }

  Cluster& cluster_;
  Alarm countdown_{cluster_.endpoint.node.platform, [this] { count_down(); }};
};

class Level final : public Behaviour {
 public:
  explicit Level(Cluster& target) : cluster_(target) {
    for (Id command = 0; command < 2 * with_on_off; ++command)
      add_action(target, command, [this, command](const Value& fields) { take(command, fields); });
  }

  void start() override {
    const Value& wanted = cluster_.attributes.at(level::start_up).value;
    if (wanted) go_to(move_to_level, static_cast<int>(wanted.bits), Tenths(0));
  }

 private:
  OnOff& power() { return static_cast<OnOff&>(*cluster_.endpoint.clusters.at(cluster::on_off).behaviour); }

  void take(Id command, const Value& fields) {
    constexpr std::array mask_tags{2, 2, 3, 0};
    const Id kind = command % with_on_off;
    if (command < with_on_off && !takes_command(cluster_, level::options, fields, mask_tags.at(kind))) return;
    if (kind == stop_level) return transition_.stop(), cluster_.endpoint.announce(cluster::level, command);
    if (kind == move_to_level)
      return go_to(command, fields[0].as<std::uint8_t>(0, highest),
                   Tenths(fields[1].optional<std::uint16_t>().value_or(0)));
    const int now = cluster_.get(level::current);
    const bool goes_down = fields[0].as(0, 1) == 1;
    const auto amount = fields[1].optional<std::uint8_t>();
    if (amount == 0 || (kind == step_level && !amount)) throw Refusal(Status::invalid_command);
    const int wanted = kind == step_level ? amount.value_or(0) : highest;
    const int distance = std::min(wanted, goes_down ? now - lowest : highest - now);
    const double tenths = kind == step_level
                              ? fields[2].optional<std::uint16_t>().value_or(0) * static_cast<double>(distance) / wanted
                              : 10.0 * distance / amount.value_or(highest);
    go_to(command, goes_down ? now - distance : now + distance, Tenths(tenths));
  }

  void go_to(Id command, int wanted, Tenths time) {
    command_ = command;
    wanted = std::clamp(wanted, lowest, highest);
    const bool switches_on = command >= with_on_off && wanted > lowest && !power().is_on();
    transition_.start({{level::current, static_cast<double>(wanted - cluster_.get(level::current))}}, time);
    if (switches_on) power().turn(true, on, false);
  }

  void stepped(bool is_last) {
    cluster_.keep(level::current);
    cluster_.endpoint.announce(cluster::level, command_);
    if (is_last && command_ >= with_on_off && cluster_.get(level::current) == lowest && power().is_on())
      power().turn(false, off);
  }

  Cluster& cluster_;
  Id command_ = 0;
  Transition transition_{cluster_, level::remaining, [this](bool is_last) { stepped(is_last); }};
};

}  // namespace

void equip_on_off(Cluster& target) { target.behaviour = std::make_unique<OnOff>(target); }
void equip_level(Cluster& target) { target.behaviour = std::make_unique<Level>(target); }

}  // namespace mote::matter
