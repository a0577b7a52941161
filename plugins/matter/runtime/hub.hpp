// The one node that all programs add their endpoints to, and what the pack keeps for each program.
#pragma once

#include "mote/cpp/commands.hpp"
#include "mote/cpp/device.hpp"
#include "mote/pack.hpp"
#include "runtime/machine.hpp"
#include "stack.hpp"
#include "wire/onboarding.hpp"

namespace mote::matter {

struct Program;

class Hub : public PackState {
 public:
  explicit Hub(Host table);
  ~Hub() override;

  /// Listens and is announced, except in virtual time and in tests. Throws a Failure.
  void go_online();
  [[nodiscard]] bool is_started() const { return is_started_; }
  [[nodiscard]] std::uint16_t port() const { return port_; }
  [[nodiscard]] Onboarding onboarding() const;

  /// For a program's next endpoint of that type. It is the one that controllers know it by, if there are any. Throws a
  /// Failure.
  EndpointNumber number_for(Program& program, Id type);
  /// In place of those that a program of that name had. Those stay while it is stopped, for controllers forget what
  /// goes.
  void publish(Program& program);
  /// Adds or removes the endpoint that makes the node a bridge.
  void follow_bridged();
  void deliver(Program& program, EndpointNumber endpoint, Id cluster, Id command);

  Host host;
  Machine machine{host, [this] { announcer_.start(host.now()); }};
  Stack stack;
  std::list<Program*> programs;

 private:
  /// Commands that programs have yet to deal with.
  struct Delivery {
    int pending = 0;
    bool has_succeeded = true;
    std::function<void(bool)> done;
    std::optional<Timer> limit;
  };

  void await_programs(std::function<void(bool)> done);
  /// Whether a program may be about to add endpoints that controllers know, and would take for gone.
  [[nodiscard]] bool is_gathering() const;
  void follow_relay();
  void announce();

  bool is_started_ = false;
  Duration gathering_end_{};
  EndpointNumber aggregator_ = static_cast<EndpointNumber>(host.integer_setting("aggregator"));
  std::uint16_t port_ = 0;
  std::map<EndpointNumber, std::string> owners_;
  std::shared_ptr<Delivery> delivery_;
  Timer delivery_end_{host, [this] { delivery_.reset(); }};
  CommandSender commands_{host};
  Listener relay_{host, [](mote_device_event /*event*/) {},
                  [this](const char* /*topic*/, const char* /*payload*/, std::uint32_t /*flags*/) { follow_relay(); }};
  std::map<std::string, mote_id> announced_;
  std::string shown_window_;
  Timer announcer_{host, [this] { announce(); }};
};

struct Program : SlotState {
  Program(const Slot& handle, Hub& shared) : slot(handle), hub(shared) { hub.programs.push_back(this); }
  ~Program() override;

  void ready() override { is_ready = true; }
  /// Its file's, and a number if a program of that name has asked before it.
  const std::string& name();
  /// Leaves its endpoints to the node, if that has them.
  void abandon();
  [[nodiscard]] std::optional<std::int32_t> callback() const { return slot.find_function("MatterInvoke"); }

  Slot slot;
  Hub& hub;
  std::map<EndpointNumber, std::shared_ptr<Endpoint>> endpoints;
  bool is_published = false;
  bool is_ready = false;
  std::string known_as;
};

BuiltinTable matter_builtins();

}  // namespace mote::matter
