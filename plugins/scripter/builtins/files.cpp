// Reading and writing the files that `fileOpen` has opened. A call on any other handle does nothing.
#include "mote/services/files.h"
#include "builtins/builtins.hpp"

namespace mote::scripter {
namespace {

constexpr std::size_t most_open_files = 4;

bool may_open(const Running& script) { return script.open_files.size() < most_open_files; }

std::int32_t opened(Running& script, std::int32_t handle) {
  if (handle >= 0) script.open_files.push_back(handle);
  return handle;
}

bool closes(Running& script, std::int32_t handle) { return std::erase(script.open_files, handle) > 0; }

class File {
 public:
  File(const Running& script, std::int32_t handle) : slot_(script.slot.handle()), handle_(handle) {
    if (std::ranges::count(script.open_files, handle) > 0)
      files_ = script.slot.host().find_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION);
  }

  [[nodiscard]] bool is_open() const { return files_ != nullptr; }

  /// Gives the count, or 0 with a warning.
  [[nodiscard]] std::int32_t write(Call call, std::string_view bytes) const {
    if (!is_open()) return 0;
    if (files_->write(files_->self, slot_, handle_, reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()))
      return static_cast<std::int32_t>(bytes.size());
    call.warn(concat("cannot write ", files_->problem(files_->self)));
    return 0;
  }

  /// Up to one of those, which is taken too, or `longest` bytes. Nothing at the end of the file.
  [[nodiscard]] std::optional<std::string> read_field(std::string_view separators, std::size_t longest) const {
    std::string field;
    while (is_open()) {
      std::uint8_t byte = 0;
      std::size_t count = 1;
      if (!files_->read(files_->self, slot_, handle_, &byte, &count) || count == 0) break;
      if (separators.find(static_cast<char>(byte)) != std::string_view::npos) return field;
      if (field.size() < longest) field += static_cast<char>(byte);
    }
    return field.empty() ? std::nullopt : std::optional(field);
  }

 private:
  const mote_files* files_ = nullptr;
  mote_slot* slot_;
  std::int32_t handle_;
};

std::int32_t write_text(Call call, const Running& script, std::string_view text, std::int32_t handle) {
  return File(script, handle).write(call, text);
}

std::int32_t read_text(const Running& script, TextBuffer target, std::int32_t handle) {
  const File file(script, handle);
  return file.is_open() ? target.assign(file.read_field("\t\n\r", target.size()).value_or("")) : 0;
}

std::int32_t write_array(Call call, const Running& script, Floats array, std::int32_t handle,
                         std::optional<std::int32_t> stays_open) {
  std::string line;
  for (std::size_t index = 0; index < array.size(); ++index)
    line += short_text(array.element(index).as.f, script.format.decimals) + '\t';
  if (!line.empty() && stays_open.value_or(0) == 0) line.back() = '\n';
  return File(script, handle).write(call, line) > 0 ? static_cast<std::int32_t>(array.size()) : 0;
}

std::int32_t read_array(const Running& script, MutableFloats array, std::int32_t handle) {
  const File file(script, handle);
  std::int32_t count = 0;
  for (std::size_t index = 0; file.is_open() && index < array.size(); ++index) {
    std::optional<std::string> field = "";
    while (field && trimmed(*field).empty()) field = file.read_field("\t,\n", longest_number);
    array.set_element(index, make_value(leading_number(field.value_or(""))));
    if (field) ++count;
  }
  return count;
}

void download_url(std::string_view path, TextBuffer target) {
  target.assign(concat(path.starts_with('/') ? "/ufs" : "/ufs/", path));
}

constexpr auto builtins = std::array{
    function<may_open>("scripter.may_open", "", "1 while fewer than four files are open."),
    function<opened>("scripter.opened", "handle", "Note what fileOpen has given, and give that."),
    function<closes>("scripter.closes", "handle", "1 if it is open, and is now to be closed."),
    function<write_text>("scripter.write", "text, handle", "Gives the bytes written."),
    function<download_url>("scripter.download_url", "path, buffer", "Where the web server has that file."),
    function<read_text>("script.fr", "variable, handle", "Read up to a tab or a line end. Gives the length."),
    function<write_array>("script.fwa", "array, handle, stays_open", "Write the elements as a line with tabs."),
    function<read_array>("script.fra", "array, handle", "Fill an array, with 0 once the file has ended."),
};

}  // namespace

BuiltinTable file_builtins() { return builtins; }

}  // namespace mote::scripter
