#include "functions.hpp"

#include "conventions.hpp"
#include "mote/cpp/arrays.hpp"
#include "mote/cpp/compilation.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::bitlash {

std::int32_t Functions::link(const std::string& path, const std::string& text, bool is_transient) const {
  Compilation compilation(slot_.host(), "bitlash", path, text);
  if (const std::int32_t function = compilation.link(slot_, is_transient); function >= 0) return function;
  const auto& [line, column, message] = compilation.error;
  if (line == 0) fail(message);
  fail(path == prompt_path ? "column " : concat(path, ":", line, ":"), column, ": ", message);
}

void Functions::declare(std::int32_t index, std::string name, std::string text, std::int32_t function) {
  compiled_[{name, text}] = function;
  declared_.push_back({index, std::move(name), std::move(text)});
}

void Functions::follow_store() {
  stored_.clear();
  const auto global = slot_.global(bound_global);
  if (!global) return;
  const MutableArray flags(global->value);
  for (const Declared& declared : declared_) {
    const Store::Entry* entry = store_.find(declared.name);
    if (declared.index >= 0 && std::cmp_less(declared.index, flags.size()))
      flags.set_cell(declared.index, entry != nullptr && entry->text == declared.text ? 1 : 0);
  }
}

std::optional<std::string> Functions::read_script(const std::string& name) const {
  if (name.find('/') != std::string::npos) return std::nullopt;
  const std::string folder = slot_.host().data_folder(false).value_or(".");
  const auto largest = static_cast<std::size_t>(slot_.host().limit("source_size"));
  auto text = read_file(concat(folder, "/fs/", name), largest);
  return text ? text : read_file(concat(folder, "/", name), largest);
}

void Functions::refuse(const std::string& name) {
  fail("there is no function '", name, "', no script file of that name, and no builtin that takes these arguments");
}

std::int32_t Functions::find(const std::string& name) {
  if (const auto known = stored_.find(name); known != stored_.end()) return known->second;
  const Store::Entry* entry = store_.find(name);
  const auto text = entry != nullptr ? entry->text : read_script(name);
  if (!text) refuse(name);
  auto compiled = compiled_.find({name, *text});
  if (compiled == compiled_.end()) compiled = compiled_.emplace(std::pair(name, *text), link(name, *text, false)).first;
  if (entry != nullptr) stored_[name] = compiled->second;
  return compiled->second;
}

std::int32_t Functions::link_line(const std::string& line) const { return link(std::string(prompt_path), line, true); }

}  // namespace mote::bitlash
