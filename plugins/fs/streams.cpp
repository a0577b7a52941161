// Opening files, and reading and writing their bytes. Counts are cut to the arrays.
#include "builtins.hpp"
#include "failure.hpp"
#include "handles.hpp"

namespace mote::fs {
namespace {

std::optional<Access> parse_mode(std::int32_t mode) {
  if (mode == 0 || mode == 'r') return Access::read;
  if (mode == 1 || mode == 'w') return Access::write;
  if (mode == 2 || mode == 'a') return Access::append;
  return std::nullopt;
}

std::int32_t open(Call call, Handles& handles, std::string_view path, std::int32_t mode) {
  const auto access = parse_mode(mode);
  if (!access) {
    call.warn("the mode of a file is r, w or a");
    return -1;
  }
  const auto open_file = [&] {
    const std::int32_t handle = handles.find_free(path);
    const Location location = locate(call.host(), path, access == Access::read ? Purpose::inspect : Purpose::create);
    handles.assign(handle, OpenFile{File(call.host(), location, *access)});
    return handle;
  };
  return access == Access::read ? attempt(call, -1, open_file) : attempt_write(call, open_file);
}

std::int32_t open_with_letter(Call call, Handles& handles, std::string_view path, std::string_view mode) {
  const bool is_letter = mode.size() == 1 || (mode.size() == 2 && mode.back() == 'b');
  return open(call, handles, path, is_letter ? mode.front() : -1);
}

std::int32_t close(Call call, Handles& handles, std::int32_t handle) {
  return attempt(call, -1, [&] {
    handles.close(handle);
    return 0;
  });
}

std::int32_t read(Call call, Handles& handles, std::int32_t handle, MutableBytes target, std::int32_t count) {
  return attempt(call, -1, [&] { return target.write_bytes(handles.file(handle).read(target.clamp(count))); });
}

std::int32_t write(Call call, Handles& handles, std::int32_t handle, Bytes source, std::int32_t count) {
  return attempt_write(call, [&] {
    handles.file(handle).write(source.bytes(source.clamp(count)));
    return source.clamp(count);
  });
}

std::size_t record_size(const Array& array) { return array.type() == MOTE_BYTE ? 1 : 4; }

std::int32_t read_binary(Call call, Handles& handles, std::int32_t handle, MutableCells target, std::int32_t count) {
  if (count < 0) return -1;
  return attempt(call, -1, [&] {
    File& file = handles.file(handle);
    const std::size_t size = record_size(target);
    const std::string bytes = file.read(target.clamp(count) * size);
    // The rest of a record may yet be appended, so its beginning stays unread.
    if (const auto partial = static_cast<std::int64_t>(bytes.size() % size); partial > 0) {
      file.seek(file.position() - partial);
    }
    for (std::size_t index = 0; index < bytes.size() / size; ++index) {
      std::uint32_t cell = 0;
      for (std::size_t byte = size; byte-- > 0;)
        cell = cell << 8 | static_cast<std::uint8_t>(bytes[index * size + byte]);
      target.set_cell(index, static_cast<std::int32_t>(cell));
    }
    return bytes.size() / size;
  });
}

std::int32_t write_binary(Call call, Handles& handles, std::int32_t handle, Cells source, std::int32_t count) {
  if (count < 0) return -1;
  const std::size_t size = record_size(source);
  std::string bytes(source.clamp(count) * size, '\0');
  for (std::size_t index = 0; index < bytes.size(); ++index) {
    bytes[index] = static_cast<char>(source.cell(index / size) >> (index % size * 8));
  }
  return attempt_write(call, [&] {
    handles.file(handle).write(bytes);
    return source.clamp(count);
  });
}

std::int32_t seek(Call call, Handles& handles, std::int32_t handle, std::int32_t offset, std::int32_t whence) {
  enum : std::int32_t { from_start, from_here, from_end };
  return attempt(call, 0, [&] {
    File& file = handles.file(handle);
    std::int64_t position = offset;
    if (whence == from_here) position += file.position();
    if (whence == from_end) position += file.status().st_size;
    if (whence < from_start || whence > from_end || position < 0 || position > INT32_MAX) return false;
    file.seek(position);
    return true;
  });
}

std::int32_t tell(Call call, Handles& handles, std::int32_t handle) {
  return attempt(call, -1, [&] { return std::min<std::int64_t>(handles.file(handle).position(), INT32_MAX); });
}

constexpr auto builtins = std::array{
    constant("r", 0, "For fileOpen: read."),
    constant("w", 1, "For fileOpen: write to a new or emptied file."),
    constant("a", 2, "For fileOpen: append to a file, which is made if need be."),
    function<open>("fileOpen", "path, mode", "Open a file in the mode r, w or a. Returns a handle, or -1."),
    function<open_with_letter>("fileOpen", "path, mode",
                               R"(Open a file in the mode "r", "w" or "a". Returns a handle, or -1.)"),
    function<close>("fileClose", "handle", "Close a file or a folder. Returns 0, or -1 on error."),
    function<read>("fileRead", "handle, buf, max",
                   "Read up to max bytes, and add no terminator. Returns their number, or -1 on error."),
    function<write>("fileWrite", "handle, buf, len", "Write len bytes. Returns their number, or -1 on error."),
    function<read_binary>("fileReadBin", "handle, array, count",
                          "Read up to count elements as fileWriteBin stores them. Returns their number, or -1."),
    function<write_binary>("fileWriteBin", "handle, array, count",
                           "Write count elements: one byte each of a byte array, and four, little-endian, of any "
                           "other, 16-bit ones included. Returns their number, or -1."),
    function<seek>("fileSeek", "handle, offset, whence",
                   "Move to an offset from the start (0), the position (1) or the end (2). Returns 1, or 0 on error."),
    function<tell>("fileTell", "handle", "The position in a file, or -1 on error."),
};

}  // namespace

BuiltinTable stream_builtins() { return builtins; }

}  // namespace mote::fs
