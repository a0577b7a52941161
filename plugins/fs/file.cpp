#include "file.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <algorithm>

#include "failure.hpp"

namespace mote::fs {
namespace {

constexpr std::size_t buffer_size = 16384;

int open_flags(Access access) {
  if (access == Access::read) return O_RDONLY;
  return O_WRONLY | O_CREAT | (access == Access::append ? O_APPEND : O_TRUNC);
}

/// Programs hold sizes and positions in an int.
std::int64_t largest_size(Host host) {
  const std::int64_t limit = host.limit("file_size");
  return limit < 0 ? INT32_MAX : std::min<std::int64_t>(limit, INT32_MAX);
}

}  // namespace

File::File(Host host, const Location& location, Access access)
    : descriptor_(location.open_file(open_flags(access))),
      path_(location.path),
      access_(access),
      largest_size_(largest_size(host)) {
  if (access == Access::append) position_ = status().st_size;
  // The shared lock keeps nobody out. It only makes this writer known to `has_other_writer`.
  if (access != Access::read) ::flock(descriptor_.get(), LOCK_SH | LOCK_NB);
}

struct stat File::status() const {
  struct stat status {};
  checked(::fstat(descriptor_.get(), &status), path_);
  return status;
}

void File::seek(std::int64_t position) {
  position_ = position;
  unread_ = {};
}

std::string_view File::peek() {
  if (unread_.empty()) {
    if (access_ != Access::read) throw Failure(path_, EACCES, "the file is not open for reading");
    buffer_.resize(buffer_size);
    const std::size_t count = checked(::pread(descriptor_.get(), buffer_.data(), buffer_.size(), position_), path_);
    unread_ = {buffer_.data(), count};
  }
  return unread_;
}

void File::consume(std::size_t count) {
  unread_.remove_prefix(count);
  position_ += static_cast<std::int64_t>(count);
}

std::string File::read(std::size_t count) {
  std::string bytes;
  while (bytes.size() < count && !peek().empty()) {
    const std::string_view part = unread_.substr(0, count - bytes.size());
    bytes += part;
    consume(part.size());
  }
  return bytes;
}

bool File::read_until(std::string_view delimiters, std::size_t longest, std::string& text) {
  text.clear();
  if (peek().empty()) return false;
  for (bool found = false; !found && !peek().empty();) {
    const std::size_t end = delimiters.size() == 1 ? unread_.find(delimiters[0]) : unread_.find_first_of(delimiters);
    found = end != std::string_view::npos;
    text += unread_.substr(0, std::min(end, longest - text.size()));
    consume(found ? end + 1 : unread_.size());
  }
  return true;
}

void File::write(std::string_view bytes) {
  if (access_ == Access::read) throw Failure(path_, EACCES, "the file is not open for writing");
  if (access_ == Access::append) position_ = status().st_size;
  if (position_ + std::ssize(bytes) > largest_size_) {
    throw Failure(path_, EFBIG, "the file would be larger than limits.file_size allows");
  }
  while (!bytes.empty()) {
    const ssize_t count = checked(::pwrite(descriptor_.get(), bytes.data(), bytes.size(), position_), path_);
    bytes.remove_prefix(count);
    position_ += count;
  }
}

void File::append_whole(std::string_view bytes) {
  const std::int64_t size = status().st_size;
  try {
    write(bytes);
  } catch (const Failure&) {
    if (position_ > size && ::ftruncate(descriptor_.get(), size) == 0) position_ = size;
    throw;
  }
}

void File::synchronize() const { checked(::fdatasync(descriptor_.get()), path_); }

// A file system without permissions, such as FAT, refuses this, and then there are none to keep.
bool File::has_other_writer() const {
  return ::flock(descriptor_.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK;
}

void File::close() { checked(::close(descriptor_.release()), path_); }

}  // namespace mote::fs
