#include "pairing/state_file.hpp"

#include <fcntl.h>

#include <array>

#include "mote/cpp/descriptor.hpp"
#include "pairing/secrets.hpp"

namespace mote::pairing {

Octets StateFormat::wrap(View content) const {
  const Octets file = concat(magic, little_endian(version, 1), content);
  return file + sha256(file);
}

View StateFormat::unwrap(View file) const {
  constexpr std::size_t checksum_size = 32;
  if (!file.starts_with(magic) || file.size() <= magic.size() + checksum_size) fail("it is not such a file");
  const View checked = file.substr(0, file.size() - checksum_size);
  if (static_cast<std::uint8_t>(checked[magic.size()]) > version) fail("it is from a newer version of mote");
  if (!file.ends_with(sha256(checked))) fail("it is damaged");
  return checked.substr(magic.size() + 1);
}

std::string StateFile::path(bool create) const {
  const auto folder = host_.data_folder(create);
  return folder ? concat(*folder, "/", name_) : "";
}

Octets StateFile::bytes() const {
  const std::string place = path(false);
  return ::access(place.c_str(), F_OK) != 0 && errno == ENOENT ? "" : read_file(place);
}

int StateFile::replace(const std::string& path, View state) const {
  return path.empty() ? ENOENT : host_.table()->replace_file(host_.table(), path.c_str(), state.data(), state.size());
}

bool StateFile::report(int error) const {
  if (error != 0) host_.log(MOTE_LOG_ERROR, concat("cannot save ", path(false), ": ", error_text(error)));
  return error == 0;
}

Octets read_file(const std::string& path) {
  constexpr std::size_t largest = 16 << 20;
  const Descriptor file(::open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
  Octets content;
  for (std::array<char, 4096> piece{}; content.size() <= largest;) {
    const ssize_t count = file.is_open() ? ::read(file.get(), piece.data(), piece.size()) : -1;
    if (count < 0) fail("cannot read ", path, ": ", error_text(errno));
    if (count == 0 && content.empty()) fail(path, " is empty");
    if (count == 0) return content;
    content.append(piece.data(), count);
  }
  fail(path, " is too large");
}

}  // namespace mote::pairing
