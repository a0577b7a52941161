// The runtime's own console commands, which manage its slots and packs. docs/daemon.md describes them.
#pragma once

#include "kernel/control/changes.hpp"
#include "kernel/control/slot_file.hpp"

namespace mote {

class Control {
 public:
  explicit Control(Runtime& runtime);
  Control(const Control&) = delete;
  Control& operator=(const Control&) = delete;
  ~Control() { runtime_.release(this); }

  /// Makes this a daemon's control: defines the slots of the manifest and of /tinyc.cfg, and starts those with
  /// autoexec. One that cannot start is reported, and harms no other.
  void start_slots();
  void reload_manifest(const Changes::Done& done);
  Changes& changes() { return changes_; }

 private:
  /// The slot that a payload starts with, or slot 0; and the rest.
  struct Target {
    SlotNumber number = 0;
    std::string rest;
  };

  void add(const char* name, void (Control::*handler)(const Command&, const char* name), bool is_for_owner = false);
  void reply(const Command& command, const char* name, std::string value);
  /// `after` runs if the change has been made.
  void change(const Command& command, const char* name, std::function<Change()> plan, std::function<void()> after = {});
  [[nodiscard]] Target target_of(std::string_view payload) const;
  SlotEntry& require_slot(SlotNumber number);
  std::string find_program(const Command& command, const std::string& name);
  SlotDefinition definition_for(const Command& command, const Target& target);
  void start_slot(SlotNumber number, const SlotDefinition& definition);
  void record(SlotNumber number, bool autoexec);

  void show(const Command& command, const char* name);
  void run(const Command& command, const char* name);
  void stop(const Command& command, const char* name);
  void set_autoexec(const Command& command, const char* name);
  void set_turn_length(const Command& command, const char* name);
  void set_info(const Command& command, const char* name);
  void list_packs(const Command& command, const char* name);
  template <Change (*Plan)(Runtime&, const std::string&)>
  void change_pack(const Command& command, const char* name);
  void reload(const Command& command, const char* name);

  Runtime& runtime_;
  Changes changes_{runtime_};
  std::string programs_folder_ = runtime_.data_folder() + "/fs";
  bool is_daemon_ = false;
  bool shows_info_ = false;
};

}  // namespace mote
