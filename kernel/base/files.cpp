#include "kernel/base/files.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <memory>

#include "kernel/base/text.hpp"

namespace mote {
namespace {

template <class Result>
Result checked(Result result) {
  if (result < 0) throw FileError(std::strerror(errno));
  return result;
}

std::string read_all(const Descriptor& file, std::size_t limit) {
  struct stat status {};
  checked(::fstat(file.get(), &status));
  if (S_ISDIR(status.st_mode)) throw FileError("it is a folder");
  if (!S_ISREG(status.st_mode)) throw FileError("it is not a regular file");
  if (std::cmp_greater(status.st_size, limit)) {
    throw FileError(concat("it has ", status.st_size, " bytes, and the limit is ", limit));
  }
  std::string content(static_cast<std::size_t>(status.st_size), '\0');
  for (std::size_t done = 0; done < content.size();) {
    const ssize_t count = checked(TEMP_FAILURE_RETRY(::read(file.get(), &content[done], content.size() - done)));
    if (count == 0) content.resize(done);
    done += count;
  }
  return content;
}

int open_for_reading(const std::string& path) { return ::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK); }

}  // namespace

void check_call(long result) { checked(result); }

bool lock_file(Descriptor& lock, const std::string& path) {
  lock = Descriptor(::open(path.c_str(), O_RDWR | O_CREAT | O_CLOEXEC, 0666));
  const int result = ::flock(lock.get(), LOCK_EX | LOCK_NB);
  if (result < 0 && errno == EWOULDBLOCK) return false;
  check_call(result);
  return true;
}

void write_all(const Descriptor& file, std::string_view content) {
  while (!content.empty()) {
    content.remove_prefix(checked(TEMP_FAILURE_RETRY(::write(file.get(), content.data(), content.size()))));
  }
}

Descriptor::Descriptor(int number) : number_(checked(number)) {}

Descriptor& Descriptor::operator=(Descriptor&& other) noexcept {
  std::swap(number_, other.number_);
  return *this;
}

Descriptor::~Descriptor() {
  if (number_ >= 0) ::close(number_);
}

std::string read_file(const std::string& path, std::size_t limit) {
  return read_all(Descriptor(open_for_reading(path)), limit);
}

std::optional<std::string> read_file_if_present(const std::string& path, std::size_t limit) {
  const int number = open_for_reading(path);
  if (number < 0 && (errno == ENOENT || errno == ENOTDIR)) return std::nullopt;
  return read_all(Descriptor(number), limit);
}

void replace_file(const std::string& path, std::string_view content, std::optional<unsigned> mode) {
  if (struct stat status{}; ::stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode)) {
    // A rename would put a file in the place of /dev/null or a pipe.
    return write_all(Descriptor(::open(path.c_str(), O_WRONLY | O_CLOEXEC)), content);
  }
  const std::string draft = path + ".new";
  try {
    const Descriptor file(::open(draft.c_str(), O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOFOLLOW, 0666));
    if (mode) checked(::fchmod(file.get(), *mode));
    write_all(file, content);
    checked(::fsync(file.get()));
    checked(::rename(draft.c_str(), path.c_str()));
  } catch (const FileError&) {
    ::unlink(draft.c_str());
    throw;
  }
  // Some file systems cannot sync a folder. The file is whole either way.
  ::fsync(Descriptor(::open(folder_of(path).c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC)).get());
}

void make_folders(const std::string& path) {
  if (::mkdir(path.c_str(), 0777) == 0 || errno == EEXIST) return;
  if (errno != ENOENT || folder_of(path) == path) checked(-1);
  make_folders(folder_of(path));
  if (::mkdir(path.c_str(), 0777) != 0 && errno != EEXIST) checked(-1);
}

bool file_exists(const std::string& path) { return ::access(path.c_str(), F_OK) == 0; }

bool is_newer(const std::string& path, const std::string& other) {
  struct stat first {};
  struct stat second {};
  return ::stat(path.c_str(), &first) == 0 && ::stat(other.c_str(), &second) == 0 &&
         std::pair(first.st_mtim.tv_sec, first.st_mtim.tv_nsec) >
             std::pair(second.st_mtim.tv_sec, second.st_mtim.tv_nsec);
}

bool lies_within(const std::string& path, const std::string& folder) {
  const auto real_folder = real_path(folder);
  const auto real = real_folder ? real_path(path) : std::nullopt;
  return real && concat(*real, '/').starts_with(resolve_path(*real_folder, ""));
}

std::vector<std::string> list_folder(const std::string& path) {
  std::vector<std::string> names;
  const std::unique_ptr<DIR, int (*)(DIR*)> folder(::opendir(path.c_str()), ::closedir);
  while (const dirent* entry = folder ? ::readdir(folder.get()) : nullptr) {
    if (entry->d_name[0] != '.') names.emplace_back(entry->d_name);
  }
  std::sort(names.begin(), names.end());
  return names;
}

std::string folder_of(std::string_view path) {
  const std::size_t slash = path.rfind('/');
  if (slash == std::string_view::npos) return ".";
  return std::string(path.substr(0, std::max<std::size_t>(slash, 1)));
}

std::string_view name_of(std::string_view path) { return path.substr(path.rfind('/') + 1); }

std::string_view suffix_of(std::string_view path) {
  const std::string_view name = name_of(path);
  return name.substr(std::min(name.rfind('.'), name.size()));
}

std::string_view stem_of(std::string_view path) { return name_of(path).substr(0, name_of(path).rfind('.')); }

std::string resolve_path(std::string_view folder, std::string_view path) {
  if (path.starts_with('/') || folder == ".") return std::string(path);
  return concat(folder, folder.ends_with('/') ? "" : "/", path);
}

std::string absolute_path(const std::string& path) {
  return path.starts_with('/') ? path : resolve_path(real_path(".").value_or("."), path);
}

std::optional<std::string> real_path(const std::string& path) {
  const std::unique_ptr<char, void (*)(void*)> real(::realpath(path.c_str(), nullptr), std::free);
  return real ? std::optional<std::string>(real.get()) : std::nullopt;
}

}  // namespace mote
