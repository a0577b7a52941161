// A pack with a worker thread, a builtin that waits for it, a service and a console command.
#include "mote/pack.hpp"

#include <condition_variable>
#include <deque>
#include <mutex>
#include <thread>

#include "mote/services/commands.h"
#include "primes.h"

namespace {

bool is_prime(std::int32_t number) {
  for (std::int32_t divisor = 2; divisor <= number / divisor; ++divisor) {
    if (number % divisor == 0) return false;
  }
  return number >= 2;
}

constexpr primes_service service{sizeof service, is_prime};

/// One for each runtime. Only `work` runs on the pack's thread, and all that it asks of the host is `post`.
class Counter : public mote::PackState {
 public:
  explicit Counter(mote::Host host)
      : host_(host.table()), commands_(host.find_service<mote_commands>(MOTE_COMMANDS_SERVICE, MOTE_COMMANDS_VERSION)) {
    // The runtime withdraws both when the pack is unloaded.
    host_->offer_service(host_, PRIMES_SERVICE, PRIMES_VERSION, &service);
    commands_->add(host_, nullptr, "IsPrime", 0, &Counter::answer, this);
  }

  void submit(mote_id wait, std::int32_t limit) {
    const std::lock_guard lock(mutex_);
    jobs_.push_back({wait, limit});
    has_jobs_.notify_one();
  }

 private:
  struct Job {
    mote_id wait;
    std::int32_t limit;
    std::int32_t count = 0;
  };

  void work(const std::stop_token& stop) {
    for (std::unique_lock lock(mutex_); has_jobs_.wait(lock, stop, [this] { return !jobs_.empty(); });) {
      Job job = jobs_.front();
      jobs_.pop_front();
      lock.unlock();
      for (std::int32_t number = 0; number < job.limit && !stop.stop_requested(); ++number)
        job.count += is_prime(number) ? 1 : 0;
      lock.lock();
      finished_.push_back(job);
      host_->post(host_, &Counter::deliver, this);
    }
  }

  /// If the caller has been stopped meanwhile, `resume` does nothing.
  static void deliver(void* user) {
    auto& self = *static_cast<Counter*>(user);
    std::unique_lock lock(self.mutex_);
    std::deque<Job> finished = std::exchange(self.finished_, {});
    lock.unlock();
    const auto result = [](mote_call* /*call*/, void* job) { return mote_scalar{.i = static_cast<Job*>(job)->count}; };
    for (Job& job : finished) self.host_->resume(self.host_, job.wait, result, &job);
  }

  static void answer(void* user, const mote_command* command) {
    const auto& self = *static_cast<Counter*>(user);
    const char* reply = is_prime(command->number) ? R"({"IsPrime":1})" : R"({"IsPrime":0})";
    self.commands_->reply(self.host_, command->id, command->has_number ? reply : nullptr);
  }

  const mote_host* host_;
  const mote_commands* commands_;
  std::mutex mutex_;
  std::condition_variable_any has_jobs_;
  std::deque<Job> jobs_;
  std::deque<Job> finished_;
  // It comes last, so that it starts when the rest exists and is joined before the rest ends.
  std::jthread thread_{[this](const std::stop_token& stop) { work(stop); }};
};

/// Only the calling task waits. What this returns is replaced by the result that `resume` gives.
std::int32_t count_primes(mote::Call call, Counter& counter, std::int32_t limit) {
  counter.submit(call.host().table()->suspend(call.raw(), 0, nullptr, nullptr), limit);
  return 0;
}

constexpr auto builtins = std::array{
    mote::function<count_primes>("countPrimes", "limit", "Wait for the number of primes below limit."),
};

}  // namespace

const mote_pack* mote_describe_pack() {
  static const mote::Pack<Counter> pack({.name = "primes", .version = "1.0"}, {builtins});
  return pack.description();
}
