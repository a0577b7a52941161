// Scenes Management, without names (Application Clusters, 1.4).
#include "clusters/groups.hpp"

namespace mote::matter {
namespace {

enum Staging : std::uint8_t {
  add_scene,
  view_scene,
  remove_scene,
  remove_all,
  store_scene,
  recall_scene,
  list_scenes,
  copy_scene = 0x40
};
/// The members of a stored scene, after those of its membership.
enum SceneTag : std::uint8_t { number_tag = 2, time_tag, sets_tag };

constexpr std::size_t most_scenes = 16;  // of a fabric on an endpoint

/// The attributes that a scene holds.
constexpr std::array<std::pair<Id, Id>, 8> staged{{{cluster::on_off, on_off::state},
                                                   {cluster::level, level::current},
                                                   {cluster::colour, colour::enhanced_mode},
                                                   {cluster::colour, colour::hue},
                                                   {cluster::colour, colour::saturation},
                                                   {cluster::colour, colour::x},
                                                   {cluster::colour, colour::y},
                                                   {cluster::colour, colour::mireds}}};

/// Of a list of extension field sets. A pair has its number at one of the tags 1 to 8, by its type.
Value value_in(const Value& sets, Id cluster, Id attribute) {
  for (const Value& set : sets.items()) {
    for (const Value& pair : set[1].items()) {
      if (set[0].as() == cluster && pair[0].as() == attribute && pair.members.size() > 1)
        return pair.members[1].as<std::uint16_t>();
    }
  }
  return {};
}

Value sets_of(const std::function<Value(Id cluster, Id attribute)>& value_of) {
  return array_of(std::array{cluster::on_off, cluster::level, cluster::colour}, [&](Id cluster) {
    const Value pairs = array_of(staged, [&](const auto& each) {
      const Value value = each.first == cluster ? value_of(cluster, each.second) : Value();
      const bool is_wide = cluster == cluster::colour && each.second >= colour::x && each.second <= colour::mireds;
      return value ? structure({{0, each.second}, {is_wide ? 3 : 1, value}}) : Value();
    });
    return pairs.members.empty() ? Value() : structure({{0, cluster}, {1, pairs}});
  });
}

class Scenes final : public Behaviour {
 public:
  explicit Scenes(Cluster& target) : cluster_(target), endpoint_(target.endpoint) {
    target.add_constant(1, most_scenes * most_fabrics);
    add_list_by_fabric(target, scene_info, [this](const Fabric& fabric) {
      return std::vector{info_of(fabric)};
    }).sensitive = 0b1110;
    offer(add_scene, Privilege::manage, [this](const Value& fields, Fabric& fabric, Value& /*response*/) {
      put(fabric, fields[0].bits, fields[1].bits, fields[2].as(0, 60'000'000),
          sets_of([&](Id cluster, Id attribute) { return value_in(fields[4], cluster, attribute); }));
    });
    offer(view_scene, Privilege::operate, [this](const Value& fields, Fabric& fabric, Value& response) {
      const Value& scene = *find(fabric, fields);
      response.add(3, scene[time_tag]).add(4, text("")).add(5, scene[sets_tag]);
    });
    offer(remove_scene, Privilege::manage, [this](const Value& fields, Fabric& fabric, Value& /*response*/) {
      fabric.tables[Fabric::scenes].erase(find(fabric, fields));
    });
    offer(remove_all, Privilege::manage, [this](const Value& fields, Fabric& fabric, Value& /*response*/) {
      std::erase_if(fabric.tables[Fabric::scenes], [&](const Value& scene) { return is_of(scene, fields[0].bits); });
    });
    offer(store_scene, Privilege::manage, [this](const Value& fields, Fabric& fabric, Value& /*response*/) {
      put(fabric, fields[0].bits, fields[1].bits, 0, present());
      current_[fabric.index] = {fields[0].bits, fields[1].bits};
    });
    add_for_fabric(target, recall_scene, Privilege::operate, {},
                   [this](const Value& fields, Fabric& fabric) { return recall(fields, fabric), Value(); });
    add_for_fabric(target, list_scenes, Privilege::operate, list_scenes, [this](const Value& fields, Fabric& fabric) {
      return list_of(fields[0].as<std::uint16_t>(), fabric);
    });
    add_for_fabric(target, copy_scene, Privilege::manage, copy_scene, [this](const Value& fields, Fabric& fabric) {
      return structure({{0, status_of([&] { copy(fields, fabric); })}, {1, fields[1]}, {2, fields[2]}});
    });
  }

 private:
  Status status_of(const std::function<void()>& action) {
    try {
      action();
    } catch (const Refusal& refusal) {
      return refusal.status;
    }
    cluster_.touch(scene_info);
    endpoint_.node.store.touch();
    return Status::success;
  }

  /// One whose fields start with the group and the scene, and whose response repeats them after its status.
  void offer(Staging command, Privilege privilege, const std::function<void(const Value&, Fabric&, Value&)>& act) {
    add_for_fabric(cluster_, command, privilege, command, [this, command, act](const Value& fields, Fabric& fabric) {
      Value response = structure({{0, 0},
                                  {1, fields[0].as<std::uint16_t>()},
                                  {2, command != remove_all ? Value(fields[1].as(0, 254)) : Value()}});
      const Status status = status_of([&] { check_group(fabric, fields[0].bits), act(fields, fabric, response); });
      response.members[0].bits = static_cast<std::uint8_t>(status);
      return response;
    });
  }

  void check_group(const Fabric& fabric, std::uint64_t group) const {
    if (group != 0 && !is_member(fabric, endpoint_.number, group)) throw Refusal(Status::invalid_command);
  }

