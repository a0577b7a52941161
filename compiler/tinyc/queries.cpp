#include "compiler/tinyc/queries.hpp"

namespace mote::tinyc {
namespace {

constexpr std::string_view opening = "_Q(";

std::optional<std::string> query_of(Context& context, std::string_view name) {
  const auto variable = context.program.globals.find(name);
  if (!variable || variable->type == nullptr || variable->storage != Variable::Storage::global) return std::nullopt;
  const Type& element = variable->type->innermost();
  if (!element.is(Type::Kind::number)) return std::nullopt;
  if (variable->type == &element) return concat(variable->index, element.is_float() ? 'f' : 'i');
  const char letter = element.is_float() ? 'F' : 'I';
  return concat(variable->index, element.element == MOTE_CHAR ? 's' : letter, variable->type->size / element.size);
}

std::optional<std::string> queries_of(Context& context, std::string_view names, Position position) {
  std::vector<std::string> queries;
  for (const std::string_view name : split(names, ',')) {
    const auto query = query_of(context, trim(name));
    if (!query) {
      context.warn(position, concat("_Q is left as it is, for '", trim(name), "' is no global number or array"));
      return std::nullopt;
    }
    queries.push_back(*query);
  }
  return join(queries, ";");
}

}  // namespace

std::string_view expand_queries(Context& context, const Expression& literal) {
  std::string_view rest = literal.name;
  if (rest.find(opening) == std::string_view::npos) return rest;
  std::string text;
  for (std::size_t start = 0; (start = rest.find(opening)) != std::string_view::npos;) {
    const std::size_t end = rest.find(')', start);
    if (end == std::string_view::npos) break;
    const std::size_t first = start + opening.size();
    const auto queries = queries_of(context, rest.substr(first, end - first), literal.position);
    text += queries ? concat(rest.substr(0, start), *queries) : rest.substr(0, end + 1);
    rest.remove_prefix(end + 1);
  }
  return context.program.syntax.strings.emplace_back(text += rest);
}

}  // namespace mote::tinyc
