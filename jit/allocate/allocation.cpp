// Values that meet in a phi are first joined into webs. Then the webs that are used most for their length choose first.
#include "jit/allocate/allocation.hpp"

#include <algorithm>
#include <memory_resource>
#include <numeric>
#include <set>

#include "jit/allocate/lifetimes.hpp"
#include "jit/unsupported.hpp"

namespace mote::jit {
namespace {

/// Spans that do not overlap.
using Occupancy = std::pmr::set<Span>;

bool overlaps(const Occupancy& taken, Span span) {
  const auto after = taken.lower_bound({span.end, 0});
  return after != taken.begin() && std::prev(after)->end > span.begin;
}

bool admits(const Occupancy& taken, const Occupancy& spans) {
  return std::ranges::none_of(spans, [&](Span span) { return overlaps(taken, span); });
}

struct Web {
  Occupancy spans;
  double weight = 0;
  std::vector<Id> relatives{};  // that would spare a move by sharing its register
};

class Allocator {
 public:
  Allocator(const Graph& graph, const Registers& registers)
      : graph_(graph), registers_(registers), lifetimes_(graph), leaders_(graph.nodes.size()) {
    std::iota(leaders_.begin(), leaders_.end(), 0);
    webs_.reserve(graph.nodes.size());
    for (Id id = 0; id < graph.nodes.size(); ++id) {
      const std::vector<Span>& spans = lifetimes_.spans[id];
      webs_.push_back({Occupancy(spans.begin(), spans.end(), &arena_), lifetimes_.weights[id]});
      result_.places.push_back(held_place(id));
    }
    for (const auto* group : {&registers.integers, &registers.preserved, &registers.reals}) {
      for (const std::uint8_t number : *group) {
        const Type type = group == &registers.reals ? Type::real : Type::pointer;
        homes_.push_back({{Place::in_register, type, number}, group == &registers.preserved, Occupancy(&arena_)});
      }
    }
  }

  Allocation run() && {
    join_phis();
    survey_nodes();
    std::vector<std::pair<double, Id>> order;
    for (Id id = 0; id < webs_.size(); ++id) {
      double length = 0;
      for (const Span span : webs_[id].spans) length += span.end - span.begin;
      if (length > 0) order.emplace_back(-webs_[id].weight / length, id);
    }
    std::ranges::sort(order);
    for (const auto& [priority, id] : order) assign(id);
    for (Id id = 0; id < webs_.size(); ++id) result_.places[id] = result_.places[leader(id)];
    for (const Call& call : calls_) note_saved(call);
    return std::move(result_);
  }

 private:
  struct Home {
    Place place;
    bool is_preserved;
    Occupancy taken;
  };

  struct Call {
    Id node;
    std::uint32_t position;
    double frequency_so_far;
  };

  [[nodiscard]] Place held_place(Id id) const {
    const Type type = graph_[id].type;
    switch (graph_[id].op) {
      case Op::memory: return {Place::in_register, type, registers_.memory};
      case Op::frame: return {Place::in_register, type, registers_.frame};
      case Op::context: return {Place::in_register, type, registers_.context};
      case Op::fuel: return {Place::in_register, type, registers_.fuel};
      default: return {Place::fixed, type, id};
    }
  }

  Id leader(Id id) {
    while (leaders_[id] != id) id = leaders_[id] = leaders_[leaders_[id]];
    return id;
  }

  void join_phis() {
    std::vector<std::tuple<double, Id, Id>> moves;
    for (const Block& block : graph_.blocks) {
      for (const Id phi : block.phis) {
        for (std::size_t way = 0; way < block.predecessors.size(); ++way)
          moves.emplace_back(-frequency(graph_.blocks[block.predecessors[way]]), phi,
                             graph_.choices[graph_[phi].number][way]);
      }
    }
    std::ranges::sort(moves);
    for (const auto& [priority, phi, choice] : moves) {
      Id larger = leader(phi);
      Id smaller = leader(choice);
      if (larger == smaller || graph_[choice].block == no_block) continue;
      if (webs_[larger].spans.size() < webs_[smaller].spans.size()) std::swap(larger, smaller);
      if (!admits(webs_[larger].spans, webs_[smaller].spans)) continue;
      webs_[larger].spans.merge(webs_[smaller].spans);
      webs_[larger].weight += webs_[smaller].weight;
      leaders_[smaller] = larger;
    }
  }

