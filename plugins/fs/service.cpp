#include "service.hpp"

#include <fcntl.h>

#include <algorithm>

#include "failure.hpp"
#include "handles.hpp"

namespace mote::fs {
namespace {

/// False once `visit` has had enough.
bool walk(const Location& folder, const std::function<bool(const std::string&, std::uint64_t)>& visit) {
  const Descriptor opened = folder.open_folder();
  for (const std::string& name : folder.list()) {
    struct stat status {};
    if (name.starts_with(draft_prefix) || ::fstatat(opened.get(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0)
      continue;
    const std::string path = folder.path + name;
    if (S_ISREG(status.st_mode) && !visit(path, status.st_size)) return false;
    if (!S_ISDIR(status.st_mode) || std::cmp_greater_equal(std::ranges::count(path, '/'), deepest_path) ||
        ::faccessat(opened.get(), name.c_str(), R_OK | X_OK, AT_EACCESS) != 0)
      continue;
    Descriptor parent(checked(::fcntl(opened.get(), F_DUPFD_CLOEXEC, 0), path));
    if (!walk({std::move(parent), name, path + '/'}, visit)) return false;
  }
  return true;
}

}  // namespace

Service::Service(Host host)
    : host_(host),
      table_{sizeof table_, this,        [](void* self) { return static_cast<Service*>(self)->problem_.c_str(); },
             open,          begin_draft, end_draft,
             remove,        list,        write,
             read} {
  host.offer_service(MOTE_FILES_SERVICE, MOTE_FILES_VERSION, &table_);
}

template <class Action>
int Service::attempt(void* self, const Action& action) {
  auto& service = *static_cast<Service*>(self);
  try {
    return action(service);
  } catch (const Failure& failure) {
    service.problem_ = failure.what();
    errno = failure.code;
    return -1;
  }
}

int Service::open(void* self, const char* path) {
  return attempt(self, [&](Service& service) { return locate(service.host_, path).open_file(O_RDONLY).release(); });
}

int Service::begin_draft(void* self, const char* path) {
  return attempt(self, [&](Service& service) {
    auto draft =
        std::make_unique<Replacement>(service.host_, service.sweeper, locate(service.host_, path, Purpose::create));
    const int descriptor = checked(::fcntl(draft->file().descriptor(), F_DUPFD_CLOEXEC, 0), path);
    service.drafts_[descriptor] = std::move(draft);
    return descriptor;
  });
}

bool Service::end_draft(void* self, int draft, bool keeps) {
  return 0 == attempt(self, [&](Service& service) {
           const auto ended = service.drafts_.extract(draft);
           if (!ended) throw Failure("the new file", EBADF, "the pack fs has been loaded again meanwhile");
           if (keeps) ended.mapped()->commit();
           return 0;
         });
}

bool Service::remove(void* self, const char* path) {
  return 0 == attempt(self, [&](Service& service) {
           const Location file = locate(service.host_, path);
           if (!S_ISREG(file.status().st_mode)) throw Failure(path, EISDIR);
           return checked(::unlinkat(file.folder.get(), file.name.c_str(), 0), path);
         });
}

bool Service::list(void* self, bool (*visit)(void* user, const char* path, std::uint64_t size), void* user) {
  return 0 == attempt(self, [&](Service& service) {
           const auto pass = [&](const std::string& path, std::uint64_t size) {
             return visit(user, path.c_str(), size);
           };
           if (!is_unmade_root(service.host_, "/")) walk(locate(service.host_, "/"), pass);
           return 0;
         });
}

bool Service::write(void* self, mote_slot* slot, std::int32_t handle, const std::uint8_t* bytes, std::size_t count) {
  return 0 == attempt(self, [&](Service& service) {
           service.file_of(slot, handle).write({reinterpret_cast<const char*>(bytes), count});
           return 0;
         });
}

bool Service::read(void* self, mote_slot* slot, std::int32_t handle, std::uint8_t* bytes, std::size_t* count) {
  return 0 == attempt(self, [&](Service& service) {
           *count = service.file_of(slot, handle).read(*count).copy(reinterpret_cast<char*>(bytes), *count);
           return 0;
         });
}

File& Service::file_of(const mote_slot* slot, std::int32_t handle) {
  if (!programs.contains(slot)) throw Failure("the handle", EBADF, "the program has opened no file");
  return programs[slot]->file(handle);
}

}  // namespace mote::fs
