// Commands from a descriptor, a line each, carried out one after another.
#pragma once

#include "kernel/runtime/runtime.hpp"

namespace mote {

class Session {
 public:
  static constexpr std::size_t longest_line = 64 << 10;

  /// Replies go back through the descriptor if it is a socket, and else to the console.
  Session(Runtime& runtime, Descriptor descriptor, bool is_socket);
  Session(const Session&) = delete;
  Session& operator=(const Session&) = delete;
  ~Session() { runtime_.release(this); }

  [[nodiscard]] bool has_ended() const { return descriptor_.get() < 0; }
  [[nodiscard]] bool is_busy() const { return is_busy_; }

 private:
  /// Does the next thing that needs no waiting, and then waits for what is missing.
  void advance();
  void wait_for(std::uint32_t event);
  void receive();
  void send();
  void answer(const std::string& json);

  Runtime& runtime_;
  Descriptor descriptor_;
  bool is_socket_;
  mote_id watch_ = 0;
  std::string input_;
  std::string output_;
  bool is_busy_ = false;
  bool is_at_end_ = false;
  bool is_in_long_line_ = false;
};

}  // namespace mote
