#include "survey/inventory.hpp"

#include "descriptor/scanner.hpp"
#include "mote/cpp/failure.hpp"
#include "protocols/sml_messages.hpp"
#include "protocols/text.hpp"

namespace mote::sml {
namespace {

constexpr std::size_t most_entries = 256;
constexpr std::size_t longest_value = 100;

}  // namespace

Inventory::Inventory()
    : sml_([this](std::string_view messages) { take_messages(messages); }), text_([this](std::string_view lines) {
        while (!lines.empty() && !has_sml_) take_line(sml::take_line(lines));
      }) {
  sml_.framer = sml_framer(sml_);
  text_.framer = text_framer(text_, false);
}

void Inventory::feed(std::string_view bytes) {
  bytes_ += bytes.size();
  sml_.framer->feed(bytes);
  text_.framer->feed(bytes);
}

Protocol Inventory::protocol() const {
  if (has_sml_) return Protocol::sml;
  // Noise can look like one short line.
  const bool is_text = entries_.size() > 1 || (entries_.size() == 1 && entries_[0].code.quantity() != nullptr);
  return is_text ? Protocol::text : Protocol::none;
}

void Inventory::add(Entry entry) {
  const auto known = std::ranges::find(entries_, entry.written, &Entry::written);
  repetitions_ = known != entries_.end() ? repetitions_ + 1 : 0;
  entry.value.resize(std::min(entry.value.size(), longest_value));
  if (known != entries_.end())
    *known = std::move(entry);
  else if (entries_.size() < most_entries)
    entries_.push_back(std::move(entry));
}

void Inventory::take_messages(std::string_view messages) {
  if (!std::exchange(has_sml_, true)) entries_.clear();
  std::vector<SmlReading> readings;
  find_sml_readings(messages, readings);
  for (const SmlReading& reading : readings) {
    const auto number = reading.number();
    if (!number && (reading.value.type() != SmlElement::octets || reading.value.is_absent())) continue;
    const std::string_view bytes = reading.value.content;
    const bool is_legible =
        !number && std::ranges::all_of(bytes, [](char letter) { return letter >= ' ' && letter < 0x7F; });
    const Obis code = Obis::of(reading.code);
    add({code, code.text(),
         concat("7707", hex_text(big_endian_bytes(reading.code, 6)),
                number       ? "@"
                : is_legible ? "@#x"
                             : "@#"),
         std::string(unit_name(reading.unit)),
         number       ? number_text(*number)
         : is_legible ? std::string(bytes)
                      : hex_text(bytes),
         !number});
  }
}

void Inventory::take_line(std::string_view line) {
  Scanner text{line};
  const std::string written(text.field('('));
  const auto code = Obis::parse(written);
  // The very first may have lost its start, and 21.8.0 would pass for 1.8.0.
  const bool may_be_cut =
      !line.empty() && !std::exchange(has_had_a_line_, true) && written.find(':') == std::string::npos;
  if (!code || !line.ends_with(')') || may_be_cut) return;
  // A time may stand before the field that has a unit.
  const std::string_view before =
      text.rest.substr(0, text.rest.find('*') != std::string_view::npos ? text.rest.find('*') : 0);
  const auto skips = std::ranges::count(before, '(');
  text.rest.remove_prefix(before.rfind('(') + 1);
  Scanner field{text.field(')')};
  const std::string whole(field.rest);
  const auto number = field.number();
  const Quantity* quantity = code->quantity();
  const bool is_text =
      !number || !(field.take("*") || (field.rest.empty() && quantity != nullptr && !quantity->unit.empty()));
  add({*code, written, concat(written, "(@", skips > 0 ? concat("(", skips, ":") : "", is_text ? "#)" : ""),
       is_text ? "" : std::string(field.rest.substr(0, field.rest.find(','))), is_text ? whole : number_text(*number),
       is_text});
}

}  // namespace mote::sml
