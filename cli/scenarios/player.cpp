#include "cli/scenarios/player.hpp"

#include "cli/scenarios/clause.hpp"
#include "cli/scenarios/vocabulary.hpp"
#include "kernel/base/error.hpp"
#include "kernel/control/control.hpp"

namespace mote::cli {
namespace {

constexpr Time longest_reply_wait = 60'000'000;

struct Missed : std::exception {
  explicit Missed(Miss what) : miss(std::move(what)) {}

  Miss miss;
};

/// The run's own limit has come.
struct Ended : std::exception {};

/// A runtime from its start until the next restart, as a device is from one boot to the next.
struct Boot {
  Boot(std::shared_ptr<const Setup> setup, Console& console) : runtime(std::move(setup), console) {}

  Runtime runtime;
  Control control{runtime};
  /// Those of packs. They end before the packs do.
  std::map<const Node*, Clause> clauses;
  /// By slot, which of its runs had the latest fault that was noticed.
  std::map<SlotNumber, std::pair<std::uint32_t, Time>> noticed_faults;
};

std::string clause_text(const Node& node) { return concat(node.key, ": ", flow_text(node)); }

/// Times count from the scenario's start, through restarts.
class Player {
 public:
  explicit Player(const Performance& performance)
      : performance_(performance), scenario_(performance.scenario), observations_(performance.observations) {}

  std::optional<Miss> play() {
    std::optional<Miss> miss;
    try {
      play_steps();
    } catch (const Missed& missed) {
      miss = missed.miss;
    } catch (const Ended&) {
      if (next_step_ < scenario_.steps.size())
        miss = {scenario_.steps[next_step_].place, now(), "the run to last for this step", "--for has ended it"};
    }
    // Outputs go to their safe state now, which is no part of the scenario.
    bans_.clear();
    own_clauses_.clear();
    try {
      shut_down();
    } catch (const Missed& missed) {
      if (!miss) miss = missed.miss;
    }
    return miss;
  }

 private:
  /// Something that must not happen.
  struct Ban {
    const Node* node;
    Time end;
    Clause* clause = nullptr;
  };

  [[nodiscard]] Time now() const { return boot_time_ + boot_->runtime.clock().now(); }
  [[nodiscard]] bool is_virtual() const { return performance_.setup->options.has_virtual_time; }
  [[noreturn]] void miss(const std::string& place, std::string expected, std::string actual) const {
    throw Missed({place, now(), std::move(expected), std::move(actual)});
  }

  void play_steps() {
    for (const Node& node : scenario_.given) lasting_.emplace_back(&node, 0);
    for (const Node& node : scenario_.forbidden) bans_.push_back({&node, never});
    boot(performance_.setup);
    for (; next_step_ < scenario_.steps.size(); ++next_step_) play_step(scenario_.steps[next_step_]);

    Time end = std::max({time_, scenario_.duration, performance_.limit != never ? performance_.limit : 0});
    for (const Ban& ban : bans_) end = std::max(end, ban.end != never ? ban.end : 0);
    run_until(end);
  }

  // Starting and stopping

  void boot(std::shared_ptr<const Setup> setup) {
    Runtime& runtime = boot_.emplace(std::move(setup), observations_).runtime;
    observations_.runtime = &runtime;
    runtime.stay_while([] { return true; });
    runtime.loop().watch({}, performance_.signals, MOTE_READABLE,
                         [&runtime](std::uint32_t /*events*/) { runtime.request_stop(); });

    // Every mistake is found before anything runs.
    for (const ScenarioStep& step : std::span(scenario_.steps).subspan(next_step_)) {
      for (const Node& node : step.actions) {
        if (node.key != "command" && node.key != "restart") stimulus(node);
      }
      for (const Node& node : step.expected) expectation(node);
      for (const Node& node : step.forbidden) expectation(node);
    }
    for (const auto& [node, time] : lasting_) start(*node, stimulus(*node), boot_time_ - time);
    std::erase_if(lasting_, [&](const auto& given) { return !stimulus(*given.first).lasts(); });
    for (Ban& ban : bans_) start(*ban.node, *(ban.clause = &expectation(*ban.node)));
    open_windows(has_restarted_);
    for (const Subject& subject : observations_.subjects) runtime.start(subject.choice, subject.image);
  }

