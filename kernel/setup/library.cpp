#include "kernel/setup/library.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <link.h>
#include <unistd.h>

#include "kernel/base/files.hpp"
#include "kernel/base/text.hpp"

namespace mote {
namespace {

/// The dynamic loader maps a truncated library without complaint, and the process then dies of SIGBUS.
void check_complete(const std::string& path) {
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  ElfW(Ehdr) header{};
  if (::read(file.get(), &header, sizeof header) != sizeof header ||
      std::memcmp(header.e_ident, ELFMAG, SELFMAG) != 0) {
    throw FileError("it is not a shared library");
  }
  const bool has_our_word_size = header.e_ehsize == sizeof header;
  if (has_our_word_size &&
      std::cmp_less(::lseek(file.get(), 0, SEEK_END), header.e_shoff + header.e_shnum * header.e_shentsize)) {
    throw FileError("the file is cut short");
  }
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

Library::Library(const std::string& path) : handle_(nullptr, ::dlclose) {
  check_complete(path);
  handle_.reset(::dlopen(absolute_path(path).c_str(), RTLD_NOW | RTLD_LOCAL));
  if (!handle_) throw FileError(::dlerror());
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

PackLibrary::PackLibrary(const std::string& path, const std::string& name) : library(path) {
  pack = read_sized(static_cast<const mote_pack*>(library.describe("mote_describe_pack")));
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
