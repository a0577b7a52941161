#include "base/errands.hpp"

#include <mutex>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/libraries.hpp"

namespace mote::net {
namespace {

constexpr std::size_t most_errands = 128;

}  // namespace

struct Errands::Mailbox {
  std::mutex mutex;
  Errands* owner = nullptr;  // until the pack is unloaded
  std::vector<mote_id> finished;
};

Errands::Errands(Host host) : host_(host), mailbox_(std::make_shared<Mailbox>()) { mailbox_->owner = this; }

Errands::~Errands() {
  // These threads must still have their code when the pack has gone.
  if (!running_.empty()) keep_loaded(&most_errands);
  for (auto& [id, errand] : running_) errand.thread.detach();
  const std::lock_guard lock(mailbox_->mutex);
  mailbox_->owner = nullptr;
}

void Errands::run(std::function<void()> work, std::function<void()> done) {
  if (running_.size() == most_errands) fail(most_errands, " look-ups and mails are under way already");
  try {
    std::thread thread([work = std::move(work), mailbox = mailbox_, id = ++last_id_]() mutable {
      std::exchange(work, nullptr)();
      const std::lock_guard lock(mailbox->mutex);
      mailbox->finished.push_back(id);
      if (Errands* owner = mailbox->owner) owner->host_.table()->post(owner->host_.table(), &Errands::deliver, owner);
    });
    running_[last_id_] = {std::move(thread), std::move(done)};
  } catch (const std::system_error& problem) {
    fail("cannot start a thread: ", problem.what());
  }
}

void Errands::deliver(void* user) {
  auto& self = *static_cast<Errands*>(user);
  std::unique_lock lock(self.mailbox_->mutex);
  const std::vector<mote_id> finished = std::exchange(self.mailbox_->finished, {});
  lock.unlock();
  for (const mote_id id : finished) {
    Errand errand = std::move(self.running_.extract(id).mapped());
    errand.thread.join();
    self.host_.guard(errand.done);
  }
}

}  // namespace mote::net
