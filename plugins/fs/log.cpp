// Log files that keep to a size.
#include <fcntl.h>

#include <cstdio>

#include "builtins.hpp"
#include "failure.hpp"
#include "file.hpp"

namespace mote::fs {
namespace {

/// A new file that takes the place of another in one step, or else is removed.
class Replacement {
 public:
  Replacement(Host host, const Location& original)
      : host_(host), original_(original), draft_(make_draft(original)), file_(host, draft_, Access::write) {}
  Replacement(const Replacement&) = delete;
  Replacement& operator=(const Replacement&) = delete;
  ~Replacement() { ::unlinkat(draft_.folder.get(), draft_.name.c_str(), 0); }

  File& file() { return file_; }

  void commit() {
    // Otherwise a power cut could leave the new name on a file without data. A simulation need not wait for the disk.
    if (!host_.is_virtual_time()) file_.synchronize();
    file_.close();
    checked(::renameat(draft_.folder.get(), draft_.name.c_str(), original_.folder.get(), original_.name.c_str()),
            original_.path);
  }

 private:
  static Location make_draft(const Location& original) {
    return {Descriptor(checked(::fcntl(original.folder.get(), F_DUPFD_CLOEXEC, 0), original.path)),
            ".mote-draft-" + std::to_string(::gettid()), original.path};
  }

  Host host_;
  const Location& original_;
  Location draft_;
  File file_;
};

/// Returns the new size.
std::int64_t drop_first_line(Host host, const Location& location) {
  File log(host, location, Access::read);
  std::string nothing;
  log.read_until("\n", 0, nothing);

  Replacement replacement(host, location);
  File& rest = replacement.file();
  rest.set_permissions(log.status().st_mode);
  for (std::string_view part; !(part = log.peek()).empty(); log.consume(part.size())) rest.write(part);
  replacement.commit();
  return rest.position();
}

std::int32_t append_line(Call call, std::string_view path, std::string_view text, std::int32_t limit) {
  return attempt_write(call, [&] {
    const Location location = locate(call.host(), path, Purpose::create);
    File log(call.host(), location, Access::append);
    log.write(std::string(text) + '\n');
    const bool is_too_long = limit > 0 && log.position() > limit;
    // What another writer adds after the file is replaced would go to the old one, and be lost.
    if (is_too_long && !log.has_other_writer()) return drop_first_line(call.host(), location);
    if (is_too_long) call.warn(location.path + ": the log is not trimmed while it is open for writing");
    log.close();
    return log.position();
  });
}

constexpr auto builtins = std::array{
    function<append_line>("fileLog", "path, text, limit",
                          "Append a line, then drop the first line if the file has more than limit bytes. Returns "
                          "the size, or -1."),
};

}  // namespace

BuiltinTable log_builtins() { return builtins; }

}  // namespace mote::fs
