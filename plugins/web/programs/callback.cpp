#include "programs/callback.hpp"

namespace mote::web {

void Callback::ask(Rendering rendering, Done done) {
  // Behind a run that never ends, they would pile up.
  while (!waiting_.empty() && !waiting_.front().rendering.exchange->is_open()) waiting_.pop_front();
  waiting_.push_back({std::move(rendering), std::move(done)});
  start_next();
}

void Callback::start_next() {
  const auto done = [this](bool completed, mote_scalar /*result*/) {
    finish(completed);
    start_next();
  };
  while (!current_ && !waiting_.empty()) {
    if (waiting_.front().rendering.exchange->is_open()) current_.emplace(std::move(waiting_.front()));
    waiting_.pop_front();
    if (current_ && !slot_.fire(*function_, MOTE_FIRE_EVENT, {}, done)) finish(false);
  }
}

void Callback::finish(bool completed) {
  Job job = *std::exchange(current_, std::nullopt);
  job.rendering.exchange->attempt([&] { job.done(job.rendering, completed && !job.rendering.has_overflowed()); });
}

}  // namespace mote::web
