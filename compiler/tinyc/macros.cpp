#include "compiler/tinyc/macros.hpp"

#include <algorithm>
#include <optional>

#include "compiler/tinyc/lexer.hpp"
#include "compiler/tinyc/limits.hpp"
#include "compiler/tinyc/syntax.hpp"

namespace mote::tinyc {
namespace {

using Kind = Token::Kind;
using Tokens = std::vector<Token>;

bool can_be_expression(const Tokens& body) {
  if (body.empty()) return true;
  const Token& first = body.front();
  if (first.is(Kind::keyword) && !first.is("true") && !first.is("false") && !first.is("sizeof")) return false;
  if (body.size() == 1 && find_primitive(first.text) != nullptr) return false;
  int depth = 0;
  return std::ranges::none_of(body, [&](const Token& token) {
    depth += (token.is("(") ? 1 : 0) - (token.is(")") ? 1 : 0);
    return token.is(";") || token.is("{") || token.is("}") || (token.is(",") && depth == 0);
  });
}

std::size_t weight_of(const Tokens& tokens) {
  std::size_t weight = 0;
  for (const Token& token : tokens) weight += token.weight();
  return weight;
}

std::string quoted(const Tokens& tokens) {
  std::string text = "\"";
  for (const Token& token : tokens) {
    if (token.follows_space && text.size() > 1) text += ' ';
    for (const char character : token.text) {
      if (character == '"' || character == '\\') text += '\\';
      text += character;
    }
  }
  return text + '"';
}

}  // namespace

/// One pass over a source of tokens. What a macro gives is put back in front of the source, and read again.
class Macros::Expansion {
 public:
  Expansion(Macros& macros, const std::function<Token()>& source) : macros_(macros), source_(source) {}

  Tokens run() && {
    do {
      Token token = take();
      Macro* macro = token.is_word() && !token.is_spent ? macros_.in_force(token.text) : nullptr;
      token.is_spent = token.is_spent || (macro != nullptr && macro->is_expanding);
      if (macro == nullptr || token.is_spent || !replace(token, *macro)) output_.push_back(token);
    } while (output_.empty() || !output_.back().is(Kind::end));
    return std::move(output_);
  }

 private:
  struct Active {
    Macro* macro;
    std::size_t floor;  // its tokens are those of `pending_` above this
  };

  Token take() {
    for (; !active_.empty() && active_.back().floor >= pending_.size(); active_.pop_back()) {
      active_.back().macro->is_expanding = false;
    }
    if (pending_.empty()) return source_();
    const Token token = pending_.back();
    pending_.pop_back();
    return token;
  }

  Token peek() { return pending_.emplace_back(take()); }

  void charge(std::size_t tokens, Position position) {
    macros_.expanded_tokens_ += tokens;
    if (macros_.expanded_tokens_ <= limits::expanded_tokens) return;
    macros_.diagnostics_.abandon(position,
                                 concat("macros expand to more than ", limits::expanded_tokens, " tokens here"));
  }

  [[nodiscard]] bool is_string(const Token& token) const {
    const Macro* macro = token.is(Kind::name) ? macros_.in_force(token.text) : nullptr;
    if (macro == nullptr || macro->kind != Macro::Kind::value) return token.is(Kind::string);
    return !macro->body.empty() && macro->body.front().is(Kind::string);
  }

  /// False if the name stays as it is.
  bool replace(const Token& name, Macro& macro) {
    std::vector<Tokens> arguments;
    if (macro.kind == Macro::Kind::value) {
      // Only as text can it be joined with the string beside it.
      if (!is_string(name) || !((!output_.empty() && output_.back().is(Kind::string)) || is_string(peek())))
        return false;
    } else if (macro.kind == Macro::Kind::function) {
      if (!peek().is("(")) return false;
      arguments = take_arguments(name, macro);
      if (arguments.size() != macro.parameters.size()) {
        macros_.diagnostics_.error(
            name.position, concat("the macro '", name.text, "' takes ", counted(macro.parameters.size(), "argument"),
                                  ", not ", arguments.size()));
        output_.push_back({.kind = Kind::invalid, .position = name.position, .text = name.text});
        return true;
      }
    }
    const Tokens replacement = substitute(name, macro, arguments);
    macro.is_expanding = true;
    active_.push_back({&macro, pending_.size()});
    pending_.insert(pending_.end(), replacement.rbegin(), replacement.rend());
    return true;
  }

