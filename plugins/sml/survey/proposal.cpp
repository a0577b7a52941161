// Writes a descriptor for what a meter has sent.
#include <set>

#include "mote/cpp/failure.hpp"
#include "survey/inventory.hpp"

namespace mote::sml {
namespace {

using Entry = Inventory::Entry;

/// What turns the meter's number into the quantity's unit; or nothing if it has another kind of unit.
std::optional<double> scale_of(const Entry& entry, const Quantity& quantity) {
  if (entry.is_text || quantity.unit.empty())
    return entry.is_text && quantity.unit.empty() ? std::optional(1.0) : std::nullopt;
  const BaseUnit given(entry.unit);
  const BaseUnit wanted(quantity.unit);
  return given.name == wanted.name ? std::optional(wanted.factor / given.factor) : std::nullopt;
}

class Proposal {
 public:
  explicit Proposal(const Inventory& inventory) {
    std::set<std::string_view> names;
    for (const Entry& entry : inventory.entries()) {
      const Quantity* quantity = entry.code.quantity();
      const auto scale = quantity != nullptr && *quantity->name != '\0' ? scale_of(entry, *quantity) : std::nullopt;
      if (scale && names.insert(quantity->name).second) {
        known_.push_back({quantity, entry.source + (entry.is_text ? "" : number_text(*scale))});
      } else {
        std::string name = entry.written;
        std::ranges::replace_if(
            name, [](unsigned char letter) { return std::isalnum(letter) == 0; }, '_');
        others_ += concat(";1,", entry.source, entry.is_text ? "" : "1", ",", entry.written, ",", entry.unit, ",obis_",
                          name, ",3\n");
      }
    }
  }

  std::string lines() {
    std::array<std::optional<Row>, leading.size()> firsts;
    for (std::size_t index = 0; index < leading.size(); ++index) {
      if (const auto row = find(leading.at(index)); row != known_.end()) {
        firsts.at(index) = *row;
        known_.erase(row);
      }
    }
    std::string text;
    for (std::size_t index = 0; index < leading.size(); ++index) {
      const Row row = firsts.at(index).value_or(Row{Obis::parse(leading.at(index))->quantity(), stand_in(index)});
      text += row.source.empty() ? "1,=d 0 @1,*,,*,0\n" : row.text();
    }
    for (const Row& row : known_) text += row.text();
    return text + others_;
  }

 private:
  static constexpr std::array<std::string_view, 3> leading{"16.7.0", "1.8.0", "2.8.0"};

  struct Row {
    [[nodiscard]] std::string text() const {
      return concat("1,", source, ",", quantity->meaning, ",", quantity->unit, ",", quantity->name, ",",
                    quantity->decimals, "\n");
    }

    const Quantity* quantity;
    std::string source;
  };

  std::vector<Row>::iterator find(std::string_view code) {
    return std::ranges::find(known_, code, [](const Row& row) { return row.quantity->code; });
  }

  /// Of the first of these that the meter has, and the second if it has that too; or "".
  std::string formula(std::string_view first, const char* operation, std::string_view second) {
    const auto number = [&](std::string_view code) {
      return concat(leading.size() + 1 + (find(code) - known_.begin()));
    };
    if (find(first) == known_.end()) return "";
    return concat("=m ", number(first), find(second) != known_.end() ? operation + number(second) : "", "@1");
  }

  /// For one of the leading values that the meter does not send. The power is not made from the total, which a locked
  /// meter gives too coarsely.
  std::string stand_in(std::size_t index) {
    if (index > 0) return formula(concat(index, ".8.1"), "+", concat(index, ".8.2"));
    for (const char* code : {"1.7.0", "1.7.1"}) {
      if (std::string text = formula(code, "-", "2.7.0"); !text.empty()) return text;
    }
    return formula("15.7.0", "", "");
  }

  std::vector<Row> known_;
  std::string others_;
};

}  // namespace

std::string propose_descriptor(const Inventory& inventory, const MeterLine& meter) {
  const std::string asking = meter.requests.empty() ? ""
                                                    : concat(",", meter.transmit_pin, ",", meter.period->count() / 100,
                                                             ",", hex_text(meter.requests[0].bytes));
  return concat(
      "; Written by MeterScan. Add 16 to a line's last number to publish each of its readings at once.\n>M 1\n+1,",
      meter.receive_pin, inventory.protocol() == Protocol::sml ? ",s,0," : ",o,0,", meter.format.baud, ",Grid", asking,
      "\n", Proposal(inventory).lines(), "#\n");
}

}  // namespace mote::sml
