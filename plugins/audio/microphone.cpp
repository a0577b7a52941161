#include "microphone.hpp"

#include "mote/cpp/failure.hpp"

namespace mote::audio {
namespace {

/// A real device delivers in bursts, so asking it again at once would find nothing.
constexpr Duration shortest_pause = std::chrono::milliseconds(4);

}  // namespace

void Microphone::check_free(const Slot& owner) const {
  if (owner_ && !belongs_to(owner)) fail("the microphone is in use until ", owner_->name(), " calls i2sMicStop");
}

void Microphone::check_begun(const Slot& owner) const {
  if (!belongs_to(owner)) fail("the microphone is not started; call i2sMicBegin first");
}

void Microphone::begin(const Slot& owner, int rate, Done done) {
  close();
  owner_ = owner;
  rate_ = rate;
  read(0, Wanted::next, std::move(done));
}

void Microphone::read(std::int64_t count, Wanted wanted, Done done) {
  requests_.push_back({count, wanted, std::move(done)});
  if (requests_.size() > 1) return;
  health_.note_progress();
  timer_.start(host_.now(), {}, card_.timer_flags());
}

void Microphone::end(const Slot& owner) {
  if (belongs_to(owner)) close();
}

void Microphone::tick() {
  try {
    const Duration pause = serve();
    if (!requests_.empty()) timer_.start(host_.now() + pause, {}, card_.timer_flags());
  } catch (const Failure& failure) {
    health_.report(failure.what());
    close();
  }
}

/// Gives the time after which to look again.
Duration Microphone::serve() {
  Input* input = port_.open(rate_);
  if (input == nullptr) return shortest_pause;
  while (!requests_.empty()) {
    Request& request = requests_.front();
    const std::int64_t available = input->available();
    const std::int64_t count = std::min(available, request.count - std::ssize(request.samples));
    if (request.wanted == Wanted::latest && request.samples.empty()) input->skip(available - count);
    input->read(count, request.samples);
    if (count > 0) health_.note_success();
    if (const std::int64_t missing = request.count - std::ssize(request.samples); missing > 0) {
      if (health_.is_stalled()) fail("it has given no samples for some seconds");
      return std::clamp(time_of(missing, rate_), card_.is_simulated() ? Duration() : shortest_pause, buffer_ / 4);
    }
    const Request served = std::move(request);
    requests_.pop_front();
    served.done(&served.samples);
  }
  return {};
}

void Microphone::close() {
  owner_.reset();
  timer_.stop();
  port_.close();
  for (const Request& request : std::exchange(requests_, {})) request.done(nullptr);
}

}  // namespace mote::audio
