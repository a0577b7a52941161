// The manifest's languages, and the way from a program's file to a verified image.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "kernel/bytecode/image.hpp"
#include "kernel/runtime/console.hpp"
#include "kernel/setup/setup.hpp"

namespace mote {

struct CompileJob {
  std::string path;
  std::optional<std::string> text{};  // instead of the file's
  std::string base_image{};           // see mote_compilation
  /// Gets the compiler's diagnostics, which otherwise go to the console.
  std::function<void(const mote_diagnostic&)> report{};
  /// Gets the paths of the included files, and of those that would have been included had they existed.
  std::vector<std::string>* includes = nullptr;
  /// Whether includes must stay among the programs' files, wherever the path leads.
  bool is_confined = false;
  void (*list)(void* user, const char* listing) = nullptr;
  void* list_user = nullptr;
  std::string language{};  // if not that of the path's suffix
};

struct Program {
  std::string file;  // the image, encoded
  SharedImage image;
};

class Compilers {
 public:
  /// Throws an Error if the manifest names a language that is not installed.
  Compilers(const Setup& setup, Console& console);

  /// Takes source or bytecode. Gives nothing if the compiler has reported errors, and throws an Error for all else.
  std::optional<Program> build(const CompileJob& job);

  /// Its file is NAME.SUFFIX.so, so none has to be opened to find the one for a program.
  struct Language {
    std::string name;
    std::string suffix;
    std::string path;
    bool is_enabled = false;
    std::optional<Library> library{};
    mote_language description{};
  };

  [[nodiscard]] const std::vector<Language>& languages() const { return languages_; }

 private:
  const mote_language& language_for(const CompileJob& job);
  std::optional<std::string> compile(const CompileJob& job, std::string text);
  void check_demands(const Image& image) const;

  const Setup& setup_;
  Console& console_;
  std::vector<Language> languages_;
};

/// "file:line:column: error: message", with the source line and a caret.
std::string render(const mote_diagnostic& diagnostic);

}  // namespace mote
