#include "store.hpp"

#include <fcntl.h>
#include <sys/stat.h>

#include <algorithm>

#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::bitlash {
namespace {

constexpr char free_byte = '\xFF';
constexpr std::size_t largest_file = 16 << 20;
constexpr const char* file_name = "/bitlash.store";

}  // namespace

std::optional<std::string> read_file(const std::string& path, std::size_t largest) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK | O_NOFOLLOW));
  if (!file.is_open() && errno == ENOENT) return std::nullopt;
  struct stat status {};
  if (!file.is_open() || ::fstat(file.get(), &status) != 0) fail("cannot read ", path, ": ", error_text(errno));
  if (!S_ISREG(status.st_mode)) return std::nullopt;
  if (std::cmp_greater(status.st_size, largest)) fail(path, " has more than ", largest, " bytes");
  std::string bytes(status.st_size, '\0');
  if (::read(file.get(), bytes.data(), bytes.size()) != status.st_size) fail("cannot read all of ", path);
  return bytes;
}

Store::Store(Host host, std::function<void()> changed) : host_(host) {
  refresh();
  changed_ = std::move(changed);
}

void Store::refresh() {
  if (bytes_ != saved_) return;
  const std::string path = host_.data_folder(false).value_or(".") + file_name;
  const auto bytes = read_file(path, largest_file);
  if (bytes && bytes->size() != size) {
    fail(path, " is no store of ", size,
         " bytes, so it is damaged or from a newer version; upgrade mote, or move the file away to start afresh");
  }
  if (bytes && *bytes != saved_) set(saved_ = *bytes);
}

const Store::Entry* Store::find(std::string_view name) const {
  const auto entry = std::ranges::find(entries_, name, &Entry::name);
  return entry != entries_.end() ? &*entry : nullptr;
}

std::string Store::without(std::string_view name) const {
  std::string bytes = bytes_;
  if (const Entry* entry = find(name))
    std::fill_n(&bytes[entry->address], entry->name.size() + entry->text.size() + 2, free_byte);
  return bytes;
}

void Store::define(std::string_view name, std::string_view text) {
  std::string bytes = without(name);
  const std::string record = std::string(name) + '\0' + std::string(text) + '\0';
  const std::size_t address = bytes.find(std::string(record.size(), free_byte));
  if (address == std::string::npos)
    fail("the store has no gap of ", record.size(), " bytes for '", name, "'; see 'peep', and make room with 'rm'");
  set(bytes.replace(address, record.size(), record));
}

void Store::remove(std::string_view name) { set(without(name)); }
void Store::clear() { set(std::string(size, free_byte)); }
void Store::write(std::size_t address, char byte) { set(std::string(bytes_).replace(address, 1, 1, byte)); }

void Store::set(std::string bytes) {
  bytes_ = std::move(bytes);
  entries_.clear();
  // What `ew` has put between the functions is passed over.
  for (std::size_t at = 0; (at = bytes_.find_first_not_of(free_byte, at)) != std::string::npos;) {
    const std::size_t end = std::min(bytes_.find(free_byte, at), size);
    const std::size_t middle = bytes_.find('\0', at);
    const std::size_t last = middle < end ? bytes_.find('\0', middle + 1) : end;
    const bool is_entry = last < end && bytes_[at] >= 'a' && bytes_[at] <= 'z';
    if (is_entry)
      entries_.push_back({at, bytes_.substr(at, middle - at), bytes_.substr(middle + 1, last - middle - 1)});
    at = is_entry ? last + 1 : at + 1;
  }
  if (bytes_ != saved_ && !std::exchange(is_due_, true)) timer_.start(host_.now(), {}, MOTE_KEEP_ALIVE);
  if (changed_) changed_();
}

void Store::save() {
  if (!std::exchange(is_due_, false) || bytes_ == saved_) return;
  const std::string path = host_.data_folder(true).value_or("") + file_name;
  const int error =
      path == file_name ? ENOENT : host_.table()->replace_file(host_.table(), path.c_str(), bytes_.data(), size);
  if (error == 0) saved_ = bytes_;
  if (!std::exchange(has_failed_, error != 0) && error != 0)
    host_.log(MOTE_LOG_ERROR, concat("cannot save ", path, ": ", error_text(error), "; it keeps its earlier bytes"));
}

}  // namespace mote::bitlash
