#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <sstream>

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

  void OnDocumentStart(Mark /*mark*/) override {}
  void OnDocumentEnd() override {}
  void OnNull(Mark mark, YAML::anchor_t anchor) override { add(Kind::null, mark, anchor); }
  void OnAlias(Mark mark, YAML::anchor_t anchor) override { add(Kind::alias, mark, anchor); }
  void OnScalar(Mark mark, Text /*tag*/, YAML::anchor_t anchor, Text value) override {
    add(Kind::text, mark, anchor, value);
  }
  void OnSequenceStart(Mark mark, Text /*tag*/, YAML::anchor_t anchor, YAML::EmitterStyle::value /*style*/) override {
    add(Kind::list, mark, anchor);
  }
  void OnMapStart(Mark mark, Text /*tag*/, YAML::anchor_t anchor, YAML::EmitterStyle::value /*style*/) override {
    add(Kind::map, mark, anchor);
  }
  void OnSequenceEnd() override { add(Kind::end); }
  void OnMapEnd() override { add(Kind::end); }

  void (*report)(void*, const Event&);
  void* user;
};

constexpr Parse parse = [](std::string_view text, void (*report)(void*, const Event&), void* user) {
  std::istringstream input{std::string(text)};
  Reporter reporter(report, user);
  try {
    YAML::Parser parser(input);
    while (parser.HandleNextDocument(reporter)) {
    }
  } catch (const YAML::Exception& problem) {
    reporter.add(Kind::error, problem.mark, 0, problem.msg);
  }
};

}  // namespace
}  // namespace mote::yaml

MOTE_EXPORT const void* mote_describe_yaml() { return &mote::yaml::parse; }
