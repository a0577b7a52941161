#include "kernel/runtime/loop.hpp"

#include <poll.h>
#include <sys/eventfd.h>

namespace mote {
namespace {

constexpr Time second = 1'000'000;
constexpr Time longest_sleep = 86'400 * second;

short poll_events(std::uint32_t flags) {
  return static_cast<short>(((flags & MOTE_READABLE) != 0 ? POLLIN : 0) | ((flags & MOTE_WRITABLE) != 0 ? POLLOUT : 0));
}

std::uint32_t watch_events(short events) {
  return ((events & ~POLLOUT) != 0 ? MOTE_READABLE : 0) | ((events & POLLOUT) != 0 ? MOTE_WRITABLE : 0);
}

}  // namespace

Loop::Loop(Clock& clock) : clock_(clock), wake_up_(::eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK)) {}

mote_id Loop::add(Entry entry) {
  keeping_alive_ += entry.flags & MOTE_KEEP_ALIVE;
  real_timers_ += entry.flags & MOTE_REAL_TIME;
  return entries_.emplace_hint(entries_.end(), new_id(), std::move(entry))->first;
}

mote_id Loop::start_timer(Owner owner, Time due, Time period, std::uint32_t flags, std::function<void()> action) {
  due = std::max<Time>(due, 0);
  const mote_id id = add({.owner = owner, .flags = flags, .due = due, .period = period, .on_time = std::move(action)});
  schedule_.emplace(due, id);
  return id;
}

mote_id Loop::watch(Owner owner, int descriptor, std::uint32_t flags, std::function<void(std::uint32_t)> action) {
  if (clock_.is_virtual()) flags &= ~MOTE_KEEP_ALIVE;
  return watches_.emplace_back(
      add({.owner = owner, .flags = flags, .descriptor = descriptor, .on_ready = std::move(action)}));
}

void Loop::post(Owner owner, std::function<void()> action) {
  const std::lock_guard lock(posts_mutex_);
  posts_.push_back({owner, std::move(action)});
  ::eventfd_write(wake_up_.get(), 1);
}

void Loop::cancel(mote_id id) {
  const auto entry = entries_.find(id);
  if (entry == entries_.end()) return;
  keeping_alive_ -= entry->second.flags & MOTE_KEEP_ALIVE;
  real_timers_ -= entry->second.flags & MOTE_REAL_TIME;
  if (schedule_.erase({entry->second.due, id}) == 0) std::erase(watches_, id);
  entries_.erase(entry);
}

void Loop::cancel_all(const void* owner) {
  const auto owns = [&](const Owner& item) { return item.pack == owner || item.slot == owner; };
  for (auto entry = entries_.begin(); entry != entries_.end();) {
    const auto& [id, waiting] = *entry++;
    if (owns(waiting.owner)) cancel(id);
  }
  const std::lock_guard lock(posts_mutex_);
  std::erase_if(posts_, [&](const Post& post) { return owns(post.owner); });
}

void Loop::cancel_timers(const void* slot) {
  for (auto timer = schedule_.begin(); timer != schedule_.end();) {
    const mote_id id = (timer++)->second;
    if (entries_.at(id).owner.slot == slot) cancel(id);
  }
}

template <class Action, class Invoke>
void Loop::call(mote_id id, Action Entry::*action, Invoke invoke) {
  auto entry = entries_.find(id);
  if (entry == entries_.end()) return;
  Action running = std::move(entry->second.*action);
  invoke(running);
  if (entry = entries_.find(id); entry != entries_.end()) entry->second.*action = std::move(running);
}

bool Loop::run_timers(Time until) {
  // A timer that an action starts waits for the next round, however early it is due.
  const mote_id newest = last_id_;
  bool has_run = false;
  for (; next_due() <= until && schedule_.begin()->second <= newest; has_run = true) {
    const mote_id id = schedule_.begin()->second;
    Entry& timer = entries_.at(id);
    if (timer.period <= 0) {
      const std::function<void()> action = std::move(timer.on_time);
      cancel(id);
      action();
      continue;
    }
    auto place = schedule_.extract(schedule_.begin());
    timer.due = after(until - (until - timer.due) % timer.period, timer.period);
    place.value().first = timer.due;
    schedule_.insert(std::move(place));
    call(id, &Entry::on_time, [](const auto& action) { action(); });
  }
  return has_run;
}

void Loop::poll(Time timeout) {
  const std::vector<mote_id> watched = watches_;
  std::vector<pollfd> descriptors{{wake_up_.get(), POLLIN, 0}};
  for (const mote_id id : watched)
    descriptors.push_back({entries_.at(id).descriptor, poll_events(entries_.at(id).flags), 0});

  timeout = std::clamp<Time>(timeout, 0, longest_sleep);
  const timespec limit{static_cast<time_t>(timeout / second), static_cast<long>(timeout % second * 1000)};
  if (::ppoll(descriptors.data(), descriptors.size(), &limit, nullptr) <= 0) return;

  if (descriptors[0].revents != 0) run_posts();
  for (std::size_t index = 0; index < watched.size(); ++index) {
    const short events = descriptors[index + 1].revents;
    if (events != 0) call(watched[index], &Entry::on_ready, [&](const auto& action) { action(watch_events(events)); });
  }
}

void Loop::run_posts() {
  eventfd_t count = 0;
  ::eventfd_read(wake_up_.get(), &count);
  std::vector<Post> posts;
  {
    const std::lock_guard lock(posts_mutex_);
    posts.swap(posts_);
  }
  for (const Post& post : posts) post.action();
}

}  // namespace mote
