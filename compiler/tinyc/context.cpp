#include "compiler/tinyc/context.hpp"

namespace mote::tinyc {

ir::LocalId Temporaries::take(ValueType type) {
  if (type.is_array) type = reference_type;
  std::vector<ir::LocalId>& unused = unused_[type];
  if (unused.empty()) unused.push_back(builder_.add_local(type));
  taken_.push_back(unused.back());
  unused.pop_back();
  return taken_.back();
}

ir::LocalId Temporaries::take_memory(std::uint32_t size) {
  const ir::LocalId id = take(void_type);
  ir::Local& local = builder_.function().locals[id];
  local.size = std::max(local.size, size);
  return id;
}

void Temporaries::release_to(std::size_t mark) {
  for (; taken_.size() > mark; taken_.pop_back()) {
    unused_[builder_.function().locals[taken_.back()].type].push_back(taken_.back());
  }
}

void Context::move_to(Position place) {
  builder.set_source((expansion.use != nullptr ? expansion.use->position : place).source());
}

void Context::reject_with(Position place, std::initializer_list<Piece> message) {
  std::string text = concat_pieces(message);
  if (expansion.use != nullptr) {
    const Token& name = expansion.macros.back()->name;
    text += concat(" (in '", name.text, "'",
                   name.position.line > 0 ? ", defined at " + program.diagnostics.place(name.position) : "", ')');
    place = expansion.use->position;
  }
  if (specialised_for)
    text += concat(" (with the arrays that are passed at ", program.diagnostics.place(*specialised_for), ')');
  program.diagnostics.reject(place, std::move(text));
}

void Context::warn(Position place, const std::string& message) {
  program.diagnostics.warning(expansion.use != nullptr ? expansion.use->position : place, message);
}

}  // namespace mote::tinyc
