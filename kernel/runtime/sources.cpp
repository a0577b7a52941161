#include "kernel/runtime/sources.hpp"

#include "kernel/base/files.hpp"
#include "kernel/base/text.hpp"
#include "kernel/base/unicode.hpp"

namespace mote {

Sources::Sources(const Setup& setup, const std::string& program, bool is_confined)
    : setup_(setup), root_(folder_of(program)) {
  const std::string scripts = setup.options.data_folder + "/fs";
  is_confined_ = is_confined || lies_within(root_, scripts);
  if (is_confined_) root_ = scripts;
}

mote_source Sources::add(const std::string& path, std::string bytes) {
  total_size_ += bytes.size();
  return files_.emplace_back(File{path, real_path(path).value_or(path), decode_text(std::move(bytes))}).view();
}

bool Sources::may_read(const std::string& identity) const {
  const auto holds_it = [&](const std::string& folder) { return lies_within(identity, folder); };
  return !is_confined_ || holds_it(root_) || std::ranges::any_of(setup_.options.include_path, holds_it);
}

std::vector<std::string> Sources::candidates(const std::string& from, std::string_view name) const {
  const std::string_view relative = name.substr(std::min(name.find_first_not_of('/'), name.size()));
  std::vector<std::string> paths;
  if (relative == name) paths.push_back(resolve_path(folder_of(from), name));
  paths.push_back(resolve_path(root_, relative));
  for (const std::string& folder : setup_.options.include_path) paths.push_back(resolve_path(folder, relative));
  if (relative != name) paths.emplace_back(name);
  return paths;
}

const char* Sources::include(const std::string& from, std::string_view name, mote_source& source) {
  for (const std::string& path : candidates(from, name)) {
    tried_.push_back(path);
    const auto identity = real_path(path);
    if (!identity || !may_read(*identity)) continue;
    try {
      const auto known = std::ranges::find(files_, *identity, &File::identity);
      const auto limit = static_cast<std::size_t>(setup_.manifest.limits.number("source_size"));
      source = known != files_.end() ? known->view() : add(path, read_file(path, limit));
      return total_size_ > limit ? "with it, the program's files are larger than limits.source_size" : nullptr;
    } catch (const FileError& problem) {
      return (problem_ = problem.what()).c_str();
    }
  }
  return is_confined_ ? "there is no such file inside the data folder, which this program may not leave, or in a "
                        "folder given with -I"
                      : "there is no such file beside this one, or in a folder given with -I";
}

}  // namespace mote
