// An open regular file. Reading is buffered. Writing is not, so that its errors reach the call that caused them and a
// crash loses nothing. All functions throw a Failure.
#pragma once

#include "confinement.hpp"

namespace mote::fs {

/// In the order of the numbers that programs use.
enum class Access { read, write, append };

class File {
 public:
  File(Host host, const Location& location, Access access);

  [[nodiscard]] struct stat status() const;
  [[nodiscard]] std::int64_t position() const { return position_; }
  /// Also forgets what was buffered, so that changes to the file show.
  void seek(std::int64_t position);

  /// The next bytes, which `consume` then moves past. Empty at the end. Valid until the next `peek`.
  std::string_view peek();
  void consume(std::size_t count);

  /// Fewer than `count` only at the end.
  std::string read(std::size_t count);
  /// Moves past the next of the `delimiters`, and keeps up to `longest` of the bytes before it. False at the end.
  bool read_until(std::string_view delimiters, std::size_t longest, std::string& text);

  void write(std::string_view bytes);
  /// For a file that is open for appending: if not all of the bytes fit, none stay.
  void append_whole(std::string_view bytes);
  /// Waits until the disk has what was written.
  void synchronize() const;
  [[nodiscard]] int descriptor() const { return descriptor_.get(); }
  /// Whether another File has this file open for writing, in any slot or process.
  [[nodiscard]] bool has_other_writer() const;
  /// Some file systems report a failed write only now.
  void close();

 private:
  Descriptor descriptor_;
  std::string path_;
  Access access_;
  std::int64_t largest_size_;
  std::int64_t position_ = 0;
  std::vector<char> buffer_;
  std::string_view unread_;  // the part of the buffer from `position_` on
};

}  // namespace mote::fs
