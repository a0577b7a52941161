#include "base/errands.hpp"

#include <algorithm>
#include <condition_variable>
#include <mutex>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/libraries.hpp"

namespace mote::net {
namespace {

constexpr std::size_t most_errands = 128;
constexpr std::chrono::seconds grace{1};

}  // namespace

struct Errands::Mailbox {
  std::mutex mutex;
  std::condition_variable news;
  Errands* owner = nullptr;                       // until the pack is unloaded
  std::vector<std::pair<mote_id, bool>> reports;  // each with whether its thread ends

  void report(mote_id id, bool is_last) {
    const std::lock_guard lock(mutex);
    reports.emplace_back(id, is_last);
    news.notify_one();
    if (owner != nullptr) owner->host_.table()->post(owner->host_.table(), &Errands::deliver, owner);
  }
};

Errands::Errands(Host host) : host_(host), mailbox_(std::make_shared<Mailbox>()) { mailbox_->owner = this; }

Errands::~Errands() {
  std::unique_lock lock(mailbox_->mutex);
  mailbox_->owner = nullptr;
  // Most end in a moment, and one that is left behind costs the pack's memory for good.
  mailbox_->news.wait_for(lock, grace, [this] {
    return std::cmp_equal(std::ranges::count(mailbox_->reports, true, &std::pair<mote_id, bool>::second),
                          running_.size());
  });
  const auto reports = std::exchange(mailbox_->reports, {});
  lock.unlock();
  for (const auto& [id, is_last] : reports) {
    if (is_last) running_.extract(id).mapped().thread.join();
  }
  // The other threads must still have their code when the pack has gone.
  if (!running_.empty()) keep_loaded(&most_errands);
  for (auto& [id, errand] : running_) errand.thread.detach();
}

void Errands::run(std::function<void()> work, std::function<void()> done, std::function<void()> tidy) {
  if (running_.size() == most_errands) fail(most_errands, " look-ups and mails are under way already");
  try {
    std::thread thread([work = std::move(work), tidy = std::move(tidy), mailbox = mailbox_, id = ++last_id_]() mutable {
      std::exchange(work, nullptr)();
      if (tidy) {
        mailbox->report(id, false);
        std::exchange(tidy, nullptr)();
      }
      mailbox->report(id, true);
    });
    running_[last_id_] = {std::move(thread), std::move(done)};
  } catch (const std::system_error& problem) {
    fail("cannot start a thread: ", problem.what());
  }
}

void Errands::deliver(void* user) {
  auto& self = *static_cast<Errands*>(user);
  std::unique_lock lock(self.mailbox_->mutex);
  const auto reports = std::exchange(self.mailbox_->reports, {});
  lock.unlock();
  for (const auto& [id, is_last] : reports) {
    const std::function<void()> done = std::exchange(self.running_.at(id).done, nullptr);
    if (is_last) self.running_.extract(id).mapped().thread.join();
    if (done) self.host_.guard(done);
  }
}

}  // namespace mote::net