  [[nodiscard]] bool is_of(const Value& scene, std::optional<std::uint64_t> group,
                           std::optional<std::uint64_t> number = {}) const {
    return scene[membership::endpoint].bits == endpoint_.number && (!group || scene[membership::group].bits == group) &&
           (!number || scene[number_tag].bits == number);
  }

  [[nodiscard]] std::size_t count_in(const Fabric& fabric) const {
    return std::ranges::count_if(fabric.tables[Fabric::scenes],
                                 [this](const Value& scene) { return is_of(scene, std::nullopt); });
  }

  std::vector<Value>::iterator find(Fabric& fabric, const Value& fields) const {
    const auto found = std::ranges::find_if(fabric.tables[Fabric::scenes], [&](const Value& scene) {
      return is_of(scene, fields[0].as(), fields[1].as());
    });
    if (found == fabric.tables[Fabric::scenes].end()) throw Refusal(Status::not_found);
    return found;
  }

  void put(Fabric& fabric, std::uint64_t group, std::uint64_t number, std::uint64_t milliseconds,
           const Value& sets) const {
    auto& scenes = fabric.tables[Fabric::scenes];
    std::erase_if(scenes, [&](const Value& scene) { return is_of(scene, group, number); });
    if (count_in(fabric) >= most_scenes) throw Refusal(Status::resource_exhausted);
    scenes.push_back(structure({{membership::endpoint, endpoint_.number},
                                {membership::group, group},
                                {number_tag, number},
                                {time_tag, milliseconds},
                                {sets_tag, sets}}));
  }

  Value present() {
    return sets_of([this](Id cluster, Id attribute) {
      Cluster* source = endpoint_.find(cluster);
      return source != nullptr && source->find(attribute) != nullptr ? Value(source->get(attribute)) : Value();
    });
  }

  void recall(const Value& fields, Fabric& fabric) {
    enum Move : std::uint8_t { to_level = 0, to_hue = 6, to_xy = 7, to_mireds = 10 };
    check_group(fabric, fields[0].as());
    const Value scene = *find(fabric, fields);
    const auto value = [&](Id cluster, Id attribute) { return value_in(scene[sets_tag], cluster, attribute); };
    const std::uint64_t tenths = std::min<std::uint64_t>(
        fields[2].optional<std::uint32_t>().value_or(scene[time_tag].bits) / 100, UINT16_MAX - 1);
    // Its last two fields have a command take effect while the light is off.
    const auto move = [&](Id cluster, Move command, std::initializer_list<Id> attributes) {
      Value given = structure();
      for (const Id attribute : attributes)
        given.add(static_cast<int>(given.members.size()), value(cluster, attribute));
      const auto count = static_cast<int>(attributes.size());
      if (given.members.size() == attributes.size())
        run_own(endpoint_, cluster, command, given.add(count, tenths).add(count + 1, 1).add(count + 2, 1));
    };
    if (const Value state = value(cluster::on_off, on_off::state))
      run_own(endpoint_, cluster::on_off, state.bits != 0 ? 1 : 0, structure());
    move(cluster::level, to_level, {level::current});
    const std::uint64_t mode = value(cluster::colour, colour::enhanced_mode).bits;
    if (mode == 0) move(cluster::colour, to_hue, {colour::hue, colour::saturation});
    if (mode == 1) move(cluster::colour, to_xy, {colour::x, colour::y});
    if (mode == 2) move(cluster::colour, to_mireds, {colour::mireds});
    current_[fabric.index] = {fields[0].bits, fields[1].bits};
    cluster_.touch(scene_info);
  }

  [[nodiscard]] Value list_of(std::uint16_t group, const Fabric& fabric) const {
    const bool is_known = group == 0 || is_member(fabric, endpoint_.number, group);
    const Value numbers = array_of(fabric.tables[Fabric::scenes], [&](const Value& scene) {
      return is_of(scene, group) ? scene[number_tag] : Value();
    });
    return structure({{0, is_known ? Status::success : Status::invalid_command},
                      {1, most_scenes - count_in(fabric)},
                      {2, group},
                      {3, is_known ? numbers : Value()}});
  }

  void copy(const Value& fields, Fabric& fabric) {
    const bool copies_all = (fields[0].as() & 1) != 0;
    for (const int tag : {1, 3}) check_group(fabric, fields[tag].as<std::uint16_t>());
    if (!copies_all) find(fabric, structure({{0, fields[1]}, {1, fields[2]}}));
    for (const Value& scene : std::vector(fabric.tables[Fabric::scenes])) {
      if (is_of(scene, fields[1].bits, copies_all ? std::nullopt : fields[2].optional<std::uint64_t>()))
        put(fabric, fields[3].bits, copies_all ? scene[number_tag].bits : fields[4].as(0, 254), scene[time_tag].bits,
            scene[sets_tag]);
    }
  }

  Value info_of(const Fabric& fabric) {
    const auto current = current_.contains(fabric.index) ? current_.at(fabric.index)
                                                         : std::pair<std::uint64_t, std::uint64_t>(0, UINT8_MAX);
    const bool is_valid = std::ranges::any_of(fabric.tables[Fabric::scenes], [&](const Value& scene) {
      return is_of(scene, current.first, current.second) && scene[sets_tag].equals(present());
    });
    return structure({{0, count_in(fabric)},
                      {1, current.second},
                      {2, current.first},
                      {3, is_valid},
                      {4, most_scenes - count_in(fabric)}});
  }

  Cluster& cluster_;
  Endpoint& endpoint_;
  /// The group and the scene that each fabric has stored or recalled last.
  std::map<FabricIndex, std::pair<std::uint64_t, std::uint64_t>> current_;
};

}  // namespace

void equip_scenes(Cluster& target) { target.behaviour = std::make_unique<Scenes>(target); }

}  // namespace mote::matter
