// What the pack adds to scenarios. docs/testing.md describes each word.
#pragma once

#include <list>

#include "board/board.hpp"

namespace mote::gpio {

class Steps {
 public:
  using Maker = std::unique_ptr<scenario::Step> (*)(Board&, const mote_node& value, const std::string& folder);

  explicit Steps(Board& board);

  void offer(const std::string& service, Maker make, std::uint32_t flags = 0);

 private:
  Board& board_;
  std::list<scenario::StepKind> kinds_;
};

void offer_stimuli(Steps& steps);
void offer_expectations(Steps& steps);

/// Gives what `read` returns, and turns its Failure into a mistake at the node's line.
template <class Read>
auto read_at(const mote_node& node, const Read& read) {
  try {
    return read();
  } catch (const Failure& failure) {
    throw scenario::Mistake(node, failure.what());
  }
}

/// Calls `take` with each entry of a map, and places its Failure there.
void for_each_entry(const mote_node& map, const std::string& example,
                    const std::function<void(const mote_node&)>& take);
/// The node itself, unless it is a list.
std::span<const mote_node> one_or_more(const mote_node& node);
/// From a text, {hex: ...} or {file: ...}.
std::string serial_bytes(const mote_node& node, const std::string& folder);
std::vector<mote_can_frame> can_frames(const mote_node& node);

}  // namespace mote::gpio
