// The host table, with C++ types. See mote/host.h for what each function promises.
#pragma once

#include <chrono>
#include <cstdlib>
#include <exception>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "mote/host.h"

namespace mote {

using Duration = std::chrono::microseconds;

/// Thrown by a builtin to stop the calling program. Any other exception does the same.
struct Fault : std::runtime_error {
  using std::runtime_error::runtime_error;
};

/// Thrown while a pack starts. The message follows the key, and is logged with the place where that was written.
struct BadSetting : std::runtime_error {
  BadSetting(std::string setting, const std::string& message) : std::runtime_error(message), key(std::move(setting)) {}

  std::string key;
};

class Host {
 public:
  explicit Host(const mote_host* table) : table_(table) {}

  [[nodiscard]] const mote_host* table() const { return table_; }

  void log(mote_log_level level, const std::string& text) const { table_->log(table_, level, text.c_str()); }
  void print(std::string_view text) const { table_->print(table_, text.data(), text.size()); }

  [[nodiscard]] std::optional<std::string> setting(const std::string& key) const {
    const char* value = table_->setting(table_, key.c_str());
    return value != nullptr ? std::optional<std::string>(value) : std::nullopt;
  }
  [[nodiscard]] bool flag_setting(const std::string& key) const { return setting(key) == "true"; }
  /// For integers and sizes.
  [[nodiscard]] std::int64_t integer_setting(const std::string& key) const {
    return std::strtoll(setting(key).value_or("0").c_str(), nullptr, 10);
  }
  [[nodiscard]] Duration duration_setting(const std::string& key) const { return Duration(integer_setting(key)); }
  [[nodiscard]] std::vector<std::string> setting_children(const std::string& key) const {
    std::vector<std::string> children;
    while (const char* child = table_->setting_child(table_, key.c_str(), static_cast<std::uint32_t>(children.size())))
      children.emplace_back(child);
    return children;
  }
  [[nodiscard]] bool is_sealed() const { return table_->is_sealed(table_); }
  [[nodiscard]] std::int64_t limit(const char* key) const { return table_->limit(table_, key); }

  [[nodiscard]] std::optional<std::string> data_folder(bool create) const {
    const char* path = table_->data_folder(table_, create);
    return path != nullptr ? std::optional<std::string>(path) : std::nullopt;
  }

  [[nodiscard]] std::string decode_text(std::string_view bytes) const {
    std::string text(3 * bytes.size(), '\0');
    text.resize(table_->decode_text(table_, bytes.data(), bytes.size(), text.data()));
    return text;
  }

  [[nodiscard]] Duration now() const { return Duration(table_->now(table_)); }
  [[nodiscard]] Duration wall_clock() const { return Duration(table_->wall_clock(table_)); }
  [[nodiscard]] bool is_virtual_time() const { return table_->is_virtual_time(table_); }

  template <class Table>
  [[nodiscard]] const Table* find_service(const char* name, std::uint32_t version) const {
    return static_cast<const Table*>(table_->find_service(table_, name, version));
  }

  template <class Table>
  [[nodiscard]] const Table* load_service(const char* name, std::uint32_t version) const {
    return static_cast<const Table*>(table_->load_service(table_, name, version));
  }
  /// Until the pack is unloaded. Throws if another pack offers it.
  void offer_service(const std::string& name, std::uint32_t version, const void* table) const {
    if (!table_->offer_service(table_, name.c_str(), version, table))
      throw std::runtime_error("another pack offers the service '" + name + "' already");
  }

  /// Runs code that the runtime called, and logs what it throws, since no exception may cross the ABI.
  template <class Action>
  bool guard(const Action& action) const noexcept {  // NOLINT(modernize-use-nodiscard)
    try {
      action();
      return true;
    } catch (const BadSetting& error) {
      table_->refuse_setting(table_, error.key.c_str(), error.what());
    } catch (const std::exception& error) {
      table_->log(table_, MOTE_LOG_ERROR, error.what());
    } catch (...) {
      table_->log(table_, MOTE_LOG_ERROR, "a pack threw something that is no std::exception");
    }
    return false;
  }

 private:
  const mote_host* table_;
};

class Slot {
 public:
  using Completion = std::function<void(bool completed, mote_scalar result)>;

  Slot(Host host, mote_slot* handle) : host_(host), handle_(handle) {}

  [[nodiscard]] Host host() const { return host_; }
  [[nodiscard]] mote_slot* handle() const { return handle_; }
  [[nodiscard]] std::string name() const { return host_.table()->slot_name(host_.table(), handle_); }

  [[nodiscard]] std::optional<std::int32_t> find_function(const char* name) const {
    const std::int32_t function = host_.table()->find_function(host_.table(), handle_, name);
    return function >= 0 ? std::optional(function) : std::nullopt;
  }

  // NOLINTNEXTLINE(modernize-use-nodiscard)
  bool fire(std::int32_t function, mote_firing firing, std::span<const mote_value> arguments = {},
            Completion done = {}) const {
    auto pending = done ? std::make_unique<Pending>(Pending{host_, std::move(done)}) : nullptr;
    const bool accepted = host_.table()->fire(host_.table(), handle_, function, firing, arguments.data(),
                                              static_cast<std::uint32_t>(arguments.size()),
                                              pending ? &Pending::complete : nullptr, pending.get());
    if (accepted) static_cast<void>(pending.release());
    return accepted;
  }

