#include "compiler/tinyc/preprocessor.hpp"

#include <set>

#include "compiler/tinyc/conditions.hpp"
#include "compiler/tinyc/lexer.hpp"
#include "compiler/tinyc/limits.hpp"

namespace mote::tinyc {
namespace {

using Kind = Token::Kind;

constexpr Position whole_program{};

class Preprocessor {
 public:
  Preprocessor(const mote_compilation& request, Diagnostics& diagnostics, Macros& macros)
      : request_(request), diagnostics_(diagnostics), macros_(macros) {
    for (const char* define : std::span(request.defines, request.define_count)) predefine(define, whole_program);
    included_.insert(request.source.identity);
    open(0);
  }

  Token next() {
    for (;;) {
      Token token = is_skipping() ? lexer().next_directive() : lexer().next();
      token.epoch = macros_.epoch();
      if (token.is("#") && token.starts_line) {
        follow_directive();
      } else if (!token.is(Kind::end) || !close()) {
        return token;
      }
    }
  }

 private:
  struct Conditional {
    Position position;
    bool is_active = false;
    bool is_settled = false;  // no later branch is taken
    bool has_else = false;
  };

  struct File {
    Lexer lexer;
    std::vector<Conditional> conditionals{};
  };

  Lexer& lexer() { return files_.back().lexer; }
  std::vector<Conditional>& conditionals() { return files_.back().conditionals; }
  bool is_skipping() { return !conditionals().empty() && !conditionals().back().is_active; }

  void open(std::uint32_t file) {
    const mote_source& source = diagnostics_.files()[file];
    const std::string_view text(source.text, source.length);
    files_.push_back({Lexer(diagnostics_, text, {file, 1, 0})});
    constexpr std::string_view mark = "@defines:";
    for (const std::string_view line : split(text, '\n')) {
      if (!line.starts_with("//") || !trim(line.substr(2)).starts_with(mark)) continue;
      for (const std::string_view word : split(line.substr(line.find(mark) + mark.size()), ' ')) {
        // The command line wins.
        if (word.starts_with("-D") && macros_.in_force(word.substr(2, word.find('=') - 2)) == nullptr) {
          predefine(word.substr(2), {file});
        }
      }
    }
  }

  /// False at the end of the program itself.
  bool close() {
    if (!conditionals().empty())
      diagnostics_.abandon(conditionals().back().position, "this conditional has no '#endif'");
    if (files_.size() == 1) return false;
    files_.pop_back();
    return true;
  }

  void predefine(std::string_view text, Position position) {
    Lexer lexer(diagnostics_, text, position, false);
    Macro macro{.name = lexer.next(), .is_predefined = true};
    Token token = lexer.next();
    if (!macro.name.is_word() || !(token.is(Kind::end) || token.is("="))) {
      return diagnostics_.error(position, concat("'-D", text, "' defines nothing; write -DNAME or -DNAME=VALUE"));
    }
    while (!(token = lexer.next()).is(Kind::end)) macro.body.push_back(token);
    macros_.define(std::move(macro));
  }

  std::vector<Token> rest_of_line() {
    std::vector<Token> tokens;
    for (Token token; !(token = lexer().next_in_line()).is(Kind::end);) tokens.push_back(token);
    return tokens;
  }

  Token take_name(const Token& directive) {
    const Token name = lexer().next_in_line();
    if (!name.is_word()) diagnostics_.reject(name.position, concat("expected a name after '#", directive.text, "'"));
    return name;
  }

  void follow_directive() {
    const Token directive = is_skipping() ? lexer().next_word() : lexer().next_in_line();
    try {
      if (directive.is("if") || directive.is("ifdef") || directive.is("ifndef")) {
        const bool is_skipped = is_skipping();
        conditionals().push_back({directive.position, false, is_skipped});
        take_branch(directive);
      } else if (directive.is("elif") || directive.is("else") || directive.is("endif")) {
        continue_conditional(directive);
      } else if (!is_skipping()) {
        follow_active_directive(directive);
      }
    } catch (const Rejected&) {
      // Only this line is lost.
    }
    lexer().skip_line();
    if (to_open_) open(*std::exchange(to_open_, std::nullopt));
  }

  void continue_conditional(const Token& directive) {
    if (conditionals().empty())
      diagnostics_.reject(directive.position, concat("'#", directive.text, "' without '#if'"));
    if (directive.is("endif")) return conditionals().pop_back();
    Conditional& conditional = conditionals().back();
    conditional.is_active = false;
    if (conditional.has_else) diagnostics_.reject(directive.position, concat("'#", directive.text, "' after '#else'"));
    conditional.has_else = directive.is("else");
    take_branch(directive);
  }

