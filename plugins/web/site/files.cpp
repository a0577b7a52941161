#include "site/files.hpp"

#include <algorithm>

#include "mote/services/files.h"

namespace mote::web {
namespace {

const mote_files* find_files(Host host) {
  return host.load_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION);
}

const mote_files& files_of(Host host) {
  if (const mote_files* files = find_files(host)) return *files;
  throw Refusal(501, "there are no files, for the manifest leaves out the pack 'fs'");
}

int status_for(int error) {
  switch (error) {
    case ENOENT:
    case ENOTDIR:
    case EISDIR: return 404;
    case EACCES:
    case EPERM:
    case ELOOP: return 403;
    case ENAMETOOLONG: return 400;
    case ENOSPC:
    case EDQUOT: return 507;
    default: return 500;
  }
}

[[noreturn]] void refuse(const mote_files& files) {
  const int status = status_for(errno);
  throw Refusal(status, files.problem(files.self));
}

}  // namespace

std::string checked_path(std::string path) {
  if (path.empty()) throw Refusal(400, "give the path of a file");
  if (std::ranges::any_of(path, [](unsigned char letter) { return letter < ' '; }))
    throw Refusal(400, "a path has no control characters");
  return path.starts_with('/') ? path : '/' + path;
}

void OpenFile::read(std::uint64_t offset, std::size_t count, std::string& bytes) const {
  const std::size_t start = bytes.size();
  bytes.resize(start + count);
  const ssize_t got = ::pread(descriptor.get(), &bytes[start], count, static_cast<off_t>(offset));
  if (got < 0) throw Refusal(500, "cannot read ", path, ": ", error_text(errno));
  bytes.resize(start + got);
}

std::string OpenFile::read_all() const {
  if (size > largest_document) throw Refusal(413, path, " has more than ", largest_document >> 20, " MB");
  std::string bytes;
  read(0, size, bytes);
  return bytes;
}

Draft::Draft(Host host, std::string path) : host_(host), path_(checked_path(std::move(path))) {
  const mote_files& files = files_of(host);
  descriptor_ = Descriptor(files.begin_draft(files.self, path_.c_str()));
  if (!descriptor_.is_open()) refuse(files);
}

Draft::~Draft() {
  const auto* files = host_.find_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION);
  if (files != nullptr) files->end_draft(files->self, descriptor_.get(), false);
}

void Draft::write(std::string_view bytes) {
  if ((size_ += std::ssize(bytes)) > host_.limit("file_size"))
    throw Refusal(413, path_, " would be larger than limits.file_size");
  while (!bytes.empty()) {
    const ssize_t count = ::write(descriptor_.get(), bytes.data(), bytes.size());
    if (const int error = errno; count < 0)
      throw Refusal(status_for(error), "cannot write ", path_, ": ", error_text(error));
    bytes.remove_prefix(count);
  }
}

void Draft::commit() {
  const mote_files& files = files_of(host_);
  if (!files.end_draft(files.self, descriptor_.get(), true)) refuse(files);
}

std::optional<OpenFile> Files::find(const std::string& path) const {
  const mote_files& files = files_of(host_);
  OpenFile file{Descriptor(), checked_path(path)};
  file.descriptor = Descriptor(files.open(files.self, file.path.c_str()));
  if (!file.descriptor.is_open()) return errno == ENOENT ? std::nullopt : (refuse(files), std::nullopt);
  struct stat status {};
  ::fstat(file.descriptor.get(), &status);
  file.size = status.st_size;
  file.version =
      concat("\"", status.st_ino, "-", file.size, "-", status.st_mtim.tv_sec, ".", status.st_mtim.tv_nsec, "\"");
  return file;
}

OpenFile Files::open(const std::string& path) const {
  auto file = find(path);
  return file ? *std::move(file) : throw Refusal(404, "there is no file ", checked_path(path));
}

std::string Files::version_of(const std::string& path) const {
  const auto file = find(path);
  return file ? file->version : "";
}

std::string Files::first_line_of(const std::string& path) const {
  const auto file = find_files(host_) != nullptr ? find(path) : std::nullopt;
  const std::string text = file ? host_.decode_text(file->read_all()) : "";
  const std::string_view rest = trimmed(text);
  return std::string(trimmed(rest.substr(0, rest.find('\n'))));
}

void Files::write(const std::string& path, std::string_view bytes) const {
  Draft draft(host_, path);
  draft.write(bytes);
  draft.commit();
}

void Files::remove(const std::string& path) const {
  const mote_files& files = files_of(host_);
  const std::string checked = checked_path(path);
  if (!files.remove(files.self, checked.c_str())) refuse(files);
}

std::vector<std::pair<std::string, std::uint64_t>> Files::list() const {
  std::vector<std::pair<std::string, std::uint64_t>> found;
  const auto visit = [](void* user, const char* path, std::uint64_t size) noexcept {
    auto& list = *static_cast<decltype(found)*>(user);
    list.emplace_back(path, size);
    return list.size() < 10'000;
  };
  const mote_files* files = find_files(host_);
  if (files != nullptr && !files->list(files->self, visit, &found)) refuse(*files);
  return found;
}

std::string Files::shortened(std::string text) const {
  const std::string root = host_.data_folder(false).value_or("") + "/fs/";
  for (std::size_t at = 0; (at = text.find(root, at)) != std::string::npos; ++at) text.erase(at, root.size() - 1);
  return text;
}

}  // namespace mote::web
