#include "kernel/control/watcher.hpp"

#include <sys/inotify.h>
#include <unistd.h>

#include <array>
#include <cstring>

#include "kernel/base/error.hpp"
#include "kernel/control/plans.hpp"

namespace mote {
namespace {

/// One save is often several events.
constexpr Time settling_time = 50'000;

}  // namespace

Watcher::Watcher(Runtime& runtime, Changes& changes, SlotNumber number, SlotChoice choice)
    : runtime_(runtime), changes_(changes), number_(number), choice_(std::move(choice)) {
  try {
    events_ = Descriptor(::inotify_init1(IN_CLOEXEC | IN_NONBLOCK));
  } catch (const FileError& problem) {
    fail(Failure::setup, choice_.program, "cannot watch files: ", problem.what(),
         "; raise the system's fs.inotify.max_user_instances");
  }
  runtime.loop().watch({.pack = this}, events_.get(), MOTE_READABLE | MOTE_KEEP_ALIVE,
                       [this](std::uint32_t /*events*/) { read_events(); });
  load();
}

void Watcher::load() {
  watch(choice_.program);
  for (const std::string& path : includes_) watch(path);
  changes_.request([this] { return plan_run(runtime_, number_, {choice_}, &includes_); },
                   [this](const std::string& problem) {
                     for (const std::string& path : includes_) watch(path);
                     if (problem.empty()) return runtime_.log(MOTE_LOG_INFO, "started " + choice_.program);
                     runtime_.console().message(problem);
                     const SlotEntry* entry = runtime_.slots().find(number_);
                     runtime_.log(MOTE_LOG_INFO, entry != nullptr && entry->is_running()
                                                     ? "the old program keeps running"
                                                     : "waiting for a change");
                   });
}

void Watcher::watch(const std::string& path) {
  constexpr std::uint32_t mask = IN_CLOSE_WRITE | IN_MOVED_TO | IN_CREATE;
  for (std::string file : {path, real_path(path).value_or(path)}) {
    // A folder on the way may not exist yet, or be replaced.
    for (; file != "." && file != "/"; file = folder_of(file))
      files_.emplace(::inotify_add_watch(events_.get(), folder_of(file).c_str(), mask), name_of(file));
  }
}

void Watcher::read_events() {
  std::array<char, 4096> buffer{};
  const ssize_t count = ::read(events_.get(), buffer.data(), buffer.size());
  inotify_event event{};
  for (ssize_t at = 0; at < count; at += static_cast<ssize_t>(sizeof event + event.len)) {
    std::memcpy(&event, &buffer[at], sizeof event);
    // A file that has only been created is not written yet.
    const bool is_ours =
        event.len > 0 && event.mask != IN_CREATE && files_.contains({event.wd, &buffer[at + sizeof event]});
    if (!is_ours && (event.mask & IN_Q_OVERFLOW) == 0) continue;
    runtime_.loop().cancel(settling_);
    settling_ =
        runtime_.loop().start_timer({.pack = this}, runtime_.clock().now() + settling_time, 0, 0, [this] { load(); });
  }
}

}  // namespace mote
