#include "kernel/runtime/slot.hpp"

#include "kernel/base/error.hpp"
#include "kernel/runtime/runtime.hpp"

namespace mote {
namespace {

/// In virtual time the intervals fly by, and a save at each would be all that the run does.
constexpr Time least_real_time_between_saves = 1'000'000;

/// The function that starts an image which is linked later: its initialiser, then its entry.
void add_starter(Image& image, const std::string& path) {
  const SourceLine source = image.functions[image.entry].code.front().source;
  Function starter{.name = "(start)", .type = {image.functions[image.entry].type.result, {}}};
  for (const std::uint32_t function : {image.initialiser, image.entry}) {
    if (!image.functions[function].type.parameters.empty())
      fail(Failure::program, path, "bad bytecode: an entry has parameters");
    starter.code.push_back({Opcode::call, function, 0, source});
    if (starter.code.size() == 1 && !image.functions[function].type.result.is_void())
      starter.code.push_back({Opcode::drop, 0, 0, source});
  }
  starter.code.push_back({Opcode::leave, 0, 0, source});
  image.entry = static_cast<std::uint32_t>(image.functions.size());
  image.functions.push_back(std::move(starter));
}

}  // namespace

Slot::Slot(Runtime& runtime, const SlotChoice& choice, SharedImage image)
    : runtime_(runtime),
      choice_(choice),
      name_(choice.store_name()),
      code_(runtime, this),
      scheduler_(runtime, code_, [this] { wake(); }) {
  if (has_persistent_globals(*image)) {
    store_ = runtime.stores().open(runtime.data_folder() + "/persist", name_);
    store_path_ = store_->path();
    if (!store_->damage().empty()) runtime.log(MOTE_LOG_WARNING, store_->damage());
  }
  if (image->is_exclusive) scheduler_.make_exclusive();
  try {
    const auto entries = code_.link(std::move(image), choice_.program);
    scheduler_.start(Task::Kind::free, entries.initialiser, {},
                     [this, entries](bool completed, mote_scalar /*result*/) {
                       if (completed) run_main(entries.entry);
                     });
  } catch (...) {
    state_ = MOTE_SLOT_STOPPED;
    code_.detach_packs();
    runtime_.release(this);
    runtime_.dequeue(*this);
    throw;
  }
}

Slot::~Slot() {
  if (!has_ended()) finish();
  if (is_queued_) runtime_.dequeue(*this);
}

bool Slot::uses(std::string_view pack) const {
  return std::ranges::any_of(code_.packs(),
                             [&](const LinkedCode::Attachment& item) { return item.pack->name() == pack; });
}

mote_slot_status Slot::status() const {
  return {sizeof(mote_slot_status),
          state_,
          choice_.program.c_str(),
          scheduler_.fault().c_str(),
          store_path_.c_str(),
          code_.memory_used(),
          static_cast<std::uint32_t>(scheduler_.task_count()),
          static_cast<std::uint32_t>(scheduler_.call_depth())};
}

void Slot::wake() {
  if (!has_ended() && !std::exchange(is_queued_, true)) runtime_.enqueue(*this);
}

// Starting

void Slot::run_main(std::int32_t entry) {
  if (store_) {
    store_->restore(code_.globals());
    // A restored value is no change.
    for (const PlacedGlobal& global : code_.globals()) {
      if (global.declaration.has(MOTE_GLOBAL_WATCHED) && global.declaration.has(MOTE_GLOBAL_PERSISTENT)) {
        std::memcpy(global.data + Global::shadow_offset, global.data, engine::number_size);
      }
    }
    save_periodically();
  }
  is_initialised_ = true;
  scheduler_.start(Task::Kind::free, entry, {}, [this, entry](bool completed, mote_scalar result) {
    if (!completed) return;
    exit_status_ = code_.function(entry).type.result == float_type ? mote_float_to_int(result.f) : result.i;
    run_in_turn(code_.find_callbacks(MOTE_ON_START), [this] { become_ready(); });
  });
}

void Slot::run_in_turn(std::vector<std::int32_t> callbacks, std::function<void()> last) {
  if (callbacks.empty()) return last();
  const std::int32_t first = callbacks.front();
  callbacks.erase(callbacks.begin());
  scheduler_.start(Task::Kind::life_cycle, first, {},
                   [this, state = state_, rest = std::move(callbacks), last = std::move(last)](bool, mote_scalar) {
                     if (state_ == state) run_in_turn(rest, last);
                   });
}

void Slot::become_ready() {
  state_ = MOTE_SLOT_READY;
  scheduler_.open();
  for (const auto& [pack, state] : std::vector(code_.packs())) {
    if (const auto ready = pack->library.pack.slot_ready) ready(pack->state, state);
  }
}

// Running

bool Slot::fire(std::int32_t function, std::uint32_t firing, std::span<const mote_value> arguments,
                Task::Completion done) {
  if (!takes_work() || (firing == MOTE_FIRE_TICK && (state_ != MOTE_SLOT_READY || scheduler_.is_busy(function))))
    return false;
  return scheduler_.start(firing == MOTE_FIRE_TASK ? Task::Kind::free : Task::Kind::event, function, arguments,
                          std::move(done));
}

std::int32_t Slot::extend(Image image, const std::string& path, bool is_transient) {
  if (!takes_work()) fail(Failure::program, path, "the slot has stopped");
  add_starter(image, path);
  code_.unlink_transients(scheduler_.latest_function());
  const std::size_t attached = code_.packs().size();
  const std::int32_t starter = code_.link(std::make_shared<const Image>(std::move(image)), path, is_transient).entry;
  for (std::size_t index = attached; state_ == MOTE_SLOT_READY && index < code_.packs().size(); ++index) {
    const auto [pack, state] = code_.packs()[index];
    if (const auto ready = pack->library.pack.slot_ready) ready(pack->state, state);
  }
  return starter;
}

std::int64_t Slot::take_turn() {
  is_queued_ = false;
  if (has_ended()) return 0;
  if (wants_to_stop_ && takes_work() && scheduler_.fault().empty()) begin_stop();
  const Time start = Clock::real_time();
  const std::int64_t work = scheduler_.run_slice();
  time_used_ += Clock::real_time() - start;
  if (!scheduler_.fault().empty() || (state_ == MOTE_SLOT_STOPPING && scheduler_.task_count() == 0)) {
    finish();
    return work;
  }
  if (is_save_due_ && !scheduler_.is_inside_callback()) save();
  if (scheduler_.can_run()) wake();
  return work;
}

// Saving and stopping

bool Slot::save() {
  is_save_due_ = false;
  if (!store_ || !is_initialised_) return true;
  try {
    store_->save(code_.globals());
    save_problem_.clear();
  } catch (const FileError& problem) {
    if (std::exchange(save_problem_, problem.what()) != problem.what()) {
      runtime_.log(
          MOTE_LOG_ERROR,
          concat("cannot save the persistent variables: ", problem.what(), "; the file keeps its earlier values"),
          store_path_);
    }
  }
  return save_problem_.empty();
}

void Slot::save_periodically() {
  const Time interval = runtime_.setup().manifest.persist.number("interval");
  if (interval == 0) return;
  runtime_.loop().start_timer({.slot = this}, runtime_.clock().now() + interval, interval, 0, [this] {
    if (runtime_.clock().is_virtual() && Clock::real_time() - last_periodic_save_ < least_real_time_between_saves)
      return;
    last_periodic_save_ = Clock::real_time();
    is_save_due_ = true;
    wake();
  });
}

void Slot::request_stop() {
  wants_to_stop_ = true;
  wake();
}

void Slot::begin_stop() {
  state_ = MOTE_SLOT_STOPPING;
  runtime_.loop().cancel_timers(this);
  scheduler_.close();
  const Time limit = runtime_.setup().manifest.limits.number("stop_time");
  runtime_.loop().start_timer({.slot = this}, runtime_.clock().now() + limit, 0, MOTE_KEEP_ALIVE, [this] {
    runtime_.log(MOTE_LOG_WARNING, "the program did not stop within limits.stop_time, and is cut off", choice_.program);
    finish();
  });
  if (is_initialised_) run_in_turn(code_.find_callbacks(MOTE_ON_STOP), [] {});
}

void Slot::finish() {
  const bool has_faulted = !scheduler_.fault().empty();
  state_ = has_faulted ? MOTE_SLOT_FAULTED : MOTE_SLOT_STOPPED;
  if (has_faulted) runtime_.console().message(scheduler_.fault());
  scheduler_.abort();
  const bool is_saved = save();
  if (store_ && is_initialised_) runtime_.stores().close(store_, is_saved);
  if (!is_saved || has_faulted) exit_status_ = static_cast<int>(Failure::fault);
  code_.detach_packs();
  runtime_.release(this);
  store_.reset();
  if (!choice_.is_helper) runtime_.slots().note_end(*this);
}

}  // namespace mote
