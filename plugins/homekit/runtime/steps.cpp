#include "runtime/steps.hpp"

#include "model/documents.hpp"

namespace mote::homekit {
namespace {

using namespace scenario;

/// From `ACCESSORY/CHARACTERISTIC`.
struct Place {
  explicit Place(const std::string& path) {
    const std::size_t slash = path.rfind('/');
    if (slash == std::string::npos) fail("'", path, "' is no path such as Lamp/On");
    accessory = path.substr(0, slash);
    trait = path.substr(slash + 1);
  }

  /// Throws a Failure.
  [[nodiscard]] Address in(const Bridge& bridge) const {
    std::string known;
    for (const auto& [id, each] : bridge.accessories()) {
      if (id == Bridge::own_id || each.name != accessory) continue;
      for (const Characteristic& candidate : each.services.back().characteristics) {
        if (candidate.trait->name == trait) return {id, candidate.instance};
        known += concat(known.empty() ? "" : ", ", candidate.trait->name);
      }
    }
    if (known.empty()) fail("no program has started an accessory '", accessory, "'");
    fail("'", accessory, "' has only ", known);
  }

  std::string accessory;
  std::string trait;
};

struct Write {
  Place place;
  Written value;
};

Written written_of(const mote_node& entry) {
  const std::string word = text_of(entry);
  if (word == "true" || word == "false") return word == "true";
  const auto number = parse_number(word);
  if (!number) fail("'", word, "' is no number, and neither true nor false");
  return *number;
}

/// As one request does: all are set before the first is reported.
void write_all(Bridge& bridge, const std::vector<Write>& writes) {
  for (const auto& [place, value] : writes) {
    const Status status = bridge.write(place.in(bridge), value, nullptr);
    if (status == Status::success) continue;
    fail(place.accessory, "/", place.trait, " is refused with the status ", static_cast<int>(status), ": ",
         status == Status::read_only ? "it cannot be written"
         : status == Status::invalid ? "it cannot have that value"
                                     : "its program is stopped");
  }
  for (const auto& [place, value] : writes) bridge.report(place.in(bridge), value, [](bool /*has_succeeded*/) {});
}

std::unique_ptr<Step> stimulus(Bridge& bridge, const mote_node& value) {
  std::vector<Write> writes;
  for_each_entry(value, "{Lamp/On: true}", [&](const mote_node& entry) {
    writes.push_back({Place(entry.key), written_of(entry)});
  });
  return std::make_unique<Action>([&bridge, writes] { write_all(bridge, writes); });
}

class ValueExpectation final : public Step {
 public:
  ValueExpectation(Bridge& bridge, const mote_node& entry) : bridge_(bridge), place_(entry.key), word_(text_of(entry)) {
    if (word_ != "true" && word_ != "false" && word_ != "unreachable") range_.emplace(entry);
  }

  bool holds() noexcept override {
    const std::string shown = actual();
    if (!range_) return shown == word_;
    const auto number = parse_number(shown == "true" ? "1" : shown == "false" ? "0" : shown);
    return number && range_->contains(*number);
  }

  std::string actual() override {
    try {
      const Address address = place_.in(bridge_);
      return bridge_.read(address) == Status::success ? value_json(*bridge_.find(address)) : "unreachable";
    } catch (const Failure& failure) {
      return concat("not there: ", failure.what());
    }
  }

 private:
  Bridge& bridge_;
  Place place_;
  std::string word_;
  std::optional<Range> range_;
};

std::unique_ptr<Step> expectation(Bridge& bridge, const mote_node& value) {
  auto all = std::make_unique<AllOf>();
  for_each_entry(value, "{Lamp/On: true}", [&](const mote_node& entry) {
    all->add(concat(entry.key, " is "), std::make_unique<ValueExpectation>(bridge, entry));
  });
  return all;
}

}  // namespace

void offer_steps(Words& words, Bridge& bridge) {
  words.stimulus("homekit",
                 [&bridge](const mote_node& value, const std::string& /*folder*/) { return stimulus(bridge, value); });
  words.expectation("homekit", [&bridge](const mote_node& value, const std::string& /*folder*/) {
    return expectation(bridge, value);
  });
}

}  // namespace mote::homekit
