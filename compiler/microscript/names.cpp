#include "compiler/microscript/names.hpp"

#include <utility>

namespace mote::microscript {
namespace {

constexpr std::size_t most_arrays = 10;
constexpr std::size_t most_elements = 400;

}  // namespace

Names::Uncertain::~Uncertain() {
  for (; names_.assigned_.size() > start_; names_.assigned_.pop_back()) names_.assigned_.back()->is_assigned = false;
}

void Names::note_assignment(Variable& variable) {
  if (!std::exchange(variable.is_assigned, true)) assigned_.push_back(&variable);
}

bool Names::is_private(const Token& name) const {
  return reader_.cursor().expansion != nullptr && name.spelling.starts_with('_');
}

std::string Names::full_name(const Token& name) const {
  if (!is_private(name)) return std::string(name.spelling);
  const Expansion& expansion = *reader_.cursor().expansion;
  return concat(expansion.macro.name, '#', expansion.number, name.spelling);
}

Variable& Names::add_hidden(std::string name, const Routine* owner) {
  return script_.variables.emplace_back(Variable{.name = std::move(name), .owner = owner, .is_assigned = true});
}

Variable& Names::add_parameter(const Token& name, const Routine& function) {
  Variable& variable = add_hidden(std::string(name.spelling), &function);
  if (!parameters_.emplace(variable.name, &variable).second)
    reader_.error(name, concat("there are two parameters '", name.spelling, "'"));
  return variable;
}

void Names::add_array(const Token& name, Type type, const Token& length) {
  if (length.bits <= 0) reader_.fail(length, concat("an array has 1 to ", most_elements, " elements"));
  if (++arrays_ > most_arrays) reader_.fail(name, concat("a script has at most ", most_arrays, " arrays"));
  if ((elements_ += length.bits) > most_elements)
    reader_.fail(length, concat("the arrays would have ", elements_, " elements in all; the most is ", most_elements));
  Variable& variable = add_hidden(full_name(name));
  variable.type = type;
  variable.length = length.bits;
  if (!globals_.emplace(variable.name, &variable).second)
    reader_.fail(name, concat("'", name.spelling, "' is a variable or an array already"));
}

Variable& Names::number(const Token& name, bool is_written, const Routine* user) {
  const std::string full = full_name(name);
  if (const auto parameter = parameters_.find(full); parameter != parameters_.end()) {
    if (parameter->second->owner != user) {
      reader_.error(name, concat("the parameter '", full, "' is gone when a delay or a widget would use it; ",
                                 "assign it to a variable, and use that"));
    }
    return *parameter->second;
  }
  if (const auto global = globals_.find(full); global != globals_.end()) {
    if (global->second->length > 0)
      reader_.fail(name, concat("'", name.spelling, "' is an array; write ", name.spelling, "[index]"));
    return *global->second;
  }
  if (!is_written && !is_private(name)) {
    NearestName nearest(full);
    for (const auto& known : globals_) nearest.consider(known.first);
    reader_.error(name, concat("'", full, "' is read before any text writes it", nearest.hint()));
  }
  return *(globals_[full] = &script_.variables.emplace_back(Variable{full}));
}

Variable& Names::array(const Token& name) {
  const auto global = globals_.find(full_name(name));
  if (global == globals_.end() || global->second->length == 0 || parameters_.contains(global->first))
    reader_.fail(name, concat("'", name.spelling, "' is no array; declare one with int_array or float_array"));
  return *global->second;
}

}  // namespace mote::microscript