  void shut_down() {
    Runtime& runtime = boot_->runtime;
    runtime.request_stop();
    runtime.run();
    for (const auto& [number, entry] : runtime.slots().entries()) {
      const bool is_subject =
          number < observations_.subjects.size() && entry.slot && entry.image() == observations_.subjects[number].image;
      if (is_subject && performance_.inspect) performance_.inspect(*entry.slot);
    }
    check();
  }

  void restart() {
    // What the programs print as they stop belongs to this step.
    for (const Node* node : window(true)) {
      if (observations_.find(node->key) != nullptr) start(*node, expectation(*node));
    }
    shut_down();
    Options options = performance_.setup->options;
    if (is_virtual() || options.start_time) options.start_time = boot_->runtime.clock().wall_clock();
    boot_time_ = time_ = now();
    has_restarted_ = true;
    boot(std::make_shared<const Setup>(options, performance_.setup->manifest, nullptr));
  }

  // Clauses

  Clause& stimulus(const Node& node) {
    return boot_->clauses.try_emplace(&node, find_stimulus(boot_->runtime, node), node, scenario_.folder).first->second;
  }

  Clause& expectation(const Node& node) {
    auto& clauses = observations_.find(node.key) != nullptr ? own_clauses_ : boot_->clauses;
    return clauses.try_emplace(&node, find_expectation(boot_->runtime, observations_, node), node, scenario_.folder)
        .first->second;
  }

  void release(const Node& node) {
    own_clauses_.erase(&node);
    boot_->clauses.erase(&node);
  }

  void start(const Node& node, Clause& clause, Time age = 0) const {
    if (const char* problem = clause.start(age)) miss(node.key_place, clause_text(node), problem);
  }

  /// The expectations from the next step up to the next that acts, which is not the first if that `is_acting`.
  [[nodiscard]] std::vector<const Node*> window(bool is_acting) const {
    std::vector<const Node*> nodes;
    for (const ScenarioStep& step : std::span(scenario_.steps).subspan(next_step_)) {
      if (!std::exchange(is_acting, false) && !step.actions.empty()) break;
      for (const Node& node : step.expected) nodes.push_back(&node);
    }
    return nodes;
  }

  /// An expectation sees the events since the latest stimulus, so that an old line cannot answer for a new one.
  void open_windows(bool is_acting) {
    for (const Node* node : window(is_acting)) start(*node, expectation(*node));
  }

  // Steps

  void play_step(const ScenarioStep& step) {
    if (is_virtual() && step.at.value_or(time_) < time_)
      miss(step.place, "this step at " + time_text(*step.at), "the steps before it took until " + time_text(time_));
    time_ = step.at.value_or(after(time_, step.after));
    run_until(time_);

    for (const Node& node : step.forbidden) {
      start(node, expectation(node));
      bans_.push_back({&node, after(time_, step.forbidden_for), &expectation(node)});
    }
    check();
    for (const Node& node : step.actions) act(node, step);
    expect(step);
  }

  void act(const Node& node, const ScenarioStep& step) {
    if (node.key == "restart") return restart();
    open_windows(true);
    if (node.key == "command") return give_command(node, step);
    start(node, stimulus(node));
    if (stimulus(node).lasts()) lasting_.emplace_back(&node, now());
    release(node);
    check();
  }

