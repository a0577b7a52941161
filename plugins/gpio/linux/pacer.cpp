// A thread that keeps time more steadily than the runtime's loop, which runs programs too.
#include <pthread.h>
#include <sys/prctl.h>

#include <condition_variable>
#include <mutex>
#include <thread>

#include "linux/devices.hpp"

namespace mote::gpio {
namespace {

class PacingThread final : public Pacer {
 public:
  PacingThread(Duration first, Action action) : action_(std::move(action)), thread_([this, first] { run(first); }) {}
  PacingThread(const PacingThread&) = delete;
  PacingThread& operator=(const PacingThread&) = delete;
  ~PacingThread() override {
    std::unique_lock lock(mutex_);
    is_ending_ = true;
    lock.unlock();
    wake_.notify_one();
    thread_.join();
  }

 private:
  using Clock = std::chrono::steady_clock;

  void run(Duration first) {
    // The priority is had only by those who may have it.
    const sched_param priority{.sched_priority = 1};
    ::pthread_setschedparam(::pthread_self(), SCHED_FIFO, &priority);
    ::prctl(PR_SET_TIMERSLACK, 1);
    for (Clock::time_point due = Clock::now() + first; sleep_until(due);) {
      const Duration pause = action_();
      due += pause;
      // A step that is late gets its whole time, and the other threads get theirs.
      if (const auto now = Clock::now(); due < now + pause / 2) due = now + pause;
    }
  }

  bool sleep_until(Clock::time_point due) {
    std::unique_lock lock(mutex_);
    return !wake_.wait_until(lock, due, [this] { return is_ending_; });
  }

  Action action_;
  std::mutex mutex_;
  std::condition_variable wake_;
  bool is_ending_ = false;
  std::thread thread_;
};

}  // namespace

std::unique_ptr<Pacer> start_pacing_thread(Duration first, Pacer::Action action) {
  return std::make_unique<PacingThread>(first, std::move(action));
}

}  // namespace mote::gpio
