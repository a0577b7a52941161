#include "control/steps.hpp"

#include "linux/system.hpp"
#include "notation.hpp"

namespace mote::gpio {

using scenario::Mistake;
using scenario::text_of;

Steps::Steps(Board& board) : board_(board) {
  offer_stimuli(*this);
  offer_expectations(*this);
}

void Steps::offer(const std::string& service, Maker make, std::uint32_t flags) {
  const auto maker = [this, make](const mote_node& value, const std::string& folder) {
    return make(board_, value, folder);
  };
  board_.host.offer_service(service, MOTE_SCENARIO_VERSION, kinds_.emplace_back(maker, flags).table());
}

void for_each_entry(const mote_node& map, const std::string& example,
                    const std::function<void(const mote_node&)>& take) {
  for (const mote_node& entry : scenario::entries_of(map, example)) read_at(entry, [&] { take(entry); });
}

std::span<const mote_node> one_or_more(const mote_node& node) {
  if (node.kind != MOTE_NODE_LIST) return {&node, 1};
  if (node.child_count == 0) throw Mistake(node, "the list is empty");
  return scenario::children_of(node);
}

std::string serial_bytes(const mote_node& node, const std::string& folder) {
  const std::string_view form = node.kind == MOTE_NODE_MAP && node.child_count == 1 ? node.children[0].key : "";
  std::string bytes;
  if (node.kind == MOTE_NODE_TEXT) {
    bytes = text_of(node);
  } else if (form == "hex") {
    bytes = parse_hex_bytes(text_of(node.children[0]));
  } else if (form == "file") {
    const std::string name = text_of(node.children[0]);
    const std::string path = name.starts_with('/') ? name : concat(folder, "/", name);
    if (exists(path) && !is_regular_file(path)) fail(path, " is no regular file");
    bytes = read_file(path, "paths are relative to the scenario");
  }
  if (bytes.empty()) throw Mistake(node, "serial bytes are a text, {hex: 01 A0 FF} or {file: PATH}, and not empty");
  return bytes;
}

std::vector<mote_can_frame> can_frames(const mote_node& node) {
  std::vector<mote_can_frame> frames;
  for (const mote_node& item : one_or_more(node))
    frames.push_back(read_at(item, [&] { return parse_frame(text_of(item)); }));
  return frames;
}

}  // namespace mote::gpio