  void take_branch(const Token& directive) {
    Conditional& conditional = conditionals().back();
    if (conditional.is_settled) return;
    if (directive.is("if") || directive.is("elif")) {
      conditional.is_active = condition_holds(rest_of_line(), directive, macros_, diagnostics_, condition_work_);
    } else {
      conditional.is_active =
          directive.is("else") || (macros_.in_force(take_name(directive).text) != nullptr) == directive.is("ifdef");
    }
    conditional.is_settled = conditional.is_active;
  }

  void follow_active_directive(const Token& directive) {
    if (directive.is("define")) return define(take_name(directive));
    if (directive.is("undef")) return macros_.undefine(take_name(directive).text);
    if (directive.is("include")) return include();
    if (directive.is("error")) return diagnostics_.error(directive.position, std::string(trim(lexer().skip_line())));
    if (directive.is("warning"))
      return diagnostics_.warning(directive.position, std::string(trim(lexer().skip_line())));
    if (directive.is("pragma") || directive.is(Kind::end)) return;
    NearestName nearest(directive.text);
    for (const char* known : {"define", "undef", "include", "if", "ifdef", "ifndef", "elif", "else", "endif"})
      nearest.consider(known);
    diagnostics_.error(directive.position, concat("unknown directive '#", directive.text, "'", nearest.hint()));
  }

  void define(const Token& name) {
    Macro macro{.name = name, .body = rest_of_line()};
    if (!macro.body.empty() && macro.body.front().is("(") && !macro.body.front().follows_space) take_parameters(macro);
    macros_.define(std::move(macro));
  }

  void take_parameters(Macro& macro) {
    macro.kind = Macro::Kind::function;
    const auto at = [&](std::size_t index) { return index < macro.body.size() ? macro.body[index] : Token{}; };
    std::size_t next = 1;
    for (bool has_more = !at(next).is(")"); has_more; next += has_more ? 2 : 1) {
      macro.is_variadic = at(next).is("...");
      has_more = !macro.is_variadic && at(next + 1).is(",");
      if (!(at(next).is_word() || macro.is_variadic) || !(has_more || at(next + 1).is(")"))) {
        diagnostics_.reject(macro.name.position,
                            "a macro's parameters are names between commas; for a value, put a blank before '('");
      }
      macro.parameters.push_back(macro.is_variadic ? "__VA_ARGS__" : at(next).text);
    }
    if (macro.parameters.size() > limits::nesting) {
      diagnostics_.reject(macro.name.position, concat("a macro has at most ", limits::nesting, " parameters"));
    }
    macro.body.erase(macro.body.begin(), macro.body.begin() + static_cast<std::ptrdiff_t>(next) + 1);
  }

  void include() {
    const Token name = lexer().next_in_line();
    if (!name.is(Kind::string)) {
      diagnostics_.reject(name.position,
                          name.is("<") ? "TinyC has no system headers, and its builtins need none; remove this line"
                                       : "expected a file name in double quotes");
    }
    if (files_.size() > limits::nesting)
      diagnostics_.abandon(name.position, concat("includes nest more than ", limits::nesting, " deep"));
    const std::string path(name.text.substr(1, name.text.size() - 2));
    mote_source source{};
    const auto problem_with = [&](const std::string& tried) {
      return request_.include(request_.context, diagnostics_.files()[name.position.file].path, tried.c_str(), &source);
    };
    if (const char* problem = problem_with(path)) {
      const std::string message = concat("cannot include '", path, "': ", problem);
      // Tasmota's IDE looks there too, so collections of programs keep their shared files in it and name them bare.
      if (path.find('/') != std::string::npos || problem_with("common/" + path) != nullptr)
        diagnostics_.abandon(name.position, message);
    }
    if (included_.insert(source.identity).second) to_open_ = diagnostics_.add_file(source);
  }

  const mote_compilation& request_;
  Diagnostics& diagnostics_;
  Macros& macros_;
  std::vector<File> files_;
  std::set<std::string_view> included_;
  std::optional<std::uint32_t> to_open_;  // once the line of its `#include` has ended
  std::size_t condition_work_ = 0;
};

}  // namespace

std::vector<Token> preprocess(const mote_compilation& request, Diagnostics& diagnostics, Macros& macros) {
  Preprocessor preprocessor(request, diagnostics, macros);
  std::vector<Token> tokens = macros.expand([&] { return preprocessor.next(); });
  macros.finish();
  return tokens;
}

}  // namespace mote::tinyc