  void survey_nodes() {
    double frequency_so_far = 0;
    for (const Block& block : graph_.blocks) {
      for (const Id id : block.nodes) {
        const Node& node = graph_[id];
        if (node.is(Op::invoke)) calls_.push_back({id, lifetimes_.positions[id], frequency_so_far += frequency(block)});
        const Id input = node.inputs[node.is(Op::select) ? 3 : 0];
        if (node.op >= Op::address || graph_[input].block == no_block || graph_[input].type != node.type) continue;
        webs_[leader(id)].relatives.push_back(input);
        webs_[leader(input)].relatives.push_back(id);
      }
    }
  }

  /// How often C is called while the web is live.
  [[nodiscard]] double calls_during(const Web& web) const {
    const auto before = [&](std::uint32_t position) {
      const auto next = std::ranges::lower_bound(calls_, position, std::less(), &Call::position);
      return next != calls_.begin() ? std::prev(next)->frequency_so_far : 0;
    };
    double total = 0;
    for (const Span span : web.spans) total += before(span.end) - before(span.begin + 1);
    return total;
  }

  Home* choose_register(Id id) {
    const Web& web = webs_[id];
    const double calls = calls_during(web);
    const auto first_that = [&](auto is_wanted) -> Home* {
      for (Home& home : homes_) {
        const bool is_kind = (home.place.type == Type::real) == (graph_[id].type == Type::real);
        if (is_kind && is_wanted(home) && admits(home.taken, web.spans)) return &home;
      }
      return nullptr;
    };
    if (calls > 0) {
      Home* preserved = first_that([](const Home& home) { return home.is_preserved; });
      // A save and a restore at each call may cost more than a slot does.
      if (preserved != nullptr || 2 * calls >= web.weight) return preserved;
    }
    Home* shared = first_that([&](const Home& home) {
      return std::ranges::any_of(web.relatives, [&](Id other) { return result_.places[leader(other)] == home.place; });
    });
    return shared != nullptr ? shared : first_that([](const Home& /*home*/) { return true; });
  }

  Home& choose_slot(const Web& web) {
    for (Home& slot : slots_) {
      if (admits(slot.taken, web.spans)) return slot;
    }
    if (slots_.size() == first_spare_slot) throw Unsupported();
    slots_.push_back(
        {{Place::in_slot, Type::none, static_cast<std::uint32_t>(slots_.size())}, true, Occupancy(&arena_)});
    return slots_.back();
  }

  void assign(Id id) {
    Home* chosen = choose_register(id);
    Home& home = chosen != nullptr ? *chosen : choose_slot(webs_[id]);
    home.taken.merge(webs_[id].spans);
    result_.places[id] = {home.place.kind, graph_[id].type, home.place.number};
  }

  void note_saved(const Call& call) {
    std::vector<Place>& saved = result_.saved[call.node];
    for (const Home& home : homes_) {
      const auto after = home.taken.lower_bound({call.position, 0});
      if (!home.is_preserved && after != home.taken.begin() && std::prev(after)->end > call.position)
        saved.push_back(home.place);
    }
  }

  const Graph& graph_;
  const Registers& registers_;
  Lifetimes lifetimes_;
  std::pmr::monotonic_buffer_resource arena_;
  std::vector<Id> leaders_;
  std::vector<Web> webs_;  // of each leader
  std::vector<Call> calls_;
  std::vector<Home> homes_;
  std::vector<Home> slots_;
  Allocation result_;
};

}  // namespace

Allocation allocate(const Graph& graph, const Registers& registers) { return Allocator(graph, registers).run(); }

}  // namespace mote::jit
