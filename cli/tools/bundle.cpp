#include "cli/tools/bundle.hpp"

#include <link.h>
#include <spawn.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstring>
#include <filesystem>
#include <set>

#include "kernel/base/error.hpp"
#include "kernel/base/files.hpp"

namespace mote::cli {
namespace {

constexpr std::size_t largest_file = 1 << 30;
/// It marks a folder as assembled, and lists its files.
constexpr const char* inventory_name = ".assembled";

std::string read_part(const std::string& path) {
  try {
    return read_file(path, largest_file);
  } catch (const FileError& problem) {
    fail(Failure::setup, path, "cannot read it: ", problem.what());
  }
}

/// The loader reads only the segments, and a linker puts all else after them.
void cut_after_segments(std::string& binary) {
  ElfW(Ehdr) header{};
  if (binary.size() < sizeof header || !binary.starts_with(ELFMAG)) return;
  std::memcpy(&header, binary.data(), sizeof header);
  std::size_t end = header.e_phoff + header.e_phnum * sizeof(ElfW(Phdr));
  if (header.e_ehsize != sizeof header || end > binary.size()) return;
  for (std::size_t index = 0; index < header.e_phnum; ++index) {
    ElfW(Phdr) segment{};
    std::memcpy(&segment, &binary[header.e_phoff + index * sizeof segment], sizeof segment);
    end = std::max<std::size_t>(end, segment.p_offset + segment.p_filesz);
  }
  header.e_shoff = header.e_shnum = header.e_shstrndx = 0;
  std::memcpy(binary.data(), &header, sizeof header);
  binary.resize(std::min(end, binary.size()));
}

std::set<std::string> read_inventory(const std::string& folder) {
  const auto text = read_file_if_present(resolve_path(folder, inventory_name), largest_file);
  std::error_code problem;
  if (!text && file_exists(folder) &&
      !(std::filesystem::is_directory(folder, problem) && std::filesystem::is_empty(folder, problem))) {
    fail(Failure::usage, folder, "this exists, and mote did not assemble it; give a new or an empty folder");
  }
  const std::string listed = text.value_or("");
  const std::vector<std::string_view> lines = split(trim(listed), '\n');
  return {lines.begin(), lines.end()};
}

void write_inventory(const std::string& folder, const std::set<std::string>& paths) {
  replace_file(resolve_path(folder, inventory_name), join({paths.begin(), paths.end()}, "\n") + '\n', Bundle::plain);
}

void remove_stale(const std::string& folder, std::string path) {
  if (!lies_within(resolve_path(folder, path), folder)) return;
  ::unlink(resolve_path(folder, path).c_str());
  while ((path = folder_of(path)) != "." && ::rmdir(resolve_path(folder, path).c_str()) == 0) {
  }
}

}  // namespace

void Bundle::add(const std::string& path, std::string content, mode_t mode) {
  files_[path] = {std::move(content), mode};
}
void Bundle::copy(const std::string& path, const std::string& from, mode_t mode) { add(path, read_part(from), mode); }

void Bundle::copy_binary(const std::string& path, const std::string& from) {
  copy(path, from, executable);
  cut_after_segments(files_[path].content);
}

std::size_t Bundle::size_under(std::string_view prefix) const {
  std::size_t size = 0;
  for (const auto& [path, file] : files_) size += path.starts_with(prefix) ? file.content.size() : 0;
  return size;
}

void Bundle::write(const std::string& folder) const {
  try {
    std::set<std::string> inventory = read_inventory(folder);
    for (const auto& [path, file] : files_) {
      if (inventory.insert(path).second && file_exists(resolve_path(folder, path))) {
        fail(Failure::usage, resolve_path(folder, path),
             "mote did not make this file, and would have to replace it; move it away");
      }
    }
    // Whenever this is cut off, the inventory has all that was made.
    make_folders(folder);
    write_inventory(folder, inventory);
    for (const auto& [path, file] : files_) {
      make_folders(folder_of(resolve_path(folder, path)));
      replace_file(resolve_path(folder, path), file.content, file.mode);
    }
    for (const std::string& path : std::set(inventory)) {
      if (has(path)) continue;
      remove_stale(folder, path);
      inventory.erase(path);
    }
    write_inventory(folder, inventory);
  } catch (const FileError& problem) {
    fail(Failure::usage, folder, "cannot write it: ", problem.what());
  }
}

void Bundle::write_tarball(const std::string& folder, const std::string& top, const std::string& tarball) const {
  std::vector<std::string> words{"tar",
                                 "--create",
                                 "--auto-compress",
                                 "--force-local",
                                 "--file=" + absolute_path(tarball),
                                 "--format=ustar",
                                 "--mtime=@0",
                                 "--owner=0",
                                 "--group=0",
                                 "--numeric-owner",
                                 "--mode=go-w",
                                 concat("--transform=s,^,", top, "/,"),
                                 "--directory=" + folder,
                                 "--",
                                 inventory_name};
  for (const auto& [path, file] : files_) words.push_back(path);
  std::vector<char*> pointers(words.size() + 1);
  std::ranges::transform(words, pointers.begin(), [](std::string& word) { return word.data(); });
  pid_t child = 0;
  int status = 0;
  if (::posix_spawnp(&child, "tar", nullptr, nullptr, pointers.data(), environ) != 0 ||
      ::waitpid(child, &status, 0) != child || status != 0) {
    fail(Failure::usage, tarball, "GNU tar could not write it");
  }
}

}  // namespace mote::cli
