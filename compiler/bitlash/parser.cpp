// Statements.
#include <cctype>

#include "compiler/bitlash/expression_parser.hpp"

namespace mote::bitlash {
namespace {

using Kind = Node::Kind;

class Parser : ExpressionParser {
 public:
  using ExpressionParser::ExpressionParser;

  Node parse() {
    Node all = statements();
    if (!is_at_end()) reject(peek() == '}' ? "this '}' closes nothing" : "expected a statement");
    return all;
  }

 private:
  bool ends_statement() { return peek() == '\0' || peek() == ';' || peek() == '}' || peek_word() == "else"; }

  Node statements() {
    const Position at = position();
    std::vector<Node> list;
    while (peek() != '\0' && peek() != '}') list.push_back(statement());
    return make(Kind::block, at, "", std::move(list));
  }

  /// After its `{`. The end of the text closes it too.
  Node block() {
    Node list = statements();
    take("}");
    return list;
  }

  Node statement() {
    const Position at = position();
    const compiler::Nesting nesting(depth_, deepest, job_.diagnostics, at, "brackets and blocks");
    const std::string word = peek_word();
    if (word == "else") reject("this 'else' belongs to no 'if'");
    if (word == "if" || word == "while") return conditional(at, take_word() == "if");
    Node node;
    if (take("{")) {
      node = block();
    } else if (word == "switch") {
      node = selection(at);
    } else if (word == "function") {
      node = definition(at);
    } else {
      node = simple(at, word);
      if (!ends_statement()) reject("expected ';'");
    }
    take(";");
    return node;
  }

  Node conditional(Position at, bool is_branch) {
    std::vector<Node> parts = list_of(expression());
    parts.push_back(!is_branch && take(":") ? statements() : statement());
    if (is_branch && peek_word() == "else") {
      take_word();
      parts.push_back(statement());
    }
    return make(is_branch ? Kind::branch : Kind::loop, at, "", std::move(parts));
  }

  Node selection(Position at) {
    take_word();
    Node selector = expression();
    expect("{");
    return make(Kind::selection, at, "", list_of(std::move(selector), block()));
  }

  Node function_name() {
    const Position at = position();
    Node name{Kind::string, at, 0, take_word()};
    if (name.text.empty()) reject("expected the name of a function");
    const std::string reason = reserved_reason(name.text);
    if (!reason.empty()) job_.diagnostics.reject(at, reason + ", and cannot name a function");
    return name;
  }

  Node definition(Position at) {
    if (is_in_function_) reject("a function cannot be defined inside a function");
    take_word();
    const Node name = function_name();
    if (name.text.size() > longest_name)
      job_.diagnostics.reject(name.position, concat("a name has at most ", longest_name, " characters"));
    expect("{");
    const std::size_t start = at_;
    is_in_function_ = true;
    Node body = statements();
    is_in_function_ = false;
    Node text{Kind::string, at, 0, std::string(text_.substr(start, at_ - start))};
    take("}");
    return make(Kind::definition, at, name.text, list_of(std::move(body), std::move(text)));
  }

  Node command(Position at, const std::string& name, std::vector<Node> operands = {}) {
    return make(Kind::command, at, "bitlash." + name, std::move(operands));
  }

  Node simple(Position at, const std::string& word) {
    if (peek() == '"') string();
    if (ends_statement() || position().offset != at.offset) return {Kind::block, at};
    if (std::ranges::count(command_names, word) == 0) return expression();
    take_word();
    if (word == "print") return print(at);
    if (word == "return")
      return make(Kind::result, at, "", list_of(ends_statement() ? Node{Kind::number, at} : expression()));
    if (word == "rm") return take("*") ? command(at, "remove_all") : command(at, "remove", list_of(function_name()));
    if (word == "stop" && take("*")) return command(at, "stop_all");
    if (word == "stop") return ends_statement() ? command(at, "stop_self") : command(at, "stop", list_of(expression()));
    if (word != "run") return command(at, word);
    Node name = function_name();
    return command(at, "run", list_of(std::move(name), take(",") ? expression() : Node{Kind::number, at}));
  }

  Node item() {
    const Position at = position();
    Node node = make(Kind::item, at, "", list_of(expression()));
    if (!take(":")) return node;
    const auto modifier = static_cast<unsigned char>(peek());
    const std::string word = peek_word();
    if (word.size() == 1 ? std::string_view("xbys").find(word) == std::string_view::npos : std::ispunct(modifier) == 0)
      reject("after ':' comes x, b, y, s or a punctuation mark");
    node.number = std::tolower(modifier);
    ++at_;
    return node;
  }

  Node print(Position at) {
    std::vector<Node> parts;
    const bool has_pin = take("#");
    if (has_pin) {
      parts.push_back(expression());
      expect(":");
    }
    bool ends_line = true;
    while (!ends_statement()) {
      if (peek() != ',') parts.push_back(peek() == '"' ? string() : item());
      if (!take(",")) continue;
      ends_line = !ends_statement();
      if (ends_line) parts.push_back({Kind::string, at, 0, " "});
    }
    if (ends_line) parts.push_back({Kind::string, at, 0, "\n"});
    Node node = make(Kind::print, at, "", std::move(parts));
    node.number = has_pin ? 1 : 0;
    return node;
  }

  bool is_in_function_ = false;
};

}  // namespace

std::vector<Node> parse(compiler::Job& job, bool is_body) {
  const std::string_view text(job.request.source.text, job.request.source.length);
  std::vector<Node> lines;
  std::uint32_t number = 1;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1, ++number) {
    end = is_body ? text.size() : std::min(text.find('\n', start), text.size());
    try {
      Node line = Parser(job, text.substr(start, end - start), {0, number, static_cast<std::uint32_t>(start)}).parse();
      if (!line.operands.empty()) lines.push_back(std::move(line));
    } catch (const compiler::Rejected&) {
      // The next line is read all the same.
    }
  }
  return lines;
}

}  // namespace mote::bitlash