  std::vector<Tokens> take_arguments(const Token& name, const Macro& macro) {
    std::vector<Tokens> arguments(1);
    take();
    for (int depth = 0;;) {
      Token token = take();
      if (token.is(Kind::end))
        macros_.diagnostics_.abandon(name.position, concat("this call of the macro '", name.text, "' has no ')'"));
      depth += (token.is("(") ? 1 : 0) - (token.is(")") ? 1 : 0);
      if (depth < 0) break;
      charge(1, name.position);
      if (token.is(",") && depth == 0 && !(macro.is_variadic && arguments.size() == macro.parameters.size())) {
        arguments.emplace_back();
      } else {
        arguments.back().push_back(token);
      }
    }
    if (macro.parameters.empty() && arguments.size() == 1 && arguments[0].empty()) arguments.clear();
    if (macro.is_variadic && arguments.size() + 1 == macro.parameters.size()) arguments.emplace_back();
    return arguments;
  }

  Token spell(std::string text, const Token& name) {
    charge(text.size(), name.position);
    Lexer lexer(macros_.diagnostics_, macros_.spellings_.emplace_back(std::move(text)), name.position, false);
    Token token = lexer.next();
    if (token.is(Kind::end) || !lexer.next().is(Kind::end)) {
      macros_.diagnostics_.abandon(name.position, concat("'##' in the macro '", name.text, "' gives no single token"));
    }
    token.epoch = name.epoch;
    return token;
  }

  /// Appends what follows `##`. Before variable arguments, it only takes the comma away if there are none.
  void paste(Tokens& result, const Tokens& right, bool is_variable_part, const Token& name) {
    auto rest = right.begin();
    if (is_variable_part && result.back().is(",")) {
      if (right.empty()) result.pop_back();
    } else if (!right.empty()) {
      result.back() = spell(concat(result.back().text, rest++->text), name);
    }
    result.insert(result.end(), rest, right.end());
  }

  Tokens substitute(const Token& name, const Macro& macro, const std::vector<Tokens>& arguments) {
    const auto is_at = [&](std::size_t index, std::string_view text) {
      return index < macro.body.size() && macro.body[index].is(text);
    };
    std::vector<std::optional<Tokens>> expanded(arguments.size());
    Tokens result;
    std::size_t operand_start = 0;  // of what `##` has on its left
    for (std::size_t index = 0; index < macro.body.size(); ++index) {
      Token token = macro.body[index];
      token.position = name.position;
      token.epoch = name.epoch;
      if (token.is("##") || token.is("#")) continue;
      const std::size_t parameter = std::ranges::find(macro.parameters, token.text) - macro.parameters.begin();
      const bool is_parameter = parameter < arguments.size();
      const bool is_pasted = is_at(index - 1, "##");
      Tokens part{token};
      if (is_parameter && is_at(index - 1, "#")) {
        part = {spell(quoted(as_text(arguments[parameter], name)), name)};
      } else if (is_parameter && (is_pasted || is_at(index + 1, "##"))) {
        part = as_text(arguments[parameter], name);
      } else if (is_parameter) {
        if (!expanded[parameter]) expanded[parameter] = expand_argument(arguments[parameter], name);
        part = *expanded[parameter];
      }
      charge(weight_of(part) + 1, name.position);
      if (!is_pasted) operand_start = result.size();
      if (result.size() > operand_start) {
        paste(result, part, macro.is_variadic && parameter + 1 == arguments.size(), name);
      } else {
        result.insert(result.end(), part.begin(), part.end());
      }
    }
    return result;
  }

