// What the pack keeps for one program, and what its builtins share.
#pragma once

#include "board/board.hpp"
#include "board/multiplexer.hpp"
#include "board/one_wire.hpp"
#include "mote/cpp/arrays.hpp"

namespace mote::gpio {

struct Program : SlotState {
  Program(const Slot& slot, Board& shared);
  Program(const Program&) = delete;
  Program& operator=(const Program&) = delete;
  ~Program() override;

  /// Gives a builtin its result from the device's reply, which is nothing after a Failure too.
  using Finish = std::int32_t (*)(Call call, const Reply& reply);

  /// Does the work while only this program waits, and warns of its Failure. `on_the_wire` is how long it would take on
  /// a real bus. The builtin must return the result.
  std::int32_t transfer(Call call, const Device& device, Duration on_the_wire, Work work, Finish finish);

  /// In virtual time, a loop that waits for input counts as waiting. The builtin may then be called again, so it must
  /// have had no effect.
  void note_polling(Call call) const {
    if (has_virtual_time_) call.poll_clock(std::chrono::milliseconds(1));
  }

  struct SerialHandle {
    std::unique_ptr<Port> port;
    std::size_t buffer_size = 0;  // that the program has asked for
    bool was_asked = false;       // what is available, since it last gave a byte
  };

  struct Spi {
    struct Select {
      int pin = -1;
      std::shared_ptr<Line> line;
    };

    SpiBus* bus = nullptr;
    std::shared_ptr<SpiBus> bit_banged;
    int hertz = 0;
    std::array<Select, 4> selects;
  };

  struct Can {
    std::unique_ptr<CanNode> node;
    std::array<int, 2> pins{};
    bool only_listens = false;
    CanFilter filter;
  };

  Board& board;
  Owner owner;
  std::array<SerialHandle, 3> serial;
  Spi spi;
  Can can;
  std::shared_ptr<OneWireMaster> one_wire;
  int one_wire_pin = 0;
  std::unique_ptr<Multiplexer> multiplexer;
  std::map<std::int32_t, std::int32_t> scaled_duties;  // as gpio.write_scaled was given them, by pins

 private:
  void spend(Call call, Duration on_the_wire);

  bool has_virtual_time_;
  Duration last_transfer_{};
  Duration unspent_{};
};

/// The result of the continuation: now, or when the link has settled.
inline std::int32_t when_settled(Call call, Link& link, const Continuation& continuation) {
  if (link.is_settled()) return continuation(call);
  link.on_settled = [suspension = Suspension(call, MOTE_HOLD_SLOT), continuation] { suspension.resume(continuation); };
  return 0;
}

inline std::int32_t has_succeeded(Call /*call*/, const Reply& reply) { return reply ? 1 : 0; }
inline std::int32_t first_byte(Call /*call*/, const Reply& reply) {
  return reply && !reply->empty() ? static_cast<std::uint8_t>(reply->front()) : 0;
}

}  // namespace mote::gpio