  [[nodiscard]] std::optional<mote_global> global(std::int32_t number) const {
    mote_global global{};
    global.size = sizeof global;
    return host_.table()->read_global(host_.table(), handle_, number, &global) ? std::optional(global) : std::nullopt;
  }
  void write_global(std::int32_t number, const mote_value& value) const {
    host_.table()->write_global(host_.table(), handle_, number, &value);
  }

 private:
  struct Pending {
    Host host;
    Completion done;

    static void complete(void* user, bool completed, mote_scalar result) {
      const std::unique_ptr<Pending> self(static_cast<Pending*>(user));
      self->host.guard([&] { self->done(completed, result); });
    }
  };

  Host host_;
  mote_slot* handle_;
};

/// The call in progress. A builtin that needs it takes it as a parameter, which programs do not see.
class Call {
 public:
  explicit Call(mote_call* call) : call_(call) {}

  [[nodiscard]] mote_call* raw() const { return call_; }
  [[nodiscard]] Host host() const { return Host(call_->host); }
  [[nodiscard]] Slot slot() const { return {host(), call_->slot}; }
  [[nodiscard]] bool in_callback() const { return call_->host->in_callback(call_); }

  [[nodiscard]] mote_id caller() const { return call_->host->caller(call_); }
  [[nodiscard]] std::int32_t entry() const { return call_->host->entry(call_); }
  void warn(const std::string& message) const { call_->host->warn(call_, message.c_str()); }
  void sleep(Duration duration, std::uint32_t flags = 0) const { call_->host->sleep(call_, duration.count(), flags); }
  void poll_clock(Duration resolution) const { call_->host->poll_clock(call_, resolution.count()); }
  void call_instead(std::int32_t function) const { call_->host->call_instead(call_, function); }

 private:
  mote_call* call_;
};

/// A timer that ends with this object.
class Timer {
 public:
  Timer(Host host, std::function<void()> action) : host_(host), action_(std::move(action)) {}
  Timer(const Slot& slot, std::function<void()> action)
      : host_(slot.host()), slot_(slot.handle()), action_(std::move(action)) {}
  Timer(const Timer&) = delete;
  Timer& operator=(const Timer&) = delete;
  ~Timer() { stop(); }

  /// Replaces any earlier start. `due` is a time of Host::now.
  void start(Duration due, Duration period = {}, std::uint32_t flags = 0) {
    stop();
    id_ = host_.table()->start_timer(host_.table(), slot_, due.count(), period.count(), flags, &Timer::expire, this);
  }

  void stop() {
    if (id_ != 0) host_.table()->cancel(host_.table(), std::exchange(id_, 0));
  }

 private:
  static void expire(void* user) {
    auto& self = *static_cast<Timer*>(user);
    // The action may destroy this object.
    Host(self.host_).guard(std::function(self.action_));
  }

  Host host_;
  mote_slot* slot_ = nullptr;
  std::function<void()> action_;
  mote_id id_ = 0;
};

/// A watch on a descriptor that ends with this object. It must end before the descriptor is closed.
class Watch {
 public:
  Watch(Host host, std::function<void(std::uint32_t events)> action) : host_(host), action_(std::move(action)) {}
  Watch(const Watch&) = delete;
  Watch& operator=(const Watch&) = delete;
  ~Watch() { stop(); }

  /// Replaces any earlier start.
  void start(int descriptor, std::uint32_t flags) {
    stop();
    id_ = host_.table()->watch(host_.table(), nullptr, descriptor, flags, &Watch::notify, this);
  }

  void stop() {
    if (id_ != 0) host_.table()->cancel(host_.table(), std::exchange(id_, 0));
  }

 private:
  static void notify(void* user, std::uint32_t events) {
    auto& self = *static_cast<Watch*>(user);
    // The action may destroy this object.
    Host(self.host_).guard([action = self.action_, events] { action(events); });
  }

  Host host_;
  std::function<void(std::uint32_t)> action_;
  mote_id id_ = 0;
};

/// The base of a pack's state: one for each runtime. The derived class is constructed from a Host.
struct PackState {
  PackState() = default;
  explicit PackState(Host /*host*/) {}
  PackState(const PackState&) = delete;
  PackState& operator=(const PackState&) = delete;
  virtual ~PackState() = default;
  virtual void services_changed() {}
  virtual void load_providers() {}
};

/// The base of what a pack keeps for each slot. The derived class is constructed from a Slot and the pack's state.
struct SlotState {
  SlotState() = default;
  SlotState(const Slot& /*slot*/, PackState& /*pack*/) {}
  SlotState(const SlotState&) = delete;
  SlotState& operator=(const SlotState&) = delete;
  virtual ~SlotState() = default;
  virtual void ready() {}
  virtual void global_written(std::int32_t /*global*/) {}
};

}  // namespace mote
