#include "driver/files.hpp"

#include <fcntl.h>

#include <array>

#include "mote/cpp/descriptor.hpp"
#include "mote/services/files.h"

namespace mote::sml {
namespace {

constexpr std::size_t largest_file = 8 << 20;

const mote_files& files_of(Host host) { return *host.find_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION); }

std::string read_all(const mote::Descriptor& file, const std::string& path) {
  std::string bytes;
  std::array<char, 16 << 10> buffer;
  while (const ssize_t count = ::read(file.get(), buffer.data(), buffer.size())) {
    if (count < 0) fail("cannot read ", path, ": ", error_text(errno));
    if (bytes.append(buffer.data(), count).size() > largest_file)
      fail(path, " has more than ", largest_file >> 20, " MB");
  }
  return bytes;
}

}  // namespace

std::optional<std::string> try_to_read(Host host, const std::string& path, std::string& problem) {
  const mote_files& files = files_of(host);
  const mote::Descriptor file(files.open(files.self, path.c_str()));
  if (file.is_open()) return read_all(file, path);
  problem = concat("cannot open ", files.problem(files.self));
  return std::nullopt;
}

std::string read_file(Host host, const std::string& path) {
  std::string problem;
  auto bytes = try_to_read(host, path, problem);
  return bytes ? *std::move(bytes) : throw Failure(problem);
}

bool file_exists(Host host, const std::string& path) {
  const mote_files& files = files_of(host);
  return mote::Descriptor(files.open(files.self, path.c_str())).is_open();
}

void replace_file(Host host, const std::string& path, std::string_view bytes) {
  const mote_files& files = files_of(host);
  if (std::ssize(bytes) > host.limit("file_size")) fail(path, " would be larger than limits.file_size");
  const mote::Descriptor draft(files.begin_draft(files.self, path.c_str()));
  int error = 0;
  while (draft.is_open() && !bytes.empty() && error == 0) {
    const ssize_t count = ::write(draft.get(), bytes.data(), bytes.size());
    count < 0 ? static_cast<void>(error = errno) : bytes.remove_prefix(count);
  }
  if (!draft.is_open() || !files.end_draft(files.self, draft.get(), error == 0))
    fail("cannot write ", files.problem(files.self));
  if (error != 0) fail("cannot write ", path, ": ", error_text(error));
}

std::string read_system_file(const std::string& path) {
  const mote::Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  if (!file.is_open()) fail("cannot open ", path, ": ", error_text(errno));
  return read_all(file, path);
}

}  // namespace mote::sml
