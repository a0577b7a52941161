// What commands have set, kept in the data folder. docs/formats.md describes the file.
#pragma once

#include <atomic>

#include "documents.hpp"
#include "mote/cpp/worker.hpp"

namespace mote::device {

/// A value is the stored one, or else the manifest's. A later change of the manifest wins over an earlier command.
class Store {
 public:
  Store(Host host, Texts defaults);
  Store(const Store&) = delete;
  Store& operator=(const Store&) = delete;
  ~Store();

  /// "" if there is none.
  [[nodiscard]] const std::string& text(std::string_view name) const;
  [[nodiscard]] std::int64_t number(std::string_view name) const;
  /// From -180 to 180, whatever the file says.
  [[nodiscard]] double degrees(std::string_view name) const;
  [[nodiscard]] bool is_stored(std::string_view name) const { return values_.contains(name); }

  /// It is written within `delay`, and at the end. Returns whether it has changed.
  bool set(const std::string& name, const std::string& value, Duration delay = std::chrono::seconds(1));
  /// The same, but not if the store has no file yet, so that a mere start makes no data folder.
  void set_quietly(const std::string& name, const std::string& value);
  void reset(const std::string& name);

 private:
  /// A value with the default that it replaced; or nothing to remove it.
  using Changes = std::map<std::string, std::optional<std::pair<std::string, std::string>>>;

  [[nodiscard]] const std::string& fallback(std::string_view name) const;
  void read();
  void save_within(Duration delay);
  void save();
  /// On the worker's thread. Gives an errno value.
  [[nodiscard]] int write(const std::string& folder, const Changes& changes) const;

  Host host_;
  Texts defaults_;
  Texts values_;
  Changes changes_;  // that no write has succeeded with
  bool has_file_ = false;
  bool is_writing_ = false;
  std::optional<Duration> due_;
  std::atomic<int> error_ = 0;  // of the latest write
  Timer timer_;
  std::optional<Worker> worker_;
};

}  // namespace mote::device
