// What a scenario can expect of programs without any pack: their output, log, replies, variables and faults.
#pragma once

#include <map>

#include "kernel/runtime/runtime.hpp"
#include "mote/cpp/transcript.hpp"

namespace mote::cli {

/// A program that a scenario runs.
struct Subject {
  SlotChoice choice;
  SharedImage image;
};

/// The console of a scenario's runtimes. It outlives them, so that an expectation can span a restart.
class Observations final : public Console {
 public:
  /// All goes on to `shown`, unless that is null.
  explicit Observations(Console* shown);

  void print(std::string_view bytes) override;
  bool flush() override { return shown_ == nullptr || shown_->flush(); }
  void message(std::string_view text) override;

  /// Null unless the word is one of these.
  [[nodiscard]] const mote_step_kind* find(const std::string& word) const;
  [[nodiscard]] std::vector<std::string> words() const;
  /// The last lines of output and log.
  [[nodiscard]] std::string tail() const;

  std::vector<Subject> subjects;
  Runtime* runtime = nullptr;
  scenario::Transcript faults;
  /// To the latest command.
  std::optional<std::string> reply;
  std::size_t reply_count = 0;

 private:
  void remember(std::string_view bytes);

  Console* shown_;
  scenario::Transcript output_;
  scenario::Transcript log_;
  std::string tail_;
  std::map<std::string, scenario::StepKind> kinds_;
};

// Each of these throws a scenario::Mistake.
std::unique_ptr<scenario::Step> expect_variables(const Observations& observations, const mote_node& value);
std::unique_ptr<scenario::Step> expect_reply(const Observations& observations, const mote_node& value);

}  // namespace mote::cli
