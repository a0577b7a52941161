#include "steps.hpp"

namespace mote::net {
namespace {

using namespace scenario;
using Peers = std::map<std::string, Peer>;

CannedReply read_reply(const mote_node& entry, const std::string& folder) {
  CannedReply reply{entry.key};
  if (!reply.url.starts_with("http://") && !reply.url.starts_with("https://"))
    fail("a URL starts with http:// or https://");
  if (entry.kind == MOTE_NODE_TEXT) return {reply.url, 200, text_of(entry)};
  for (const mote_node& part : entries_of(entry, "{status: 404, body: TEXT, delay: 2s}")) {
    const std::string_view key = part.key;
    if (key == "body") {
      reply.body = bytes_of(part, folder);
    } else if (key == "delay") {
      reply.delay = duration_of(part);
    } else if (key != "status") {
      throw Mistake(part, "a reply has a status, a body and a delay");
    } else if (const auto status = parse_number(text_of(part)); status >= 200 && status < 600) {
      reply.status = static_cast<int>(*status);
    } else {
      reply.status = text_of(part) == "down" ? 0 : throw Mistake(part, "a status is 200 to 599, or down");
    }
  }
  return reply;
}

std::unique_ptr<Step> can_replies(Stage& stage, const mote_node& value, const std::string& folder) {
  auto actions = std::make_unique<Actions>();
  for_each_entry(value, R"({"http://meter/status": TEXT})", [&](const mote_node& entry) {
    actions->list.emplace_back([&stage, reply = read_reply(entry, folder)] { stage.replies.push_back(reply); });
  });
  return actions;
}

std::unique_ptr<Step> expect_texts(Transcript& transcript, const mote_node& value, const std::string& folder) {
  auto all = std::make_unique<AllOf>();
  all->add_bytes("", transcript, value, folder);
  return all;
}

Peer& peer_of(Peers& peers, const mote_node& entry) {
  const std::string key = entry.key;
  const std::string digits = key.substr(key.rfind(':') + 1);
  if (digits != concat(checked_port(std::strtol(digits.c_str(), nullptr, 10))))
    fail("a peer is HOST:PORT, or a program's own port");
  return peers[key];
}

std::unique_ptr<Step> send_bytes(Peers& peers, const mote_node& value, const std::string& folder) {
  auto actions = std::make_unique<Actions>();
  for_each_entry(value, R"({"meter:502": {hex: 00 01}, 8888: hello})", [&](const mote_node& entry) {
    for (const mote_node& item : one_or_more(entry)) {
      actions->list.emplace_back([&peer = peer_of(peers, entry), bytes = bytes_of(item, folder)] {
        peer.waiting.push_back(bytes);
        peer.notify();
      });
    }
  });
  return actions;
}

std::unique_ptr<Step> expect_bytes(Peers& peers, const mote_node& value, const std::string& folder) {
  auto all = std::make_unique<AllOf>();
  for_each_entry(value, R"({"meter:502": {hex: 00 01}})", [&](const mote_node& entry) {
    all->add_bytes(concat(entry.key, " got "), peer_of(peers, entry).sent, entry, folder);
  });
  return all;
}

std::unique_ptr<Step> switch_peers(Peers& peers, const mote_node& value, const std::string& /*folder*/) {
  auto actions = std::make_unique<Actions>();
  for_each_entry(value, R"({"meter:502": down})", [&](const mote_node& entry) {
    actions->list.emplace_back([&peer = peer_of(peers, entry), is_down = !is_up(entry)] {
      peer.is_down = is_down;
      peer.notify();
    });
  });
  return actions;
}

}  // namespace

void offer_steps(Words& words, Net& net) {
  Stage& stage = net.stage;
  offer_mqtt_steps(words, net.mqtt);
  words.stimulus("http", std::bind_front(can_replies, std::ref(stage)), MOTE_STEP_LASTS);
  words.expectation("http", std::bind_front(expect_texts, std::ref(stage.requests)));
  words.expectation("mail", std::bind_front(expect_texts, std::ref(stage.mails)));
  words.stimulus("peer", std::bind_front(switch_peers, std::ref(stage.tcp)), MOTE_STEP_LASTS);
  for (const auto& [word, peers] : {std::pair{"tcp", &stage.tcp}, {"udp", &stage.udp}}) {
    words.stimulus(word, std::bind_front(send_bytes, std::ref(*peers)));
    words.expectation(word, std::bind_front(expect_bytes, std::ref(*peers)));
  }
}

}  // namespace mote::net
