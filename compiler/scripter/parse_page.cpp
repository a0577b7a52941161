// Web lines: those of >W and >w, and what follows `wcs`.
#include <array>

#include "compiler/scripter/parser.hpp"

namespace mote::scripter {
namespace {

using Kind = Statement::Kind;

constexpr std::array<std::string_view, 8> controls{"bu(", "ck(", "sl(", "tx(", "nm(", "pd(", "rb(", "smlpd("};

bool is_at_control(const Reader& reader) {
  return std::ranges::any_of(controls, [&](std::string_view start) { return reader.rest().starts_with(start); });
}

/// The whole line is substituted, and so its labels are.
void substitute_labels(compiler::Job& job, Expression& call) {
  for (Expression& argument : call.operands) {
    if (!argument.is(Expression::Kind::text)) continue;
    std::string text;
    for (const char letter : argument.text) text.append(letter == '\\' ? 2 : 1, letter);
    argument = Reader(job, {text, argument.position}, Reader::Origin::label).substituted();
  }
}

/// Its first argument is a word, which need not be a name: `l2`.
Expression take_chart(Reader& reader) {
  Expression call{Expression::Kind::call, reader.position(), "gc"};
  reader.take("gc(");
  call.operands.push_back({Expression::Kind::text, reader.position(), reader.take_name()});
  reader.arguments(call, ')');
  return call;
}

/// Controls, a chart or `so`; or nothing.
Block take_calls(compiler::Job& job, Reader& reader) {
  Block calls;
  for (; is_at_control(reader) || reader.rest().starts_with("gc(") || reader.rest().starts_with("so(");
       reader.skip_blanks()) {
    Expression call = reader.rest().starts_with("gc(") ? take_chart(reader) : reader.operand();
    substitute_labels(job, call);
    calls.push_back({call.text == "so" ? Kind::evaluation : Kind::sending, call.position, "", {std::move(call)}});
  }
  if (!calls.empty()) reader.finish();
  return calls;
}

Statement take_line(compiler::Job& job, Reader& reader, std::optional<WebLine> given) {
  Statement line{Kind::web, reader.position()};
  WebLine kind = reader.rest().find("{m}") != std::string_view::npos ? WebLine::row : WebLine::html;
  if (is_at_control(reader)) kind = WebLine::control;
  if (reader.rest().starts_with("gc(")) kind = WebLine::standing;
  line.word = static_cast<char>(given.value_or(kind));
  try {
    Reader ahead = reader;
    if (ahead.take("%=") && ahead.peek() == '#') {
      line.body.push_back({Kind::evaluation, line.position, "", {ahead.operand()}});
    } else {
      Reader calls = reader;
      line.body = take_calls(job, calls);
    }
  } catch (const Mistake& mistake) {
    job.diagnostics.warning(mistake.position, mistake.message + "; the line is shown as it is");
  }
  if (line.body.empty()) line.body.push_back({Kind::sending, line.position, "", {reader.substituted()}});
  for (Statement& part : line.body) part.word = line.word;
  // These count in both passes.
  if (!given && line.body[0].is(Kind::evaluation)) line.word = static_cast<char>(WebLine::sent);
  return line;
}

}  // namespace

Statement parse_sent_line(compiler::Job& job, Reader& reader) {
  reader.skip_blanks();
  return take_line(job, reader, reader.take("$") ? WebLine::standing : WebLine::sent);
}

Block parse_page(compiler::Job& job, std::span<const Line> lines) {
  std::vector<Statement> open(1);
  for (const Line& line : lines) {
    Reader reader(job, line);
    try {
      if (reader.take("%for ")) {
        if (open.size() == deepest_blocks) reader.give_up("loops nest too deep", true);
        open.push_back({Kind::loop, line.position});
        open.back() = parse_loop_head(reader, line.position);
      } else if (reader.peek(std::string_view("%next").size()) != '%' && reader.take_word("%next")) {
        if (open.size() == 1) throw Mistake{line.position, "this '%next' belongs to no '%for'", true};
        open[open.size() - 2].body.push_back(std::move(open.back()));
        open.pop_back();
      } else if (reader.take("$")) {
        open.back().body.push_back(take_line(job, reader, WebLine::standing));
      } else {
        open.back().body.push_back(
            take_line(job, reader, reader.take("@") ? std::optional(WebLine::top) : std::nullopt));
      }
    } catch (const Mistake& mistake) {
      report(job, mistake);
    }
  }
  if (open.size() > 1) job.diagnostics.error(open.back().position, "this '%for' is never closed; add '%next'");
  Block& page = open[0].body;
  std::stable_partition(page.begin(), page.end(),
                        [](const Statement& line) { return line.word.starts_with(static_cast<char>(WebLine::top)); });
  return std::move(page);
}

}  // namespace mote::scripter
