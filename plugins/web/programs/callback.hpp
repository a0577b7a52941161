// A program's web callback, which serves the requests that wait for it one after another.
#pragma once

#include <deque>

#include "programs/rendering.hpp"

namespace mote::web {

inline constexpr const char* unfinished = " has not finished: it was stopped, or the log has its fault";

class Callback {
 public:
  /// `is_whole` is false if the program has faulted, stopped or sent too much.
  using Done = std::function<void(Rendering& rendering, bool is_whole)>;

  Callback(const Slot& slot, const char* name) : slot_(slot), name_(name) {}
  Callback(const Callback&) = delete;
  Callback& operator=(const Callback&) = delete;
  ~Callback() = default;

  /// A slot has no functions yet while its packs start.
  [[nodiscard]] bool exists() { return function_ || (function_ = slot_.find_function(name_)); }
  /// It must exist. `done` may be called at once, and is not called if the exchange has ended before its turn.
  void ask(Rendering rendering, Done done);
  /// Null unless the call comes from a run that this has started.
  Rendering* rendering_for(Call call) {
    return current_ && call.in_callback() && call.entry() == function_ ? &current_->rendering : nullptr;
  }

 private:
  struct Job {
    Rendering rendering;
    Done done;
  };

  void start_next();
  void finish(bool completed);

  Slot slot_;
  const char* name_;
  std::optional<std::int32_t> function_;
  std::optional<Job> current_;
  std::deque<Job> waiting_;
};

}  // namespace mote::web
