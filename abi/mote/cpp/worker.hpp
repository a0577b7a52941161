// A thread for calls that block.
#pragma once

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "mote/cpp/host.hpp"

namespace mote {

/// Runs jobs one after another. It must live until its pack is unloaded, and then finishes those that are queued.
class Worker {
 public:
  using Action = std::function<void()>;

  explicit Worker(Host host) : host_(host) {}
  Worker(const Worker&) = delete;
  Worker& operator=(const Worker&) = delete;
  ~Worker() {
    std::unique_lock lock(mutex_);
    is_ending_ = true;
    lock.unlock();
    wake_.notify_one();
    if (thread_.joinable()) thread_.join();
  }

  /// `job` must not throw, and is run and destroyed on the worker's thread; `done` after that on the runtime's.
  void run(Action job, Action done = {}) {
    if (!thread_.joinable()) thread_ = std::thread([this] { work(); });
    completions_.push_back(std::move(done));
    const std::lock_guard lock(mutex_);
    jobs_.push_back(std::move(job));
    wake_.notify_one();
  }

 private:
  void work() {
    while (Action job = next_job()) {
      job();
      job = nullptr;
      host_.table()->post(host_.table(), &Worker::complete, this);
    }
  }

  Action next_job() {
    std::unique_lock lock(mutex_);
    wake_.wait(lock, [this] { return is_ending_ || !jobs_.empty(); });
    if (jobs_.empty()) return {};
    Action job = std::move(jobs_.front());
    jobs_.pop_front();
    return job;
  }

  static void complete(void* user) {
    auto& self = *static_cast<Worker*>(user);
    const Action done = std::move(self.completions_.front());
    self.completions_.pop_front();
    if (done) self.host_.guard(done);
  }

  Host host_;
  std::deque<Action> completions_;  // the runtime's thread alone touches these
  std::mutex mutex_;
  std::condition_variable wake_;
  std::deque<Action> jobs_;
  bool is_ending_ = false;
  std::thread thread_;
};

}  // namespace mote