  Tokens expand_argument(const Tokens& argument, const Token& name) {
    const Nesting nesting(macros_.depth_, limits::nesting, macros_.diagnostics_, name.position, "macro calls");
    Tokens tokens = macros_.expand(argument);
    for (Token& token : tokens) token.is_from_argument = true;
    return tokens;
  }

  /// The operand of `#` or `##`. A value stays a name when an argument is expanded, but here C would see its text.
  Tokens as_text(const Tokens& tokens, const Token& name) {
    const Nesting nesting(macros_.depth_, limits::nesting, macros_.diagnostics_, name.position, "macro calls");
    Tokens result;
    for (const Token& token : tokens) {
      Macro* macro = token.is_from_argument && !token.is_spent ? macros_.in_force(token.text) : nullptr;
      if (macro == nullptr || macro->kind != Macro::Kind::value || macro->is_expanding) {
        result.push_back(token);
        continue;
      }
      macro->is_expanding = true;
      Tokens body = as_text(expand_argument(substitute(name, *macro, {}), name), name);
      macro->is_expanding = false;
      if (!body.empty()) body.front().follows_space = token.follows_space;
      result.insert(result.end(), body.begin(), body.end());
    }
    return result;
  }

  Macros& macros_;
  const std::function<Token()>& source_;
  Tokens pending_;  // the next is last
  std::vector<Active> active_;
  Tokens output_;
};

void Macros::define(Macro macro) {
  if (macro.kind == Macro::Kind::value) {
    // A semicolon after a number is a slip, not the end of a statement.
    if (macro.body.size() == 2 && macro.body[0].is(Kind::number) && macro.body[1].is(";")) macro.body.pop_back();
    if (macro.name.is(Kind::keyword) || !can_be_expression(macro.body)) macro.kind = Macro::Kind::text;
  }
  if (macro.kind == Macro::Kind::value) {
    // The macros in its body may turn out to give statements or a type.
    std::vector<Token> expanded = expand(macro.body);
    if (can_be_expression(expanded)) {
      macro.body = std::move(expanded);
    } else {
      macro.kind = Macro::Kind::text;
    }
  }
  undefine(macro.name.text);
  macro.from = epoch_;
  by_name_[macro.name.text].push_back(&macros_.emplace_back(macro));
}

void Macros::undefine(std::string_view name) {
  ++epoch_;
  if (Macro* macro = in_force(name)) macro->until = epoch_;
}

void Macros::finish() {
  for (Macro& macro : macros_) {
    if (macro.kind == Macro::Kind::value) macro.body = expand(macro.body);
  }
}

Macro* Macros::in_force(std::string_view name) const {
  const auto found = by_name_.find(name);
  return found != by_name_.end() && found->second.back()->until > epoch_ ? found->second.back() : nullptr;
}

const Macro* Macros::value_at(std::string_view name, std::uint32_t epoch) const {
  const auto found = by_name_.find(name);
  if (found == by_name_.end()) return nullptr;
  const std::vector<Macro*>& definitions = found->second;
  const auto later = std::ranges::upper_bound(definitions, epoch, {}, &Macro::from);
  const Macro* macro = later != definitions.begin() && later[-1]->until > epoch ? later[-1] : definitions.back();
  return macro->kind == Macro::Kind::value ? macro : nullptr;
}

std::vector<Token> Macros::expand(const std::function<Token()>& source) { return Expansion(*this, source).run(); }

std::vector<Token> Macros::expand(const std::vector<Token>& tokens) {
  std::size_t next = 0;
  Tokens result = expand([&] { return next < tokens.size() ? tokens[next++] : Token{}; });
  result.pop_back();
  return result;
}

}  // namespace mote::tinyc
