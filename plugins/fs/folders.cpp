// Files and folders by name.
#include <fcntl.h>
#include <sys/statvfs.h>

#include <cstdio>

#include "builtins.hpp"
#include "failure.hpp"
#include "handles.hpp"

namespace mote::fs {
namespace {

std::int32_t exists(Call call, std::string_view path) {
  return attempt(call, 0,
                 [&] { return is_unmade_root(call.host(), path) || locate(call.host(), path).status().st_mode != 0; });
}

std::int32_t size_of(Call call, std::string_view path) {
  return attempt(call, -1, [&] {
    const struct stat status = locate(call.host(), path).status();
    return S_ISREG(status.st_mode) ? std::min<std::int64_t>(status.st_size, INT32_MAX) : -1;
  });
}

std::int32_t delete_file(Call call, std::string_view path) {
  return attempt(call, -1, [&] {
    const Location file = locate(call.host(), path);
    return S_ISREG(file.status().st_mode) ? checked(::unlinkat(file.folder.get(), file.name.c_str(), 0), path) : -1;
  });
}

std::int32_t rename(Call call, std::string_view old_path, std::string_view new_path) {
  return attempt(call, -1, [&] {
    const Location from = locate(call.host(), old_path);
    const Location to = locate(call.host(), new_path);
    const bool is_file = S_ISREG(from.status().st_mode);
    if (::renameat2(from.folder.get(), from.name.c_str(), to.folder.get(), to.name.c_str(), RENAME_NOREPLACE) == 0) {
      return 0;
    }
    if (!is_file || (errno != EINVAL && errno != ENOSYS)) throw Failure(new_path, errno);
    // Not every file system knows that flag, but making a link never replaces a file either.
    checked(::linkat(from.folder.get(), from.name.c_str(), to.folder.get(), to.name.c_str(), 0), new_path);
    return checked(::unlinkat(from.folder.get(), from.name.c_str(), 0), old_path);
  });
}

std::int32_t make_folder(Call call, std::string_view path) {
  return attempt(call, 0, [&] {
    const Location folder = locate(call.host(), path, Purpose::create);
    if (::mkdirat(folder.folder.get(), folder.name.c_str(), 0777) != 0 && errno != EEXIST) throw Failure(path, errno);
    return S_ISDIR(folder.status().st_mode);
  });
}

std::int32_t remove_folder(Call call, std::string_view path) {
  return attempt(call, 0, [&] {
    const Location folder = locate(call.host(), path);
    return checked(::unlinkat(folder.folder.get(), folder.name.c_str(), AT_REMOVEDIR), path) == 0;
  });
}

std::vector<std::string> list_files(const Location& location) {
  const Descriptor folder = location.open_folder();
  std::vector<std::string> names = location.list();
  std::erase_if(names, [&](const std::string& name) {
    struct stat status {};
    return ::fstatat(folder.get(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0 || !S_ISREG(status.st_mode);
  });
  return names;
}

std::int32_t open_folder(Call call, Handles& handles, std::string_view path) {
  return attempt(call, -1, [&] {
    const std::int32_t handle = handles.find_free(path);
    const bool is_empty = is_unmade_root(call.host(), path);
    handles.assign(handle, is_empty ? Listing{} : Listing{list_files(locate(call.host(), path))});
    return handle;
  });
}

std::int32_t read_folder(Call call, Handles& handles, std::int32_t handle, TextBuffer name) {
  return attempt(call, 0, [&] {
    Listing& listing = handles.listing(handle);
    if (listing.next == listing.names.size()) return false;
    name.assign(listing.names[listing.next++]);
    return true;
  });
}

/// A symbolic link is removed like a file, and what it points to stays.
void erase_contents(const Location& folder, int depth) {
  constexpr int deepest_folder = 256;  // Each level takes a descriptor and a stack frame.
  if (depth == deepest_folder) throw Failure(folder.path, ELOOP, "the folders are nested too deeply to erase");
  Location entry{folder.open_folder(), "", folder.path};
  for (std::string& name : folder.list()) {
    entry.name = std::move(name);
    if (::unlinkat(entry.folder.get(), entry.name.c_str(), 0) == 0 || errno == ENOENT) continue;
    if (errno != EISDIR) throw Failure(entry.name, errno);
    erase_contents(entry, depth + 1);
    checked(::unlinkat(entry.folder.get(), entry.name.c_str(), AT_REMOVEDIR), entry.name);
  }
}

std::int32_t format(Call call) {
  return attempt(call, -1, [&] {
    if (!is_unmade_root(call.host(), "/")) erase_contents(locate(call.host(), "/"), 0);
    return 0;
  });
}

std::int32_t space(Call call, std::int32_t which) {
  enum : std::int32_t { total, available };
  if (which != total && which != available) return -1;
  // While the root is not made, the nearest folder above it tells which disk it will be on.
  std::string path = call.host().data_folder(false).value_or("") + "/fs/";
  struct statvfs disk {};
  while (::statvfs(path.c_str(), &disk) != 0) {
    if (errno != ENOENT || path.size() == 1) return -1;
    path.erase(path.rfind('/', path.size() - 2) + 1);
  }
  const std::uint64_t blocks = which == total ? disk.f_blocks : disk.f_bavail;
  return static_cast<std::int32_t>(std::min<std::uint64_t>(blocks * disk.f_frsize / 1024, INT32_MAX));
}

constexpr auto builtins = std::array{
    function<exists>("fileExists", "path", "1 if there is such a file or folder."),
    function<size_of>("fileSize", "path", "The size of a file in bytes, or -1 if there is none."),
    function<delete_file>("fileDelete", "path", "Delete a file. Returns 0, or -1 on error."),
    function<rename>("fileRename", "from, to",
                     "Rename or move a file or folder. Returns 0, or -1 if from is missing or to exists."),
    function<make_folder>("fileMkdir", "path",
                          "Make a folder in an existing one. Returns 1 if it then exists, else 0."),
    function<remove_folder>("fileRmdir", "path", "Remove an empty folder. Returns 1, or 0 on error."),
    function<open_folder>("fileOpenDir", "path", "Open a folder for fileReadDir. Returns a handle, or -1."),
    function<read_folder>("fileReadDir", "handle, name",
                          "Copy the name of the folder's next file; folders are skipped. Returns 1, or 0 at the end."),
    function<format>("fileFormat", "", "Erase all files and folders that programs can reach. Returns 0, or -1."),
    function<space>("fsInfo", "which", "The size (0) or free space (1) of the disk that holds the files, in kB."),
};

}  // namespace

BuiltinTable folder_builtins() { return builtins; }

}  // namespace mote::fs
