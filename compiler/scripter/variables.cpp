#include "compiler/scripter/variables.hpp"

#include <set>

#include "compiler/scripter/reader.hpp"
#include "mote/host.h"

namespace mote::scripter {
namespace {

constexpr int implicit_count = 10;

/// The text is searched, for a name may stand in a string that is run later.
std::set<std::string, std::less<>> names_after(std::string_view source,
                                               std::initializer_list<std::string_view> openers) {
  std::set<std::string, std::less<>> names;
  for (const std::string_view opener : openers) {
    for (std::size_t at = 0; (at = source.find(opener, at)) != std::string_view::npos;) {
      at = std::min(source.find_first_not_of(" \t", at + opener.size()), source.size());
      const std::string_view rest = source.substr(at);
      at += names.emplace(rest.begin(), std::ranges::find_if_not(rest, is_name_part)).first->size();
    }
  }
  return names;
}

/// Code in descriptors has these, and `fe` may be given such code.
void add_implicit(Script& script, std::string_view source) {
  const bool runs_files = source.find("fe(") != std::string_view::npos;
  for (int number = 0; number < 2 * implicit_count; ++number) {
    const bool is_text = number >= implicit_count;
    const std::string name = concat(is_text ? "lsv" : "lnv", number % implicit_count);
    if ((runs_files || source.find(name) != std::string_view::npos) &&
        std::ranges::count(script.declarations, name, &Declaration::name) == 0)
      script.declarations.push_back(
          {name, {0, 1, 0}, "", {is_text ? Expression::Kind::text : Expression::Kind::number}});
  }
}

}  // namespace

std::uint32_t Variables::add(const std::string& name, mote_type type, std::uint32_t length, std::uint32_t flags) {
  const auto stride = static_cast<std::uint32_t>(mote_type_size(type));
  Global global{name, flags, std::max(length, 1U) * stride, {{name, type}}};
  if (length > 0) global.members[0].dimensions = {{length, stride}};
  if (global.has(MOTE_GLOBAL_WATCHED)) global.size = Global::watched_size;
  image_.globals.push_back(std::move(global));
  return globals_[name] = static_cast<std::uint32_t>(image_.globals.size() - 1);
}

void Variables::declare(Script& script, std::string_view source) {
  add_implicit(script, source);
  const auto compared = names_after(source, {"chg[", "diff["});
  const auto watched = names_after(source, {"upd["});
  for (const Declaration& declaration : script.declarations) {
    const std::string& name = declaration.name;
    const std::uint32_t kept = declaration.has('p') ? MOTE_GLOBAL_PERSISTENT : 0;
    const std::uint32_t flags = kept | (declaration.has('g') ? MOTE_GLOBAL_SHARED : 0);
    const bool is_text = declaration.length == 0 && declaration.value.is(Expression::Kind::text);
    const mote_type type = is_text                                           ? MOTE_CHAR
                           : declaration.has('I') && declaration.length == 0 ? MOTE_INT
                                                                             : MOTE_FLOAT;
    const std::uint32_t length = is_text ? script.string_size + 1 : declaration.length;
    add(name, type, length, flags | (length == 0 && watched.contains(name) ? MOTE_GLOBAL_WATCHED : 0));
    if (declaration.length > 0) add(name + ".position", MOTE_INT, 0, kept);
    if (declaration.length > 0 && !declaration.has('m')) add(name + ".total", MOTE_FLOAT);
    if (compared.contains(name)) add(name + ".seen", type, is_text ? length : 0);
    if (length > 0 && watched.contains(name)) add(name + ".updated", MOTE_INT);
  }
  add(result_name, MOTE_CHAR, script.string_size + 1);
  describe();
}

void Variables::adopt(const Image& base) {
  for (Global global : base.globals) {
    if (!global.is_plain()) continue;
    global.flags |= Global::external;
    globals_[global.name] = static_cast<std::uint32_t>(image_.globals.size());
    image_.globals.push_back(std::move(global));
  }
  describe();
}

void Variables::describe() {
  for (const auto& [name, index] : globals_) {
    if (name.find_first_of(".(") != std::string::npos) continue;
    const Global& global = image_.globals[index];
    const mote_type type = global.members[0].type;
    Variable variable{type == MOTE_INT ? Variable::Kind::integer : Variable::Kind::number, index, global.flags};
    if (type == MOTE_CHAR) variable.kind = Variable::Kind::text;
    if (const auto position = find_global(name + ".position")) {
      variable.kind = Variable::Kind::array;
      variable.length = global.size / sizeof(float);
      variable.position = *position;
    }
    variable.total = find_global(name + ".total");
    variable.seen = find_global(name + ".seen");
    variable.updated = find_global(name + ".updated");
    variables_[name] = variable;
  }
}

const Variable* Variables::find(const std::string& name) const {
  const auto found = variables_.find(name);
  return found != variables_.end() ? &found->second : nullptr;
}

std::optional<std::uint32_t> Variables::find_global(const std::string& name) const {
  const auto found = globals_.find(name);
  return found != globals_.end() ? std::optional(found->second) : std::nullopt;
}

std::string Variables::hint(const std::string& name) const {
  constexpr std::size_t most_considered = 500;
  if (variables_.size() > most_considered) return "";
  NearestName nearest(name);
  for (const auto& [candidate, variable] : variables_) nearest.consider(candidate);
  return nearest.hint();
}

}  // namespace mote::scripter
