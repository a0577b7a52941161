// Files and paths, with errors as the user should read them.
#pragma once

#include <cerrno>
#include <optional>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace mote {

/// Says why, without the path: "No such file or directory".
struct FileError : std::runtime_error {
  using std::runtime_error::runtime_error;

  int code = errno != 0 ? errno : EIO;  // means something only after a system call
};

/// Throws FileError if the result is that of a system call which failed.
void check_call(long result);

class Descriptor {
 public:
  Descriptor() = default;
  /// Takes the result of a system call, and throws FileError if that failed.
  explicit Descriptor(int number);
  Descriptor(Descriptor&& other) noexcept : number_(std::exchange(other.number_, -1)) {}
  Descriptor& operator=(Descriptor&& other) noexcept;
  ~Descriptor();

  [[nodiscard]] int get() const { return number_; }

 private:
  int number_ = -1;
};

/// Reads a regular file of at most `limit` bytes. Anything else could block or never end, and is refused.
std::string read_file(const std::string& path, std::size_t limit);
std::optional<std::string> read_file_if_present(const std::string& path, std::size_t limit);

/// After a crash or a power cut at any moment, the file has its old content or the new.
void replace_file(const std::string& path, std::string_view content, std::optional<unsigned> mode = std::nullopt);

/// Makes the file if need be, and holds its lock for as long as `lock` is open. False if another holds it.
bool lock_file(Descriptor& lock, const std::string& path);
void write_all(const Descriptor& file, std::string_view content);

void make_folders(const std::string& path);
bool file_exists(const std::string& path);
/// False unless both exist.
bool is_newer(const std::string& path, const std::string& other);
/// Sorted, without hidden ones. None if the folder cannot be read.
std::vector<std::string> list_folder(const std::string& path);

/// "." if the path has no folder.
std::string folder_of(std::string_view path);
std::string_view name_of(std::string_view path);
/// With its dot; or empty.
std::string_view suffix_of(std::string_view path);
/// The name without its suffix.
std::string_view stem_of(std::string_view path);
/// `path` as seen from `folder`.
std::string resolve_path(std::string_view folder, std::string_view path);
std::string absolute_path(const std::string& path);
/// Absolute and free of symbolic links, if the file exists.
std::optional<std::string> real_path(const std::string& path);
/// Whether both exist and the path really is, or lies below, the folder.
bool lies_within(const std::string& path, const std::string& folder);

}  // namespace mote