  void give_command(const Node& node, const ScenarioStep& step) {
    observations_.reply.reset();
    // As from a pack, it cannot unload the packs that the clauses point into.
    boot_->runtime.commands().execute(this, node.text, Command::Origin::pack,
                                      [this](const std::string& json, bool /*is_quiet*/) {
                                        observations_.reply = json;
                                        ++observations_.reply_count;
                                      });
    const std::string expected = concat("a reply to '", node.text, "'");
    if (!wait_for(longest_reply_wait, [this] { return observations_.reply.has_value(); }))
      miss(node.key_place, expected, "none within " + time_text(longest_reply_wait));
    const std::string& reply = *observations_.reply;
    const bool is_refusal = reply.starts_with(R"({"Command":"Error")") || reply.starts_with(R"({"Command":"Unknown")");
    if (is_refusal && std::ranges::count(step.expected, "reply", &Node::key) == 0)
      miss(node.key_place, "the command to be taken", reply);
  }

  void expect(const ScenarioStep& step) {
    if (step.expected.empty()) return;
    std::vector<Clause*> clauses;
    for (const Node& node : step.expected) clauses.push_back(&expectation(node));
    const auto all_hold = [&] { return std::ranges::count_if(clauses, &Clause::holds) == std::ssize(clauses); };
    if (step.within) {
      wait_for(*step.within, all_hold);
    } else {
      run_until(time_);
    }
    for (const Node& node : step.expected) {
      if (expectation(node).holds()) continue;
      miss(node.key_place, clause_text(node) + (step.within ? " within " + time_text(*step.within) : ""),
           expectation(node).actual());
    }
    for (const Node& node : step.expected) release(node);
  }

  // Time

  /// The step takes as long as it has waited.
  bool wait_for(Time duration, const std::function<bool()>& is_done) {
    const bool result = run_until(after(time_, duration), is_done);
    time_ = std::max(time_, now());
    return result;
  }

  /// Until all that is due by then has run; or, with a true result, until the condition holds.
  bool run_until(Time time, const std::function<bool()>& is_done = {}) {
    Runtime& runtime = boot_->runtime;
    // In real time, and after a long computation, the clock is ahead of the scenario.
    const Time deadline = std::max(std::min(time, performance_.limit), now()) - boot_time_;
    for (bool has_more = true; !(is_done && is_done());) {
      if (!has_more && time > performance_.limit) throw Ended();
      if (!has_more) return false;
      has_more = runtime.step(deadline);
      if (runtime.is_stopping()) interrupt();
      check();
    }
    return true;
  }

  [[noreturn]] void interrupt() {
    boot_->runtime.run();
    throw Interruption();
  }

  void check() {
    for (const auto& [number, entry] : boot_->runtime.slots().entries()) {
      if (entry.slot && entry.slot->has_ended() && !entry.slot->scheduler().fault().empty()) note_fault(number, entry);
    }
    const Time time = bans_.empty() ? 0 : now();
    for (auto ban = bans_.begin(); ban != bans_.end();) {
      if (time >= ban->end) {
        release(*ban->node);
        ban = bans_.erase(ban);
        continue;
      }
      if (ban->clause->holds()) miss(ban->node->key_place, "never " + clause_text(*ban->node), ban->clause->actual());
      ++ban;
    }
  }

  void note_fault(SlotNumber number, const SlotEntry& entry) {
    const std::pair run{entry.restarts + 1, entry.started};
    if (std::exchange(boot_->noticed_faults[number], run) == run) return;
    const std::string& fault = entry.slot->scheduler().fault();
    const std::string& place = next_step_ < scenario_.steps.size() ? scenario_.steps[next_step_].place : scenario_.path;
    if (!observations_.faults.is_read()) miss(place, "no fault", fault.substr(0, fault.find('\n')));
    observations_.faults.append(fault + '\n');
  }

  const Performance& performance_;
  const Scenario& scenario_;
  Observations& observations_;
  std::optional<Boot> boot_;
  Time boot_time_ = 0;
  bool has_restarted_ = false;
  std::map<const Node*, Clause> own_clauses_;
  std::vector<std::pair<const Node*, Time>> lasting_;  // the stimuli to give at the next boot, and their times
  std::vector<Ban> bans_;
  std::size_t next_step_ = 0;  // or the one that is under way
  Time time_ = 0;              // that the scenario has reached
};

}  // namespace

std::optional<Miss> play(const Performance& performance) { return Player(performance).play(); }

}  // namespace mote::cli
