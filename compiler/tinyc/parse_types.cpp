#include "compiler/tinyc/parser.hpp"

namespace mote::tinyc {
namespace {

using Kind = Token::Kind;

/// For a word of C or Arduino that TinyC lacks; else null.
const char* advice_for(std::string_view name) {
  if (name == "long" || name == "size_t" || name == "int64_t" || name == "uint64_t")
    return "use 'int', which has 32 bits";
  if (name == "double") return "use 'float'";
  if (name == "signed" || name == "int8_t") return "use 'int'";
  if (name == "String" || name == "string") return "use a char array";
  if (name == "union" || name == "class") return "use a struct";
  if (name == "extern" || name == "register") return "leave it out";
  return nullptr;
}

TypeName primitive(std::string_view name, Position position) { return {position, find_primitive(name)}; }

}  // namespace

const TypeName* Parser::find_type(std::string_view name) {
  if (const TypeName* const* visible = names_.find(name); visible != nullptr && *visible != nullptr) return *visible;
  const auto found = all_types_.find(name);
  return found != all_types_.end() ? found->second : nullptr;
}

void Parser::add_type(std::string_view name, TypeName type) {
  type.is_bare = true;
  type.enumeration = nullptr;
  all_types_[name] = &syntax_.type_names.emplace_back(type);
  names_.add(name, all_types_[name]);
}

bool Parser::is_qualifier(std::size_t ahead) const {
  const Token& token = peek(ahead);
  if (token.is("const") || token.is("static") || token.is("typedef")) return true;
  const bool can_be =
      token.is("persist") || token.is("watch") || token.is("global") || token.is("volatile") || token.is("inline");
  return can_be && peek(ahead + 1).is_word();
}

bool Parser::starts_declaration() {
  const Token& first = peek();
  if (is_qualifier(0) || first.is("struct") || first.is("enum") || first.is("unsigned")) return true;
  if (first.is(Kind::keyword)) return find_primitive(first.text) != nullptr;
  if (!first.is(Kind::name)) return false;
  if (peek(1).is_word()) return !peek(1).starts_line || starts_type_in_brackets();
  return peek(1).is("*") && starts_type_in_brackets();
}

bool Parser::starts_type_in_brackets() {
  const Token& first = peek();
  if (first.is("const") || first.is("struct") || first.is("enum") || first.is("unsigned")) return true;
  if (const TypeName* const* visible = names_.find(first.text)) return *visible != nullptr;
  return find_primitive(first.text) != nullptr || all_types_.contains(first.text) ||
         (advice_for(first.text) != nullptr && (peek(1).is_word() || (peek(1).is(")") && peek(2).is_word())));
}

TypeName Parser::parse_type_name() {
  while (accept("const")) {
  }
  const Token& first = peek();
  TypeName type;
  if (first.is("struct") || first.is("enum")) {
    type = first.is("struct") ? parse_struct() : parse_enum();
  } else if (first.is("unsigned")) {
    type = parse_unsigned();
  } else if (const TypeName* named = find_type(first.text)) {
    type = *named;
    take();
  } else if (find_primitive(first.text) != nullptr) {
    type = primitive(take().text, first.position);
    if (first.is("short")) accept("int");
  } else {
    reject_type_name();
  }
  type.position = first.position;
  accept("const");
  return type;
}

TypeName Parser::parse_unsigned() {
  const Position position = take().position;
  if (accept("char")) return primitive("char", position);
  if (peek().is("long") && peek(1).is_word()) reject_type_name();
  const bool is_short = (peek(1).is_word() || peek(1).is(")")) && accept("short");
  accept("int");
  return primitive(is_short ? "uint16" : "int", position);
}

void Parser::reject_type_name() {
  const Token& name = peek();
  if (!name.is(Kind::name)) reject_next("a type");
  if (const char* advice = advice_for(name.text))
    diagnostics_.reject(name.position, concat("TinyC has no '", name.text, "'; ", advice));
  if (syntax_.doubtful_names.contains(name.text)) throw Rejected{};
  NearestName nearest(name.text);
  for (const Primitive& type : primitives()) nearest.consider(type.name);
  for (const auto& entry : names_.entries()) {
    if (entry.meaning != nullptr) nearest.consider(entry.name);
  }
  for (const char* word : {"persist", "watch", "global", "static", "const", "struct", "return"}) nearest.consider(word);
  diagnostics_.reject(name.position,
                      concat("unknown type '", name.text, "'",
                             nearest.best().empty() ? "; a type must be defined before its use" : nearest.hint()));
}

TypeName Parser::parse_struct() {
  const Position position = take().position;
  const std::string_view tag = peek().is("{") ? "" : expect_name("a struct's name or '{'").text;
  const bool is_defined = peek().is("{");
  StructDefinition* const* known = is_defined ? tags_.find_in_innermost(tag) : tags_.find(tag);
  if (known == nullptr && !is_defined && all_tags_.contains(tag)) known = &all_tags_[tag];
  StructDefinition& definition =
      known != nullptr ? **known : syntax_.structs.emplace_back(StructDefinition{tag, position});
  if (known == nullptr && !tag.empty()) {
    tags_.add(tag, all_tags_[tag] = &definition);
    add_type(tag, {.structure = &definition});
  }
  if (is_defined && (definition.is_complete || !definition.fields.empty())) {
    diagnostics_.reject(position,
                        concat("struct '", tag, "' is already defined at ", diagnostics_.place(definition.position)));
  }
  if (is_defined) {
    definition.position = position;
    parse_fields(definition);
  }
  return {.structure = &definition};
}

void Parser::parse_fields(StructDefinition& definition) {
  const Nesting nesting = nest();
  expect("{");
  while (!accept("}")) {
    const std::size_t start = next_;
    if (peek().is(Kind::end)) diagnostics_.reject(definition.position, "this struct has no '}'");
    try {
      const TypeName base = parse_type_name();
      do {
        const Declarator& field = parse_declarator(base, true);
        check_complete(field);
        if (peek().is(":")) diagnostics_.reject(peek().position, "TinyC has no bit-fields; use an int with masks");
        if (peek().is("="))
          diagnostics_.reject(peek().position, "a field has no initialiser; give the values with each variable");
        definition.fields.push_back(&field);
      } while (accept(","));
      expect_semicolon();
    } catch (const Rejected&) {
      recover(start);
    }
  }
  definition.is_complete = true;
}

TypeName Parser::parse_enum() {
  TypeName type = primitive("int", take().position);
  const std::string_view tag = peek().is("{") ? "" : expect_name("an enum's name or '{'").text;
  if (!accept("{")) return type;
  if (!tag.empty()) add_type(tag, type);
  EnumDefinition& definition = syntax_.enums.emplace_back(EnumDefinition{is_in_function_});
  type.enumeration = &definition;
  const Expression* base = nullptr;
  for (std::int32_t distance = 0; !accept("}"); ++distance) {
    const Token& name = expect_name("the name of a value");
    if (accept("=")) {
      base = parse_assignment();
      distance = 0;
    }
    definition.enumerators.push_back({name.text, name.position, base, distance});
    if (!peek().is("}")) expect(",");
  }
  return type;
}

}  // namespace mote::tinyc
