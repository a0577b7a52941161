#include <algorithm>
#include <cctype>
#include <filesystem>

#include "cli/tools/tools.hpp"
#include "kernel/base/error.hpp"

namespace mote::cli {
namespace {

constexpr std::size_t largest_template = 1 << 20;

std::string filled(std::string text, std::initializer_list<std::pair<std::string_view, std::string>> values) {
  for (const auto& [mark, value] : values) {
    for (std::size_t at = 0; (at = text.find(mark, at)) != std::string::npos; at += value.size())
      text.replace(at, mark.size(), value);
  }
  return text;
}

}  // namespace

bool is_pack_name(std::string_view name) {
  const auto is_part = [](unsigned char letter) { return std::isalnum(letter) != 0 || letter == '_' || letter == '-'; };
  return !name.empty() && std::isalpha(static_cast<unsigned char>(name[0])) != 0 &&
         std::ranges::all_of(name, is_part) && std::ranges::count(runtime_sections(), name, &RuntimeSection::name) == 0;
}

int new_pack(const Arguments& arguments, Console& console) {
  namespace fs = std::filesystem;
  const std::string& folder = arguments.words[1];
  const std::string language =
      upper_case(arguments.language) == "C++" || arguments.language == "cpp" ? "cpp" : arguments.language;
  if (language != "cpp" && language != "c")
    fail(Failure::usage, "mote", "--language takes c++ or c, not '", arguments.language, "'");
  const std::string name = (fs::absolute(folder) / "").lexically_normal().parent_path().filename();
  if (!is_pack_name(name)) {
    fail(Failure::usage, folder, "a pack is named after its folder, and '", name,
         "' will not do; start with a letter, go on with letters, digits, '_' and '-', and avoid limits, persist and "
         "log");
  }
  if (file_exists(concat(arguments.options.home, "/packs/", name)))
    fail(Failure::usage, folder, "mote has a pack named '", name, "'; choose another name");
  std::error_code problem;
  if (file_exists(folder) && !(fs::is_directory(folder, problem) && fs::is_empty(folder, problem))) {
    fail(Failure::usage, folder, "this exists already; give a new or an empty folder");
  }

  const std::string root = root_of(arguments.options);
  const std::string templates = root + "/share/mote/template";
  if (list_folder(templates).empty())
    fail(Failure::setup, templates, "the templates are missing; install the Debian package mote-dev");
  try {
    make_folders(folder);
    for (const std::string& file : list_folder(templates)) {
      if (file.starts_with("pack.c") && file != "pack." + language) continue;
      replace_file(
          resolve_path(folder, file),
          filled(read_file(resolve_path(templates, file), largest_template),
                 {{"@NAME@", name}, {"@SOURCE@", "pack." + language}, {"@LANGUAGE@", language == "c" ? "C" : "CXX"}}));
    }
  } catch (const FileError& error) {
    fail(Failure::usage, folder, "cannot write it: ", error.what());
  }
  const std::string package = file_exists(root + "/moteConfig.cmake") ? root : root + "/lib/cmake/mote";
  console.print(concat(
      "Made the pack '", name, "'. To build, test and use it:\n\n  cd ", folder, "\n  cmake -B build -Dmote_DIR=",
      package, "\n  cmake --build build\n  ctest --test-dir build\n  mote run test.tc --pack-path build --for 3s\n"));
  return 0;
}

}  // namespace mote::cli
