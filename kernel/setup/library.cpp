#include "kernel/setup/library.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <sys/mman.h>
#include <unistd.h>

#include "kernel/base/files.hpp"
#include "kernel/base/text.hpp"

namespace mote {
namespace {

constexpr std::size_t largest_library = 1 << 30;

/// The dynamic loader maps a truncated library without complaint, and the process then dies of SIGBUS.
void check_complete(const std::string& path) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  ElfW(Ehdr) header{};
  if (::read(file.get(), &header, sizeof header) != sizeof header ||
      std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
    throw FileError("it is not a shared library");
  }
  if (header.e_ehsize != sizeof header) throw FileError("it was built for another kind of processor");
  const off_t size = ::lseek(file.get(), 0, SEEK_END);
  for (std::size_t index = 0; index < header.e_phnum; ++index) {
    ElfW(Phdr) segment{};
    if (::pread(file.get(), &segment, sizeof segment, header.e_phoff + index * sizeof segment) != sizeof segment ||
        std::cmp_less(size, segment.p_offset + segment.p_filesz)) {
      throw FileError("the file is cut short");
    }
  }
}

bool is_open(const std::string& path) {
  void* handle = ::dlopen(path.c_str(), RTLD_LAZY | RTLD_NOLOAD);
  return handle != nullptr && ::dlclose(handle) == 0;
}

void* open_library(const std::string& path, int flags = 0) {
  void* handle = ::dlopen(path.c_str(), RTLD_NOW | RTLD_LOCAL | flags);
  if (handle != nullptr) return handle;
  const std::string_view reason = ::dlerror();
  throw FileError(std::string(reason.starts_with(path + ": ") ? reason.substr(path.size() + 2) : reason));
}

template <class Struct>
std::vector<Struct> read_array(const Struct* first, std::uint32_t count) {
  if (count > 0 && (first == nullptr || first->size == 0)) throw FileError("a table of its description has no 'size'");
  std::vector<Struct> items;
  items.reserve(count);
  for (std::size_t index = 0; index < count; ++index) {
    items.push_back(
        read_sized(reinterpret_cast<const Struct*>(reinterpret_cast<const char*>(first) + index * first->size)));
  }
  return items;
}

void check_builtin(mote_builtin& builtin) {
  if (builtin.name == nullptr || builtin.signature == nullptr) throw FileError("a builtin has no name or no signature");
  if (builtin.parameters == nullptr) builtin.parameters = "";
  if (builtin.doc == nullptr) builtin.doc = "";
  if ((builtin.kind == MOTE_FUNCTION || builtin.kind == MOTE_VARIABLE) && builtin.function == nullptr) {
    throw FileError(concat("its builtin '", builtin.name, "' has no function"));
  }
}

}  // namespace

Library::Library(const std::string& path, Opening opening) : handle_(nullptr, ::dlclose) {
  check_complete(path);
  const std::string file = absolute_path(path);
  const bool needs_copy = opening != Opening::shared && is_open(file);
  try {
    if (needs_copy || opening == Opening::copied) open_copy(file);
  } catch (const FileError&) {
    // The system may forbid code in such files, or the library may need others from its own folder.
    if (needs_copy) throw;
  }
  // What is opened in place stays until the process ends, which is quicker than closing it just before.
  if (!handle_) handle_.reset(open_library(file, opening == Opening::copied ? 0 : RTLD_NODELETE));
}

void Library::open_copy(const std::string& path) {
  copy_ = Descriptor(::memfd_create(std::string(name_of(path)).c_str(), MFD_CLOEXEC));
  write_all(copy_, read_file(path, largest_library));
  const auto name = [&] { return concat("/proc/", ::getpid(), "/fd/", copy_.get()); };
  // The loader goes by names, and keeps that of a library which cannot be unloaded.
  while (is_open(name())) copy_ = Descriptor(::fcntl(copy_.get(), F_DUPFD_CLOEXEC, copy_.get() + 1));
  handle_.reset(open_library(name()));
}

const void* Library::describe(const char* symbol) const {
  const auto function = reinterpret_cast<const void* (*)()>(::dlsym(handle_.get(), symbol));
  const void* description = function != nullptr ? function() : nullptr;
  if (description == nullptr) throw FileError(concat("it does not export ", symbol));
  return description;
}

void check_abi_version(std::int64_t version) {
  if (version == MOTE_ABI_VERSION) return;
  throw FileError(
      concat("it was built for ABI version ", version, ", and this mote has ABI version ", MOTE_ABI_VERSION));
}

PackLibrary::PackLibrary(std::optional<Library> opened, const mote_pack* own, const std::string& name)
    : library(std::move(opened)) {
  pack = read_sized(library ? static_cast<const mote_pack*>(library->describe("mote_describe_pack")) : own);
  check_abi_version(pack.abi_version);
  if (pack.name == nullptr || pack.name != name) {
    throw FileError(concat("it describes the pack '", pack.name != nullptr ? pack.name : "", "'"));
  }
  builtins = read_array(pack.builtins, pack.builtin_count);
  settings = read_array(pack.settings, pack.setting_count);
  for (mote_builtin& builtin : builtins) check_builtin(builtin);
  for (const mote_setting& setting : settings) {
    if (setting.key == nullptr) throw FileError("a setting has no key");
  }
}

}  // namespace mote
