// The programs' files, through the pack fs. All functions throw a Refusal.
#pragma once

#include <sys/stat.h>

#include "http/message.hpp"
#include "mote/cpp/descriptor.hpp"

namespace mote::web {

/// The most that is held in memory of a file that is edited, compiled or fetched.
inline constexpr std::size_t largest_document = 8 << 20;

struct OpenFile {
  Descriptor descriptor;
  std::string path;
  std::uint64_t size = 0;
  /// Changes with each write. It has the form of an ETag.
  std::string version;

  /// Appends up to that many bytes from there. Fewer mean that the file has ended.
  void read(std::uint64_t offset, std::size_t count, std::string& bytes) const;
  [[nodiscard]] std::string read_all() const;
};

/// What is to take the place of a file. Without `commit` the file stays as it was.
class Draft {
 public:
  Draft(Host host, std::string path);
  Draft(const Draft&) = delete;
  Draft& operator=(const Draft&) = delete;
  ~Draft();

  void write(std::string_view bytes);
  void commit();
  [[nodiscard]] int descriptor() const { return descriptor_.get(); }
  [[nodiscard]] std::int64_t size() const { return size_; }

 private:
  Host host_;
  std::string path_;
  Descriptor descriptor_;
  std::int64_t size_ = 0;
};

class Files {
 public:
  explicit Files(Host host) : host_(host) {}

  /// Nothing if there is no such file.
  [[nodiscard]] std::optional<OpenFile> find(const std::string& path) const;
  [[nodiscard]] OpenFile open(const std::string& path) const;
  /// "" if there is no such file.
  [[nodiscard]] std::string version_of(const std::string& path) const;
  /// The first line that has anything; or "", also if the manifest has no files.
  [[nodiscard]] std::string first_line_of(const std::string& path) const;
  void write(const std::string& path, std::string_view bytes) const;
  void remove(const std::string& path) const;
  /// With their sizes, up to 10,000 of them. There are none if the manifest has no files.
  [[nodiscard]] std::vector<std::pair<std::string, std::uint64_t>> list() const;
  /// A path of the system as programs write it, if it is among their files. It does that wherever one is in the text.
  [[nodiscard]] std::string shortened(std::string text) const;

 private:
  Host host_;
};

/// With a / at its start. It refuses what no file may be called.
std::string checked_path(std::string path);

}  // namespace mote::web
