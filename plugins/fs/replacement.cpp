#include "replacement.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <cstdio>

#include "failure.hpp"

namespace mote::fs {
namespace {

Descriptor folder_of(const Location& file) {
  return Descriptor(checked(::fcntl(file.folder.get(), F_DUPFD_CLOEXEC, 0), file.path));
}

/// No two drafts that are open have the same descriptor, so it keeps their names apart.
Location make_draft(Sweeper& sweeper, const Location& original) {
  sweeper.sweep_beside(original);
  Descriptor folder = folder_of(original);
  const std::string name = draft_prefix + std::to_string(::getpid()) + '-' + std::to_string(folder.get());
  return {std::move(folder), name, original.path};
}

}  // namespace

void Sweeper::sweep_beside(const Location& file) {
  struct stat status {};
  checked(::fstat(file.folder.get(), &status), file.path);
  if (!swept_.emplace(status.st_dev, status.st_ino).second) return;
  try {
    for (const std::string& name : Location{folder_of(file), ".", file.path}.list()) {
      if (!name.starts_with(draft_prefix)) continue;
      const Descriptor draft = Location{folder_of(file), name, file.path}.open_file(O_RDONLY);
      // Whoever still writes it has a lock on it.
      if (::flock(draft.get(), LOCK_EX | LOCK_NB) == 0) ::unlinkat(file.folder.get(), name.c_str(), 0);
    }
  } catch (const Failure&) {  // NOLINT(bugprone-empty-catch): what cannot be tidied must not keep a file from its place
  }
}

Replacement::Replacement(Host host, Sweeper& sweeper, const Location& original)
    : host_(host), name_(original.name), draft_(make_draft(sweeper, original)), file_(host, draft_, Access::write) {
  struct stat status {};
  if (::fstatat(original.folder.get(), name_.c_str(), &status, AT_SYMLINK_NOFOLLOW) == 0 && S_ISREG(status.st_mode))
    ::fchmod(file_.descriptor(), status.st_mode);
}

Replacement::~Replacement() { ::unlinkat(draft_.folder.get(), draft_.name.c_str(), 0); }

void Replacement::commit() {
  // Otherwise a power cut could leave the new name on a file without data. A simulation need not wait for the disk.
  if (!host_.is_virtual_time()) file_.synchronize();
  file_.close();
  checked(::renameat(draft_.folder.get(), draft_.name.c_str(), draft_.folder.get(), name_.c_str()), draft_.path);
}

}  // namespace mote::fs
