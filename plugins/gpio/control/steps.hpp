// What the pack adds to scenarios. docs/testing.md describes each word.
#pragma once

#include "board/board.hpp"
#include "mote/cpp/steps.hpp"
#include "notation.hpp"

namespace mote::gpio {

using scenario::for_each_entry;
using scenario::one_or_more;
using scenario::read_at;
using scenario::Step;
using scenario::text_of;

void offer_stimuli(scenario::Words& words, Board& board);
void offer_expectations(scenario::Words& words, Board& board);

inline std::vector<mote_can_frame> can_frames(const mote_node& node) {
  std::vector<mote_can_frame> frames;
  for (const mote_node& item : one_or_more(node))
    frames.push_back(read_at(item, [&] { return parse_frame(text_of(item)); }));
  return frames;
}

}  // namespace mote::gpio
