#include "functions.hpp"

#include "conventions.hpp"
#include "mote/cpp/arrays.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/services/compilers.h"

namespace mote::bitlash {

std::int32_t compile(Host host, mote_slot* slot, const std::string& path, const std::string& text, bool is_transient,
                     std::string* image) {
  struct Outcome {
    std::string error;
    std::string* image;
  } outcome{"", image};
  mote_compile_request request{};
  request.size = sizeof request;
  request.path = path.c_str();
  request.text = text.data();
  request.length = text.size();
  request.user = &outcome;
  request.report = [](void* user, const mote_diagnostic* found) noexcept {
    std::string& error = static_cast<Outcome*>(user)->error;
    if (found->severity != MOTE_ERROR || !error.empty()) return;
    const std::string place = found->file == prompt_path ? concat("column ", found->column)
                                                         : concat(found->file, ":", found->line, ":", found->column);
    error = found->line > 0 ? concat(place, ": ", found->message) : found->message;
  };
  request.emit = [](void* user, const std::uint8_t* bytes, std::size_t size) noexcept {
    if (std::string* target = static_cast<Outcome*>(user)->image) target->assign(bytes, bytes + size);
  };
  request.is_transient = is_transient;
  request.language = "bitlash";
  const auto& compilers = *host.find_service<mote_compilers>(MOTE_COMPILERS_SERVICE, MOTE_COMPILERS_VERSION);
  const std::int32_t function = slot != nullptr ? compilers.link(host.table(), slot, &request)
                                : compilers.compile(host.table(), &request) ? 0
                                                                            : -1;
  if (function < 0) fail(outcome.error);
  return function;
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
  if (compiled == compiled_.end())
    compiled =
        compiled_.emplace(std::pair(name, *text), compile(slot_.host(), slot_.handle(), name, *text, false)).first;
  if (entry != nullptr) stored_[name] = compiled->second;
  return compiled->second;
}

std::int32_t Functions::link_line(const std::string& line) const {
  return compile(slot_.host(), slot_.handle(), std::string(prompt_path), line, true);
}

}  // namespace mote::bitlash
