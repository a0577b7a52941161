#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <sstream>
#include <utility>

#include "kernel/yaml/events.hpp"
#include "mote/abi.h"

namespace mote::yaml {
namespace {

using Kind = Event::Kind;
using Mark = const YAML::Mark&;
using Text = const std::string&;

struct Reporter final : YAML::EventHandler {
  Reporter(void (*report)(void*, const Event&), void* user) : report(report), user(user) {}

  void add(Kind kind, Mark mark = {}, YAML::anchor_t anchor = 0, std::string_view text = {}) const {
    report(user, {kind, mark.line, mark.column, anchor, text});
  }

  /// Other tools give `!secret name` a meaning, and dropping the tag would leave a wrong value.
  void add_tagged(Kind kind, Mark mark, Text tag, YAML::anchor_t anchor, std::string_view text = {}) const {
    if (tag.size() > 1 && tag[0] == '!')
      throw YAML::ParserException(mark, "mote knows no tags; quote a text that starts with '!'");
    add(kind, mark, anchor, text);
  }

  /// At a comma outside brackets the parser does not move on, and would report empty documents for ever.
  void OnDocumentStart(Mark mark) override {
    if (std::exchange(document_start, mark.pos) == mark.pos)
      throw YAML::ParserException(mark, "this character is out of place");
  }
  void OnDocumentEnd() override {}
  void OnNull(Mark mark, YAML::anchor_t anchor) override { add(Kind::null, mark, anchor); }
  void OnAlias(Mark mark, YAML::anchor_t anchor) override { add(Kind::alias, mark, anchor); }
  void OnScalar(Mark mark, Text tag, YAML::anchor_t anchor, Text value) override {
    add_tagged(Kind::text, mark, tag, anchor, value);
  }
  void OnSequenceStart(Mark mark, Text tag, YAML::anchor_t anchor, YAML::EmitterStyle::value /*style*/) override {
    add_tagged(Kind::list, mark, tag, anchor);
  }
  void OnMapStart(Mark mark, Text tag, YAML::anchor_t anchor, YAML::EmitterStyle::value /*style*/) override {
    add_tagged(Kind::map, mark, tag, anchor);
  }
  void OnSequenceEnd() override { add(Kind::end); }
  void OnMapEnd() override { add(Kind::end); }

  void (*report)(void*, const Event&);
  void* user;
  int document_start = -1;
};

/// The parser overlooks an open quote if the text ends in a blank line, and takes all that follows for the value.
std::string with_last_comment(std::string_view text) {
  const std::size_t last = text.find_last_not_of(" \t");
  if (last == std::string_view::npos || text[last] != '\n') return std::string(text);
  return std::string(text.substr(0, last + 1)) + '#';
}

std::string_view reason_of(const YAML::Exception& problem) {
  if (problem.msg == YAML::ErrorMsg::EOF_IN_SCALAR) return "a quote is still open at the end of the file";
  // No file is opened here, and the guard against deep recursion borrows that message.
  if (problem.msg == YAML::ErrorMsg::BAD_FILE) return "it nests too deeply";
  return problem.msg;
}

constexpr Parse parse = [](std::string_view text, void (*report)(void*, const Event&), void* user) {
  std::istringstream input{with_last_comment(text)};
  Reporter reporter(report, user);
  try {
    YAML::Parser parser(input);
    while (parser.HandleNextDocument(reporter)) {
    }
  } catch (const YAML::Exception& problem) {
    reporter.add(Kind::error, problem.mark, 0, reason_of(problem));
  }
};

}  // namespace
}  // namespace mote::yaml

MOTE_EXPORT const void* mote_describe_yaml() { return &mote::yaml::parse; }
