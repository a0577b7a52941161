#include "handles.hpp"

#include "failure.hpp"

namespace mote::fs {

Handles::Handles(const Slot& slot, Service& service)
    : service_(service), slot_(slot.handle()), limit_(slot.host().limit("open_files")) {
  service.programs[slot_] = this;
}

std::int32_t Handles::find_free(std::string_view path) {
  std::int32_t handle = 0;
  while (handle < std::ssize(entries_) && !std::holds_alternative<std::monostate>(entries_[handle])) ++handle;
  if (handle == limit_) throw Failure(path, EMFILE, "too many open files; close one or raise limits.open_files");
  if (handle == std::ssize(entries_)) entries_.emplace_back();
  return handle;
}

void Handles::close(std::int32_t handle) {
  Entry* entry = find(handle);
  if (entry == nullptr || std::holds_alternative<std::monostate>(*entry)) reject(handle);
  Entry closing = std::move(*entry);
  entry->emplace<std::monostate>();
  if (auto* open = std::get_if<OpenFile>(&closing)) open->file.close();
}

void Handles::reject(std::int32_t handle) {
  throw Failure("handle " + std::to_string(handle), EBADF, "not an open file");
}

}  // namespace mote::fs
