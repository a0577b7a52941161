#include "replacement.hpp"

#include <fcntl.h>

#include <cstdio>

#include "failure.hpp"

namespace mote::fs {
namespace {

/// No two drafts that are open have the same descriptor, so it keeps their names apart.
Location make_draft(const Location& original) {
  Descriptor folder(checked(::fcntl(original.folder.get(), F_DUPFD_CLOEXEC, 0), original.path));
  const std::string name = draft_prefix + std::to_string(::getpid()) + '-' + std::to_string(folder.get());
  return {std::move(folder), name, original.path};
}

}  // namespace

Replacement::Replacement(Host host, const Location& original)
    : host_(host), name_(original.name), draft_(make_draft(original)), file_(host, draft_, Access::write) {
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
