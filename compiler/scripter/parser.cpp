// Divides a script into its sections and subroutines.
#include "compiler/scripter/parser.hpp"

#include <algorithm>
#include <array>
#include <set>

namespace mote::scripter {
namespace {

enum class Content : std::uint8_t { unknown, declarations, code, page, text, descriptor };

Content content_of(std::string_view name) {
  const auto is_among = [&](std::string_view names) { return std::ranges::count(split(names, ' '), name) > 0; };
  if (name.starts_with('#') || name == linked_part ||
      is_among(">B >BS >F >S >R >E >T >U >b >C >G >ah >on1 >on2 >on3 >t1 >t2 >ti1 >ti2 >ti3 >ti4"))
    return Content::code;
  if (is_among(">W >w >w1 >w2 >w3 >w4 >w5 >w6")) return Content::page;
  if (is_among(">J >m >H")) return Content::text;
  if (name == ">M") return Content::descriptor;
  return name == ">D" ? Content::declarations : Content::unknown;
}

std::vector<Line> lines_of(const mote_source& source) {
  const std::string_view text(source.text, source.length);
  std::vector<Line> lines;
  std::uint32_t number = 1;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1, ++number) {
    end = std::min(text.find('\n', start), text.size());
    const std::string_view line = trim(text.substr(start, end - start));
    if (!line.empty() && line[0] != ';')
      lines.push_back({line, {0, number, static_cast<std::uint32_t>(line.data() - text.data())}});
  }
  return lines;
}

bool is_heading(const Line& line) { return line.text[0] == '>' || line.text[0] == '#'; }

class Parser {
 public:
  explicit Parser(compiler::Job& job) : job_(job), lines_(lines_of(job.request.source)) {}

  Script parse(bool is_linked) && {
    if (!is_linked) check_start();
    std::span<const Line> rest = lines_;
    if (is_linked) {
      if (!rest.empty() && rest[0].text[0] == '>') rest = rest.subspan(1);
      script_.parts.push_back({.name = linked_part, .position = {0, 1, 0}, .body = parse_code(job_, take_body(rest))});
    }
    while (!rest.empty()) {
      const Line heading = rest[0];
      rest = rest.subspan(1);
      const std::span<const Line> body = take_body(rest);
      try {
        if (!is_linked || heading.text[0] == '#') add_part(heading, body);
      } catch (const Mistake& mistake) {
        report(job_, mistake);
      }
    }
    return std::move(script_);
  }

 private:
  static std::span<const Line> take_body(std::span<const Line>& rest) {
    const std::span<const Line> body(rest.begin(), std::ranges::find_if(rest, is_heading));
    rest = rest.subspan(body.size());
    return body;
  }

  void check_start() {
    const auto has = [&](std::string_view name) {
      return std::ranges::any_of(lines_, [&](const Line& line) { return line.text.starts_with(name); });
    };
    if (!lines_.empty() && lines_[0].text.starts_with(">D")) return;
    script_.is_descriptor = has(">M") && !has(">D");
    if (!script_.is_descriptor) {
      job_.diagnostics.abandon(lines_.empty() ? Position{0, 1, 0} : lines_[0].position,
                               "a script starts with the line '>D', which its variables follow");
    }
    script_.string_size = Script::longest_string;
    lines_.erase(lines_.begin(), std::ranges::find_if(lines_, is_heading));
  }

  /// A size or a count may follow its letter directly.
  static std::string take_heading(Reader& reader) {
    std::string name(1, reader.peek());
    reader.take(name);
    const bool is_counted = name == ">" && (reader.peek() == 'D' || reader.peek() == 'M');
    while (is_name_part(reader.peek()) && !(is_counted && is_digit(reader.peek()))) {
      name += reader.peek();
      reader.take(name.substr(name.size() - 1));
    }
    return name;
  }

  void add_part(const Line& heading, std::span<const Line> body) {
    Reader reader(job_, heading);
    Part part{take_heading(reader), heading.position};
    if (part.name == "#") {
      if (!body.empty()) job_.diagnostics.warning(body[0].position, "this is in no section, and never runs");
      return;
    }
    const Content content = content_of(part.name);
    if (content == Content::unknown) reader.give_up(concat("there is no section '", part.name, "', so it never runs"));
    if (!names_.insert(part.name).second)
      reader.give_up(concat("there is a '", part.name, "' above, so this one never runs"));
    reader.skip_blanks();
    if (content == Content::declarations) return declare(reader, body);
    if (part.name[0] == '#' && reader.take("(")) part.parameters = take_parameters(reader);
    if (content == Content::code) part.body = parse_code(job_, body);
    if (content == Content::page) {
      part.text = reader.substituted();
      part.body = parse_page(job_, body);
    }
    if (content == Content::text) part.text = join(body, part.name == ">J" ? "" : "\n");
    if (content == Content::descriptor && !body.empty()) part.text = describe(heading, body);
    script_.parts.push_back(std::move(part));
  }

  static std::vector<Expression> take_parameters(Reader& reader) {
    Expression list;
    reader.arguments(list, ')');
    for (const Expression& parameter : list.operands) {
      if (!parameter.is(Expression::Kind::name)) throw Mistake{parameter.position, "a parameter is a variable's name"};
    }
    return std::move(list.operands);
  }

  void declare(Reader& reader, std::span<const Line> body) {
    constexpr float least_size = 9;
    if (is_digit(reader.peek())) {
      const float size = reader.operand().number;
      const bool fits = size >= least_size && size <= Script::longest_string;
      script_.string_size = fits ? static_cast<std::uint32_t>(size) : Script::longest_string;
    }
    script_.declarations = parse_declarations(job_, body);
  }

  void append(Expression& text, std::string before, const Line& line, bool is_descriptor) {
    text.operands.push_back({Expression::Kind::text, line.position, std::move(before)});
    for (Expression& piece : Reader(job_, line).substituted(is_descriptor).operands)
      text.operands.push_back(std::move(piece));
  }

  Expression join(std::span<const Line> lines, const char* separator) {
    Expression text{Expression::Kind::line};
    for (const Line& line : lines) append(text, text.operands.empty() ? "" : separator, line, false);
    return text;
  }

  /// Each line keeps its number, for the messages of the descriptor's reader.
  Expression describe(const Line& heading, std::span<const Line> body) {
    Expression text{Expression::Kind::line};
    std::uint32_t number = heading.position.line;
    append(text, std::string(number - 1, '\n'), heading, true);
    for (const Line& line : body) {
      append(text, std::string(line.position.line - number, '\n'), line, true);
      number = line.position.line;
    }
    return text;
  }

  compiler::Job& job_;
  std::vector<Line> lines_;
  Script script_;
  std::set<std::string> names_;
};

}  // namespace

Script parse_script(compiler::Job& job, bool is_linked) { return Parser(job).parse(is_linked); }

void report(compiler::Job& job, const Mistake& mistake) {
  mistake.is_error ? job.diagnostics.error(mistake.position, mistake.message)
                   : job.diagnostics.warning(mistake.position, mistake.message);
}

}  // namespace mote::scripter
