#include "store.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <fstream>

#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/cpp/json.hpp"

namespace mote::device {
namespace {

constexpr const char* file_name = "/device.json";
constexpr std::int64_t file_version = 1;
constexpr Duration retry_period = std::chrono::seconds(10);

/// Nothing if there is no such file.
std::optional<std::string> read_text(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  if (file) return std::string(std::istreambuf_iterator<char>(file), {});
  if (errno != ENOENT && errno != ENOTDIR)
    throw std::system_error(errno, std::generic_category(), "cannot read " + path);
  return std::nullopt;
}

std::string encode(const std::map<std::string, Texts>& sections) {
  std::string text = concat("\n  \"version\": ", file_version);
  for (const auto& [title, members] : sections) {
    std::string lines;
    for (const auto& [name, value] : members)
      lines += concat(lines.empty() ? "" : ",", "\n    ", json_text(name), ": ", json_text(value));
    text += concat(",\n  ", json_text(title), ": {", lines, "\n  }");
  }
  return concat("{", text, "\n}\n");
}

}  // namespace

Store::Store(Host host, Texts defaults)
    : host_(host), defaults_(std::move(defaults)), timer_(host, [this] { save(); }), worker_(host) {
  read();
}

Store::~Store() {
  worker_.reset();
  host_.guard([this] {
    const auto folder = !changes_.empty() && has_file_ ? host_.data_folder(true) : std::nullopt;
    if (const int error = folder ? write(*folder, changes_) : 0)
      fail("cannot save ", *folder, file_name, ": ", error_text(error));
  });
}

void Store::read() {
  const std::string path = host_.data_folder(false).value_or("") + file_name;
  const auto content = read_text(path);
  if (!content) return;
  if (const std::int64_t version = version_of(*content); version > file_version) {
    fail(path, " has format ", version, ", and this mote reads format ", file_version,
         "; upgrade mote, or move the file away to start afresh");
  }
  has_file_ = true;
  auto sections = parse_sections(*content);
  if (!sections) {
    std::string kept = path + ".damaged";
    for (int number = 2; ::access(kept.c_str(), F_OK) == 0; ++number) kept = concat(path, ".damaged-", number);
    if (std::rename(path.c_str(), kept.c_str()) != 0)
      fail(path, " is damaged, and cannot be moved: ", error_text(errno));
    return host_.log(MOTE_LOG_WARNING, concat(path, " is damaged, so the device starts afresh; it is kept as ", kept));
  }
  values_ = (*sections)["values"];
  for (const auto& [name, replaced] : (*sections)["replaced"]) {
    if (replaced != fallback(name)) reset(name);
  }
}

const std::string& Store::fallback(std::string_view name) const {
  static const std::string none;
  const auto found = defaults_.find(name);
  return found != defaults_.end() ? found->second : none;
}

const std::string& Store::text(std::string_view name) const {
  const auto found = values_.find(name);
  return found != values_.end() ? found->second : fallback(name);
}

std::int64_t Store::number(std::string_view name) const {
  return std::clamp<std::int64_t>(std::strtoll(text(name).c_str(), nullptr, 10), INT32_MIN, UINT32_MAX);
}

double Store::degrees(std::string_view name) const {
  const double value = std::strtod(text(name).c_str(), nullptr);
  return std::abs(value) <= 180 ? value : 0;
}

bool Store::set(const std::string& name, const std::string& value, Duration delay) {
  if (text(name) == value) return false;
  has_file_ = true;
  values_[name] = value;
  changes_[name] = {value, fallback(name)};
  save_within(delay);
  return true;
}

void Store::set_quietly(const std::string& name, const std::string& value) {
  const bool had_file = has_file_;
  set(name, value);
  has_file_ = had_file;
}

void Store::reset(const std::string& name) {
  if (values_.erase(name) == 0) return;
  changes_[name].reset();
  save_within({});
}

void Store::save_within(Duration delay) {
  if (due_ && *due_ <= host_.now() + delay) return;
  due_ = host_.now() + delay;
  timer_.start(*due_);
}

void Store::save() {
  if (is_writing_) return;
  due_.reset();
  if (!has_file_ || changes_.empty()) return;
  const auto folder = host_.data_folder(true);
  if (!folder) return;
  is_writing_ = true;
  worker_->run([this, folder, changes = changes_] { error_ = write(*folder, changes); },
               [this, folder, changes = changes_, earlier_error = error_.load()] {
                 is_writing_ = false;
                 if (error_ != 0 && error_ != earlier_error)
                   host_.log(MOTE_LOG_ERROR, concat("cannot save ", *folder, file_name, ": ", error_text(error_)));
                 for (const auto& [name, change] : changes) {
                   if (error_ == 0 && changes_[name] == change) changes_.erase(name);
                 }
                 if (error_ != 0) save_within(retry_period);
                 if (due_) timer_.start(*due_);
               });
}

/// Another run may use the folder too, so only this one's changes go into what the file has now.
int Store::write(const std::string& folder, const Changes& changes) const {
  const Descriptor lock(::open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  ::flock(lock.get(), LOCK_EX);
  const std::string path = folder + file_name;
  try {
    const std::string present = read_text(path).value_or("");
    if (version_of(present) > file_version) return ENOTSUP;
    auto sections = parse_sections(present).value_or(std::map<std::string, Texts>{});
    for (const auto& [name, change] : changes) {
      for (const char* title : {"values", "replaced"}) sections[title].erase(name);
      if (change) sections["values"][name] = change->first;
      if (change) sections["replaced"][name] = change->second;
    }
    const std::string text = encode(sections);
    return host_.table()->replace_file(host_.table(), path.c_str(), text.data(), text.size());
  } catch (const std::system_error& problem) {
    return problem.code().value();
  }
}

}  // namespace mote::device
