// All that the runtime and the compilers know of a pack without opening its library.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "kernel/setup/library.hpp"
#include "mote/language.h"

namespace mote {

struct IndexedBuiltin {
  mote_declaration declaration;
  const char* doc;
};

/// pack.yaml, and the library's description. The latter comes from the file pack.index if that was made from this very
/// pack.yaml, and else from the library itself.
class PackIndex {
 public:
  /// How far the file pack.index is believed.
  enum class Trust : std::uint8_t { always, if_newer, never };

  /// Throws an Error if pack.yaml is not valid. If only the library is not, `problem` says so.
  PackIndex(std::string pack_folder, Trust trust, const std::string& home);
  /// Of a pack that is part of the process. Throws an Error.
  explicit PackIndex(const mote_pack& own);

  /// What pack.index should hold, unless there is a problem.
  [[nodiscard]] const std::string& file() const { return *file_; }
  /// For a build that has no command to show the documentation. Throws an Error.
  [[nodiscard]] std::string file_without_docs() const;
  /// Writes pack.index. Throws an Error.
  void save() const;
  /// Opens the library. Throws an Error that says what is wrong and what to do.
  [[nodiscard]] PackLibrary open(Opening opening = Opening::copied) const;
  [[nodiscard]] std::string library_path() const;

  std::string folder;
  std::string name;
  std::string summary;
  std::string version;
  std::string library;
  std::int64_t abi = 0;
  std::vector<std::string> required;
  std::vector<std::string> debian;
  std::vector<std::string> flags;
  std::vector<std::string> services;

  std::string problem;  // a whole message
  std::uint32_t pack_flags = 0;
  std::vector<IndexedBuiltin> builtins;
  std::vector<mote_setting> settings;

 private:
  /// By its library.
  void describe(const std::string& declaration);
  void read_declaration(const std::string& text, const std::string& home);
  [[nodiscard]] std::string encode(const std::string& declaration, const PackLibrary& opened) const;
  /// False if the index belongs to another pack.yaml.
  bool decode(std::string file, const std::string& declaration);

  const mote_pack* own_ = nullptr;
  std::shared_ptr<const std::string> file_;  // the index, which the texts of builtins and settings point into
};

}  // namespace mote
