// The statements of a section or a subroutine.
#include <array>

#include "compiler/scripter/parser.hpp"

namespace mote::scripter {
namespace {

using Kind = Statement::Kind;

constexpr std::array<std::string_view, 11> assignment_signs{
    "=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="};

Expression number_at(Position position, int value) {
  return {.position = position, .number = static_cast<float>(value)};
}

/// `dp2`, `dp3.1` or `dp3,1`, as a call.
std::optional<Expression> take_precision(Reader& reader) {
  const std::string_view text = trim(reader.rest().substr(0, reader.rest().find(';')));
  const bool has_width = text.size() == 5 && (text[3] == '.' || text[3] == ',') && is_digit(text[4]);
  if (!text.starts_with("dp") || (text.size() != 3 && !has_width) || !is_digit(text[2])) return std::nullopt;
  const Position at = reader.position();
  Expression call{Expression::Kind::call, at, "dp", {number_at(at, text[2] - '0')}};
  if (has_width) call.operands.insert(call.operands.end(), {number_at(at, text[4] - '0'), number_at(at, text[3])});
  reader.take(text);
  return call;
}

/// A keyword can be a variable's name too.
bool take_keyword(Reader& reader, std::string_view word) {
  const std::string_view after = reader.rest().substr(std::min(word.size(), reader.rest().size()));
  const auto follows = [&](std::string_view sign) { return after.starts_with(sign); };
  return std::ranges::none_of(assignment_signs, follows) && reader.take_word(word);
}

Statement take_command(Reader& reader, Statement statement) {
  reader.skip_blanks();
  statement.kind = reader.take_word("print") ? Kind::print : Kind::command;
  statement.values.push_back(reader.substituted());
  return statement;
}

Statement take_assignment_or_call(Reader& reader, Statement statement) {
  if (auto call = take_precision(reader)) return statement.values.push_back(*std::move(call)), statement;
  if (!is_name_part(reader.peek()) || is_digit(reader.peek())) reader.give_up("this is no statement, and is left out");
  const Expression& target = statement.values.emplace_back(reader.operand());
  reader.skip_blanks();
  const auto* sign = std::ranges::find_if(assignment_signs, [&](std::string_view item) { return reader.take(item); });
  if (sign == assignment_signs.end()) {
    if (!target.is(Expression::Kind::call) && !reader.is_finished())
      reader.give_up("expected '=', so the line is left out");
    return statement;
  }
  statement.kind = Kind::assignment;
  statement.word = sign->substr(0, sign->size() - 1);
  reader.skip_blanks();
  if (!reader.take("{")) return statement.values.push_back(reader.expression()), statement;
  Expression list;
  reader.arguments(list, '}');
  for (Expression& value : list.operands) statement.values.push_back(std::move(value));
  return statement;
}

/// One that opens and closes nothing.
Statement take_simple(compiler::Job& job, Reader& reader) {
  Statement statement{.position = reader.position()};
  if (reader.peek(1) == '>' && std::string_view("=-+").find(reader.peek()) != std::string_view::npos) {
    statement.word = reader.peek();
    reader.take(statement.word + '>');
    return take_command(reader, std::move(statement));
  }
  for (const std::string_view word : {"sendmail ", "subscribe ", "unsubscribe "}) {
    if (!reader.rest().starts_with(word) || reader.peek(word.size()) == '=') continue;
    statement.word = static_cast<char>(CommandKind::plain);
    return take_command(reader, std::move(statement));
  }
  if (take_keyword(reader, "wcs")) return parse_sent_line(job, reader);
  if (take_keyword(reader, "print")) {
    reader.skip_blanks();
    statement.kind = Kind::print;
    statement.values.push_back(reader.substituted());
  } else if (take_keyword(reader, "break")) {
    statement.kind = Kind::exit;
  } else if (take_keyword(reader, "return")) {
    statement.kind = Kind::result;
    if (!reader.is_finished()) statement.values.push_back(reader.expression());
  } else if (job.request.base_image != nullptr && reader.take("?")) {
    statement.kind = Kind::query;
    statement.word = reader.rest();
    statement.values.push_back(reader.expression());
  } else if ((reader.peek(1) == '#' || reader.peek(1) == '(') && reader.take("=")) {
    statement.kind = reader.peek() == '(' ? Kind::run : Kind::evaluation;
    statement.values.push_back(reader.operand());
  } else {
    statement = take_assignment_or_call(reader, std::move(statement));
  }
  reader.finish();
  return statement;
}

class CodeParser {
 public:
  CodeParser(compiler::Job& job, std::span<const Line> lines) : job_(job), lines_(lines) {}

