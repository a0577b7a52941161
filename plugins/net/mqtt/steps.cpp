// The words `mqtt` and `broker` of scenarios.
#include "steps.hpp"

#include "mote/cpp/json_path.hpp"

namespace mote::net {
namespace {

using namespace scenario;

/// What the runtime has published, for as long as an expectation looks.
struct Log {
  struct Entry {
    Message message;
    bool is_used = false;
  };

  std::deque<Entry> entries;
  std::size_t first = 0;  // the number of the first, among all that there have been
  int readers = 0;
};

using Test = std::function<bool(const std::string& payload)>;

void add_member_tests(const mote_node& node, const std::string& path, std::vector<Test>& tests) {
  for (const mote_node& child : children_of(node))
    add_member_tests(child, concat(path, path.empty() ? "" : "#", child.key), tests);
  if (node.child_count > 0) return;
  std::optional<Range> range;
  try {
    range.emplace(node);
  } catch (const Mistake&) {
    // It is compared as a text.
  }
  tests.emplace_back([path, range, text = text_of(node)](const std::string& payload) {
    const auto value = find_in_json(payload, path);
    const auto number = parse_number(value.value_or(""));
    return range && number ? range->contains(*number) : value == text;
  });
}

/// Nothing for any payload, a text for exactly that, or members that it has.
std::vector<Test> tests_of(const mote_node& node) {
  std::vector<Test> tests;
  if (node.kind == MOTE_NODE_TEXT)
    tests.emplace_back([text = text_of(node)](const std::string& payload) { return payload == text; });
  if (node.kind == MOTE_NODE_MAP) add_member_tests(node, "", tests);
  return tests;
}

/// Holds when its payloads have been published on a topic, in their order.
class MessageExpectation final : public Step {
 public:
  MessageExpectation(std::shared_ptr<Log> log, const mote_node& entry) : log_(std::move(log)), filter_(entry.key) {
    check_filter(filter_);
    for (const mote_node& item : one_or_more(entry)) {
      if (item.kind == MOTE_NODE_LIST) throw Mistake(item, "a payload is a text, or members such as {POWER: ON}");
      payloads_.push_back(tests_of(item));
    }
  }
  MessageExpectation(const MessageExpectation&) = delete;
  MessageExpectation& operator=(const MessageExpectation&) = delete;
  ~MessageExpectation() override {
    if (start_ && --log_->readers == 0) log_->first += std::exchange(log_->entries, {}).size();
  }

  void start() override {
    ++log_->readers;
    start_ = next_ = log_->first + log_->entries.size();
  }

  bool holds() noexcept override {
    for (next_ = std::max(next_, log_->first); found_ < payloads_.size() && next_ < log_->first + log_->entries.size();
         ++next_) {
      Log::Entry& entry = log_->entries[next_ - log_->first];
      const auto passes = [&](const Test& test) { return test(entry.message.payload); };
      if (entry.is_used || !matches(filter_, entry.message.topic) || !std::ranges::all_of(payloads_[found_], passes))
        continue;
      entry.is_used = true;
      ++found_;
    }
    return found_ == payloads_.size();
  }

  std::string actual() override {
    constexpr std::size_t most_shown = 3;
    std::deque<std::string> seen;
    for (std::size_t index = std::max(*start_, log_->first) - log_->first; index < log_->entries.size(); ++index) {
      const Message& message = log_->entries[index].message;
      if (matches(filter_, message.topic)) seen.push_back(message.payload.empty() ? "\"\"" : message.payload);
      if (seen.size() > most_shown) seen.pop_front();
    }
    std::string text;
    for (const std::string& payload : seen) text += concat(text.empty() ? "" : ", then ", payload);
    return seen.empty() ? "nothing" : text;
  }

 private:
  std::shared_ptr<Log> log_;
  std::string filter_;
  std::vector<std::vector<Test>> payloads_;
  std::optional<std::size_t> start_;
  std::size_t next_ = 0;
  std::size_t found_ = 0;
};

std::unique_ptr<Step> expect_messages(Client& client, const std::shared_ptr<Log>& log, const mote_node& value,
                                      const std::string& /*folder*/) {
  client.observer = [log](const Message& message) {
    constexpr std::size_t most_kept = 1 << 18;
    if (log->readers > 0) log->entries.push_back({message});
    for (; log->entries.size() > most_kept; ++log->first) log->entries.pop_front();
  };
  auto all = std::make_unique<AllOf>();
  for_each_entry(value, "{stat/box/POWER: ON}", [&](const mote_node& entry) {
    all->add(concat(entry.key, " got "), std::make_unique<MessageExpectation>(log, entry));
  });
  return all;
}

std::unique_ptr<Step> send_messages(Client& client, const mote_node& value, const std::string& folder) {
  auto actions = std::make_unique<Actions>();
  for_each_entry(value, "{cmnd/box/Power: ON}", [&](const mote_node& entry) {
    check_topic(entry.key);
    for (const mote_node& item : one_or_more(entry)) {
      actions->list.emplace_back(
          [&client, message = Message{entry.key, item.kind == MOTE_NODE_NOTHING ? "" : bytes_of(item, folder)}] {
            if (client.has_broker() && !client.is_connected() && !client.is_starting()) fail("the broker is down");
            client.deliver(message);
          });
    }
  });
  return actions;
}

}  // namespace

void offer_mqtt_steps(Words& words, Client& client) {
  words.stimulus("mqtt", std::bind_front(send_messages, std::ref(client)));
  words.expectation("mqtt", std::bind_front(expect_messages, std::ref(client), std::make_shared<Log>()));
  const auto set_broker = [&client](const mote_node& value, const std::string& /*folder*/) {
    return std::make_unique<Action>([&client, is_there = is_up(value)] { client.simulate(is_there); });
  };
  words.stimulus("broker", set_broker, MOTE_STEP_LASTS);
}

}  // namespace mote::net
