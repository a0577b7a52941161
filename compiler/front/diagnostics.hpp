// The source files of one compilation, and the messages about them.
#pragma once

#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <tuple>
#include <vector>

#include "kernel/base/text.hpp"
#include "kernel/bytecode/image.hpp"
#include "mote/language.h"

namespace mote::compiler {

struct Position {
  std::uint32_t file = 0;
  std::uint32_t line = 0;  // 0 for the whole file
  std::uint32_t offset = 0;

  [[nodiscard]] SourceLine source() const { return {file, line}; }
};

/// Gives up on a statement or a declaration whose error has been reported. The compiler goes on with the next.
struct Rejected {};
/// Ends the compilation, likewise.
struct Abandoned {};

class Diagnostics {
 public:
  static constexpr std::size_t most_errors = 50;
  static constexpr std::size_t most_warnings = 100;

  std::uint32_t add_file(const mote_source& source);
  [[nodiscard]] const std::vector<mote_source>& files() const { return files_; }
  /// "file:line".
  [[nodiscard]] std::string place(Position position) const;
  [[nodiscard]] Position start_of(SourceLine source) const;

  /// A position takes one error and one warning, for code may be translated more than once.
  void error(Position position, std::string message);
  void warning(Position position, std::string message);
  [[noreturn]] void reject(Position position, std::string message);
  [[noreturn]] void abandon(Position position, std::string message);
  [[nodiscard]] bool has_errors() const { return errors_ > 0; }

  /// Reports all messages, in the order of the source.
  void deliver(const mote_compilation& compilation) const;

 private:
  struct Message {
    Position position;
    mote_severity severity;
    std::string text;
  };

  /// All the errors in a macro's expansion have one position, and would never reach `most_errors`.
  static constexpr std::size_t most_reported_errors = 1000;

  bool add(Message&& message);

  std::vector<mote_source> files_;
  std::map<std::tuple<std::uint32_t, std::uint32_t, std::uint32_t, mote_severity>, Message> messages_;
  std::size_t errors_ = 0;
  std::size_t reported_errors_ = 0;
  std::size_t warnings_ = 0;
};

/// Counts one level of recursion for as long as it lives, so that no source can exhaust the compiler's stack.
class Nesting {
 public:
  Nesting(std::size_t& depth, std::size_t limit, Diagnostics& diagnostics, Position position, const char* what);
  Nesting(const Nesting&) = delete;
  Nesting& operator=(const Nesting&) = delete;
  ~Nesting() { --depth_; }

 private:
  std::size_t& depth_;
};

}  // namespace mote::compiler