  Block parse() && {
    while (!lines_.empty()) {
      Reader reader(job_, lines_[0]);
      lines_ = lines_.subspan(1);
      try {
        while (!reader.is_finished()) take(reader);
      } catch (const Mistake& mistake) {
        report(job_, mistake);
      }
    }
    for (const Open& open : open_) {
      if (open.statement.is(Kind::option)) continue;
      const auto [opener, closer] = words_of(open.statement.kind);
      job_.diagnostics.error(open.statement.position, concat("this '", opener, "' is never closed; add ", closer));
    }
    return std::move(result_);
  }

 private:
  struct Open {
    enum class Stage : std::uint8_t { condition, body, otherwise };

    Statement statement;
    Stage stage = Stage::body;
  };
  using Stage = Open::Stage;

  static std::pair<const char*, const char*> words_of(Kind kind) {
    if (kind == Kind::branch) return {"if", "'}' or 'endif'"};
    return kind == Kind::loop ? std::pair("for", "'next'") : std::pair("switch", "'ends'");
  }

  void add(Statement statement) {
    if (open_.empty()) return result_.push_back(std::move(statement));
    Open& open = open_.back();
    const bool is_before_cases = open.statement.is(Kind::selection) && !statement.is(Kind::option);
    (open.stage == Stage::otherwise || is_before_cases ? open.statement.otherwise : open.statement.body)
        .push_back(std::move(statement));
  }

  /// It is open even if the rest of its line is wrong, so that its closer is no further mistake.
  Statement& begin(Kind kind, Position position, Stage stage = Stage::body) {
    if (open_.size() == deepest_blocks)
      job_.diagnostics.abandon(position, concat("blocks nest more than ", deepest_blocks, " deep"));
    return open_.emplace_back(Open{{.kind = kind, .position = position}, stage}).statement;
  }

  void end() {
    Statement statement = std::move(open_.back().statement);
    open_.pop_back();
    add(std::move(statement));
  }

  [[nodiscard]] bool is_in(Kind kind) const { return !open_.empty() && open_.back().statement.is(kind); }

  void require(Kind kind, Position position, std::string_view word) {
    if (is_in(kind)) return;
    const auto is_opener = [&](const Open& open) { return open.statement.is(kind); };
    if (std::ranges::none_of(open_, is_opener))
      throw Mistake{position, concat("this '", word, "' belongs to no '", words_of(kind).first, "'"), true};
    for (; !is_in(kind); end()) {
      const Statement& open = open_.back().statement;
      const auto [opener, closer] = words_of(open.kind);
      if (!open.is(Kind::option))
        job_.diagnostics.error(open.position, concat("this '", opener, "' is never closed; add ", closer));
    }
  }

  /// Takes a statement, or a word that one may follow.
  void take(Reader& reader) {
    const Position at = reader.position();
    if (!open_.empty() && open_.back().stage == Stage::condition && take_after_condition(reader)) return;
    if (take_keyword(reader, "if")) {
      begin(Kind::branch, at, Stage::condition)
          .values.push_back({.kind = Expression::Kind::comparison, .position = at, .text = "=", .operands = {{}, {}}});
      take_condition(reader, false);
    } else if (reader.take("}")) {
      take_closing_brace(reader, at);
    } else if (reader.take_word("else")) {
      take_else(reader, at);
    } else if (take_keyword(reader, "for")) {
      Statement& loop = begin(Kind::loop, at);
      loop = parse_loop_head(reader, at);
    } else if (take_keyword(reader, "switch")) {
      begin(Kind::selection, at).values.emplace_back();
      open_.back().statement.values[0] = reader.expression();
      skip_rest(reader);
    } else if (take_keyword(reader, "case")) {
      require(Kind::selection, at, "case");
      begin(Kind::option, at);
      reader.skip_blanks();
      open_.back().statement.values.push_back(reader.argument());
    } else if (!take_closer(reader, "endif", Kind::branch) && !take_closer(reader, "next", Kind::loop) &&
               !take_closer(reader, "ends", Kind::selection)) {
      add(take_simple(job_, reader));
      reader.take(reader.rest());
    }
  }

