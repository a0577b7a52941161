// The members of SENSOR: from sources that answer at once, and from programs' JsonCall, which takes its turn.
#pragma once

#include <set>

#include "mote/cpp/agenda.hpp"
#include "probes.hpp"

namespace mote::device {

class Sensors;

/// One program's JsonCall.
class Reporter {
 public:
  Reporter(Sensors& sensors, const Slot& slot, std::int32_t function);
  Reporter(const Reporter&) = delete;
  Reporter& operator=(const Reporter&) = delete;
  ~Reporter();

  [[nodiscard]] bool is_reporting() const { return pieces_.has_value(); }
  /// Throws a Failure if there is too much.
  void append(std::string_view text);

 private:
  friend class Sensors;

  void ask();
  void finish();

  Sensors& sensors_;
  Slot slot_;
  std::int32_t function_;
  std::optional<std::vector<std::string>> pieces_;
  std::size_t size_ = 0;
  std::string members_;  // of the latest call that has ended
  bool is_overdue_ = false;
  bool has_warned_ = false;
};

class Sensors {
 public:
  using Source = std::function<std::string(bool names_only)>;
  using Done = std::function<void(const std::string& reported)>;

  explicit Sensors(Host host);

  mote_id add(std::string owner, Source source);
  void remove(mote_id source) { sources_.erase(source); }
  /// Those of the sources.
  std::string members(bool names_only = false);
  /// For the main page. Without rows of its own, a source has one for each value.
  void set_rows(mote_id source, std::function<std::string()> rows);
  std::string rows();
  /// Or "", with a warning the first time.
  std::string checked(std::string members, const std::string& owner);

  /// Whether `collect` could find more than `members` has.
  [[nodiscard]] bool has_more(const Reporter* except) const;
  /// Calls each JsonCall, and `done` from the loop with their members. One that takes too long is left out.
  void collect(const Reporter* except, Done done);
  /// The same from their last calls.
  [[nodiscard]] std::string last_reported() const;

 private:
  friend class Reporter;

  struct Entry {
    std::string owner;
    Source members;
    std::function<std::string()> rows{};
  };

  struct Collection {
    Done done;
    std::set<const void*> awaited{};
    std::map<const Reporter*, std::string> members{};
    std::optional<Timer> limit{};
  };

  /// `awaited` has answered, or is gone.
  void note(const void* awaited);
  void conclude(std::list<Collection>::iterator collection);

  Host host_;
  mote_id last_id_ = 0;
  std::map<mote_id, Entry> sources_;
  std::set<std::string> warned_owners_;
  std::vector<Reporter*> reporters_;
  std::list<Collection> collections_;
  Agenda agenda_;
  Probes probes_;
};

}  // namespace mote::device
