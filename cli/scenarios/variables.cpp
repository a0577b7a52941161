// Expectations of global variables, by paths such as `count`, `zones[1].target` and `boiler:state`.
#include <cfloat>

#include "cli/scenarios/observations.hpp"
#include "kernel/base/text.hpp"
#include "mote/cpp/arrays.hpp"

namespace mote::cli {
namespace {

using scenario::Mistake;

/// A number, or an array of them, in a slot's global.
struct Location {
  SlotNumber slot = 0;
  std::size_t global = 0;
  mote_type type = MOTE_INT;
  std::size_t offset = 0;
  std::vector<Dimension> dimensions{};  // that are left

  void enter(std::size_t index) {
    offset += index * dimensions.front().stride;
    dimensions.erase(dimensions.begin());
  }
};

struct Path {
  std::string program;  // may be empty
  std::string member;   // without the indices
  std::vector<std::size_t> indices;
};

Path parse_path(const mote_node& entry) {
  std::string_view text = entry.key;
  Path path;
  if (const std::size_t colon = text.find(':'); colon != std::string_view::npos) {
    path.program = text.substr(0, colon);
    text.remove_prefix(colon + 1);
  }
  for (std::size_t open = 0; (open = text.find('[')) != std::string_view::npos;) {
    const std::size_t close = text.find(']', open);
    const auto index =
        close != std::string_view::npos ? parse_integer(text.substr(open + 1, close - open - 1)) : std::nullopt;
    if (!index || *index < 0)
      throw Mistake(entry, concat("'", entry.key, "' is no variable such as count or zones[1].target"));
    path.member += text.substr(0, open);
    path.indices.push_back(*index);
    text.remove_prefix(close + 1);
  }
  path.member += text;
  return path;
}

Location find_member(const std::vector<Subject>& subjects, const Path& path, const mote_node& entry) {
  NearestName nearest(path.member);
  for (SlotNumber slot = 0; slot < subjects.size(); ++slot) {
    if (!path.program.empty() && subjects[slot].choice.store_name() != path.program) continue;
    const std::vector<Global>& globals = subjects[slot].image->globals;
    for (std::size_t number = 0; number < globals.size(); ++number) {
      for (const Member& member : globals[number].members) {
        if (member.path == path.member) return {slot, number, member.type, member.offset, member.dimensions};
        nearest.consider(member.path);
      }
    }
  }
  throw Mistake(entry, concat("there is no global variable '", path.member, "'", path.program.empty() ? "" : " in ",
                              path.program, nearest.hint()));
}

Location locate(const std::vector<Subject>& subjects, const mote_node& entry) {
  const Path path = parse_path(entry);
  Location location = find_member(subjects, path, entry);
  for (const std::size_t index : path.indices) {
    if (location.dimensions.empty()) throw Mistake(entry, concat("'", entry.key, "' has too many indices"));
    if (index >= location.dimensions.front().count)
      throw Mistake(entry, concat("the index ", index, " is beyond the array's ",
                                  counted(location.dimensions.front().count, "element")));
    location.enter(index);
  }
  return location;
}

/// A float's neighbours are as far as the bounds that the user wrote get.
bool accepts(const scenario::Range& range, const mote_value& number) {
  if (number.type != MOTE_FLOAT) return range.contains(number.as.i);
  const auto narrow = [](double bound) { return static_cast<float>(std::clamp<double>(bound, -FLT_MAX, FLT_MAX)); };
  return number.as.f >= narrow(range.least) && number.as.f <= narrow(range.most);
}

class Variables final : public scenario::Step {
 public:
  Variables(const Observations& observations, const mote_node& value) : observations_(observations) {
    for (const mote_node& entry : scenario::entries_of(value, "{count: 3}"))
      add(entry.key, locate(observations.subjects, entry), entry);
  }

  bool holds() noexcept override {
    return std::ranges::all_of(checks_, [this](const Check& check) {
      const auto array = read(check.location);
      return array && (check.range ? accepts(*check.range, array->element(0)) : array->text() == check.text);
    });
  }

  std::string actual() override {
    std::vector<std::string> parts;
    for (const Check& check : checks_) {
      const auto array = read(check.location);
      parts.push_back(concat(check.name, array ? " is " + show(check, *array) : " is gone with its program"));
    }
    return join(parts, ", ");
  }

 private:
  struct Check {
    std::string name;
    Location location;
    std::optional<scenario::Range> range;  // or else a text
    std::string text{};
  };

  static std::string show(const Check& check, const Array& array) {
    if (!check.range) return scenario::in_quotes(array.text());
    const mote_value number = array.element(0);
    return number.type == MOTE_FLOAT ? float_text(number.as.f) : concat(number.as.i);
  }

  void add(const std::string& name, const Location& location, const mote_node& value) {
    const std::vector<Dimension>& dimensions = location.dimensions;
    if (dimensions.empty()) return checks_.push_back({name, location, scenario::Range(value)});
    if (value.kind == MOTE_NODE_TEXT && dimensions.size() == 1 && dimensions[0].stride == 1)
      return checks_.push_back({name, location, std::nullopt, scenario::text_of(value)});
    if (value.kind != MOTE_NODE_LIST || value.child_count == 0 || value.child_count > dimensions[0].count)
      throw Mistake(value, concat("'", name, "' is an array; give it an index, or a list of 1 to ", dimensions[0].count,
                                  " values"));
    for (std::size_t index = 0; index < value.child_count; ++index) {
      Location element = location;
      element.enter(index);
      add(concat(name, '[', index, ']'), element, value.children[index]);
    }
  }

  [[nodiscard]] std::optional<Array> read(const Location& location) const {
    // A command may have put another program in the slot.
    const SlotEntry* entry = observations_.runtime->slots().find(location.slot);
    if (entry == nullptr || !entry->slot || entry->image() != observations_.subjects[location.slot].image)
      return std::nullopt;
    std::byte* data = entry->slot->code().globals()[location.global].data + location.offset;
    const std::uint32_t length = location.dimensions.empty() ? 1 : location.dimensions[0].count;
    return Array({{.data = data}, length, static_cast<std::uint8_t>(location.type), true});
  }

  const Observations& observations_;
  std::vector<Check> checks_;
};

}  // namespace

std::unique_ptr<scenario::Step> expect_variables(const Observations& observations, const mote_node& value) {
  return std::make_unique<Variables>(observations, value);
}

}  // namespace mote::cli
