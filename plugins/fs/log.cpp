// Log files that keep to a size.
#include "builtins.hpp"
#include "failure.hpp"
#include "service.hpp"

namespace mote::fs {
namespace {

/// Returns the new size.
std::int64_t drop_first_line(Host host, Sweeper& sweeper, const Location& location) {
  File log(host, location, Access::read);
  std::string nothing;
  log.read_until("\n", 0, nothing);

  Replacement replacement(host, sweeper, location);
  File& rest = replacement.file();
  for (std::string_view part; !(part = log.peek()).empty(); log.consume(part.size())) rest.write(part);
  replacement.commit();
  return rest.position();
}

std::int32_t append_line(Call call, Service& service, std::string_view path, std::string_view text,
                         std::int32_t limit) {
  return attempt_write(call, [&] {
    const Location location = locate(call.host(), path, Purpose::create);
    File log(call.host(), location, Access::append);
    log.append_whole(std::string(text) + '\n');
    const bool is_too_long = limit > 0 && log.position() > limit;
    // What another writer adds after the file is replaced would go to the old one, and be lost.
    if (is_too_long && !log.has_other_writer()) return drop_first_line(call.host(), service.sweeper, location);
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
