// What the pack keeps for each program: its accessories, and the variables behind them.
#pragma once

#include "runtime/hub.hpp"

namespace mote::homekit {

class Program final : public SlotState, public Driver {
 public:
  /// A global, or an element or a field of one.
  struct Variable {
    std::int32_t global;
    MutableArray storage;
  };

  struct Device {
    std::string name;
    std::int32_t type;
    std::vector<std::optional<Variable>> variables{};
  };

  Program(const Slot& handle, Hub& shared) : slot(handle), hub(shared) { hub.programs.push_back(this); }
  ~Program() override;

  /// Its file's, and a number if a program of that name has asked before it.
  const std::string& name();
  [[nodiscard]] bool is_started() const { return is_started_; }
  /// Whether a controller has written the variable since this was last asked.
  bool take_mark(const MutableArray& storage) { return written_.erase(storage.data()) > 0; }

  /// The first after a start begins a new list.
  void add(Device device);

  // These throw a Failure.

  /// To the latest device.
  void bind(const Variable& variable);
  /// With those that have been added.
  void start();
  void start(std::vector<Device> devices);

  void stop();

  [[nodiscard]] float load(std::size_t device, std::size_t variable) const override;
  void store(std::size_t device, std::size_t variable, float value) override;
  void report(std::size_t device, std::size_t variable, float value, Done done) override;

  Slot slot;
  Hub& hub;

 private:
  std::string name_;
  std::vector<Device> added_;
  bool is_list_closed_ = false;
  std::vector<Device> offered_;
  bool is_started_ = false;
  std::set<const void*> written_;
};

BuiltinTable homekit_builtins();

}  // namespace mote::homekit