  static void skip_rest(Reader& reader) {
    reader.finish();
    reader.take(reader.rest());
  }

  bool take_closer(Reader& reader, std::string_view word, Kind kind) {
    const Position at = reader.position();
    if (!take_keyword(reader, word)) return false;
    require(kind, at, word);
    end();
    skip_rest(reader);
    return true;
  }

  void take_condition(Reader& reader, bool continues) {
    Expression& condition = open_.back().statement.values[0];
    condition = continues ? reader.continue_condition(condition) : reader.condition();
    if (const Position at = reader.position(); reader.take_word("then")) {
      open_.back().stage = Stage::body;
      throw Mistake{at, "'then' starts a line of its own", true};
    }
    if (reader.peek() != '{') reader.finish();
    if (const std::size_t brace = reader.rest().find_first_of("{;"); brace != std::string_view::npos)
      reader.take(reader.rest().substr(0, brace));
    reader.peek() == '{' ? take_opening_brace(reader, Stage::body) : static_cast<void>(reader.take(reader.rest()));
  }

  bool take_after_condition(Reader& reader) {
    if (Reader ahead = reader; ahead.take_word("and") || ahead.take_word("or"))
      return take_condition(reader, true), true;
    if (reader.peek() == '{') return take_opening_brace(reader, Stage::body), true;
    open_.back().stage = Stage::body;
    if (reader.take_word("then")) return true;
    job_.diagnostics.warning(reader.position(), "'then' or '{' is missing before this");
    return false;
  }

  void take_opening_brace(Reader& reader, Stage stage) {
    reader.take("{");
    open_.back().stage = stage;
    if (reader.is_finished()) return;
    if (reader.rest().ends_with('}')) end();
    reader.give_up("a statement cannot follow '{' on its line; give it, and the '}', lines of their own", true);
  }

  void take_closing_brace(Reader& reader, Position at) {
    require(Kind::branch, at, "}");
    const bool is_alone = reader.is_finished();
    if (const Position word = reader.position(); reader.take_word("else")) return take_else(reader, word);
    if (is_alone && open_.back().stage == Stage::body && !lines_.empty()) {
      Reader next(job_, lines_[0]);
      if (next.take_word("else") && (next.skip_blanks(), next.peek() == '{' || (next.is_finished() && is_brace(1))))
        return;
    }
    end();
    skip_rest(reader);
  }

  [[nodiscard]] bool is_brace(std::size_t ahead) const { return ahead < lines_.size() && lines_[ahead].text[0] == '{'; }

  void take_else(Reader& reader, Position at) {
    require(Kind::branch, at, "else");
    if (std::exchange(open_.back().stage, Stage::otherwise) == Stage::otherwise)
      throw Mistake{at, "this 'if' has an 'else' already", true};
    if (reader.is_finished() && is_brace(0)) {
      Reader next(job_, lines_[0]);
      lines_ = lines_.subspan(1);
      return take_opening_brace(next, Stage::otherwise);
    }
    if (reader.peek() == '{') return take_opening_brace(reader, Stage::otherwise);
    if (!take_keyword(reader, "if")) return;
    open_.back().stage = Stage::body;
    throw Mistake{at, "there is no 'else if'; start the 'if' on the next line, and close both", true};
  }

  compiler::Job& job_;
  std::span<const Line> lines_;
  std::vector<Open> open_;
  Block result_;
};

}  // namespace

Statement parse_loop_head(Reader& reader, Position position) {
  constexpr std::size_t parts = 4;
  Statement loop{Kind::loop, position};
  while (loop.values.size() < parts && !reader.is_finished()) loop.values.push_back(reader.argument());
  if (loop.values.size() == parts - 1) loop.values.push_back(number_at(position, 1));
  if (loop.values.size() < parts || !loop.values[0].is(Expression::Kind::name))
    throw Mistake{position, "write 'for variable from to step'; this loop is left out"};
  reader.finish();
  reader.take(reader.rest());
  return loop;
}

Block parse_code(compiler::Job& job, std::span<const Line> lines) { return CodeParser(job, lines).parse(); }

}  // namespace mote::scripter
