#include "reading/reader.hpp"

#include "descriptor/scanner.hpp"
#include "protocols/text.hpp"

namespace mote::sml {
namespace {

/// Bytes 2 to 5 of an OBIS code.
std::uint32_t middle_of(std::uint64_t code) { return static_cast<std::uint32_t>(code >> 8); }

std::string text_of(std::string_view bytes, char mark) {
  constexpr std::size_t serial_number_size = 8;
  if (mark == 'x') return std::string(bytes);
  if (bytes.size() != serial_number_size) return hex_text(bytes);
  return std::to_string(big_endian(bytes.substr(1, 3))) + '-' + std::to_string(big_endian(bytes.substr(5, 3)));
}

}  // namespace

/// Type r has no frames: each pattern is tried from each byte, and counts as soon as its own last byte is in.
class Reader::Stream final : public Framer {
 public:
  explicit Stream(Reader& reader) : Framer(reader), reader_(reader) {
    for (const auto& [index, pattern] : reader.patterns_) tries_.push_back({index, pattern->anchored()});
  }

  void feed(std::string_view bytes) override {
    for (const char byte : bytes) {
      if (window_.size() == 2 * longest_frame) slide();
      window_ += byte;
      const std::uint64_t before = reader_.tally_.readings;
      for (Try& next : tries_) advance(next);
      if (reader_.tally_.readings != before) reader_.conclude();
    }
  }

 private:
  /// How far a search in mid-pattern looks.
  static constexpr std::size_t longest_match = 1024;

  struct Try {
    std::size_t index;
    Pattern pattern;
    std::size_t start = 0;
  };

  void slide() {
    window_.erase(0, longest_frame);
    for (Try& next : tries_) next.start -= longest_frame;
  }

  void advance(Try& next) {
    for (; next.start < window_.size(); ++next.start) {
      const Match match = next.pattern.match(std::string_view(window_).substr(next.start));
      if (match.verdict == Match::incomplete && window_.size() - next.start < longest_match) return;
      reader_.take_match(next.index, match);
    }
  }

  Reader& reader_;
  std::string window_;
  std::vector<Try> tries_;
};

Reader::Reader(const Descriptor& descriptor, std::size_t meter, Values& values)
    : descriptor_(descriptor), meter_(descriptor.meters[meter]), values_(values) {
  for (std::size_t index = 0; index < descriptor.metrics.size(); ++index) {
    const Metric& metric = descriptor.metrics[index];
    if (metric.meter != meter) continue;
    if (const auto* code = std::get_if<Code>(&metric.source)) codes_.emplace_back(index, *code);
    if (const auto* field = std::get_if<Field>(&metric.source)) fields_.emplace_back(index, field);
    if (const auto* pattern = std::get_if<Pattern>(&metric.source)) patterns_.emplace_back(index, pattern);
  }
  reset();
}

void Reader::reset() {
  const Protocol protocol = meter_.protocol;
  if (protocol == Protocol::sml) {
    framer_ = sml_framer(*this);
  } else if (protocol == Protocol::modbus) {
    framer_ = meter_.host.empty() ? modbus_rtu_framer(*this) : modbus_tcp_framer(*this);
  } else if (protocol == Protocol::kamstrup) {
    framer_ = kamstrup_framer(*this);
  } else if (protocol == Protocol::ebus || protocol == Protocol::vbus) {
    framer_ = protocol == Protocol::ebus ? ebus_framer(*this) : vbus_framer(*this);
  } else if (meter_.is_encrypted()) {
    framer_ = dlms_framer(*this, meter_);
  } else if (protocol == Protocol::text) {
    framer_ = text_framer(*this, (meter_.quirks & MeterLine::no_parity) == 0);
  } else {
    framer_ = protocol == Protocol::block ? block_framer(*this) : std::make_unique<Stream>(*this);
  }
}

void Reader::feed(std::string_view bytes) {
  tally_.bytes += bytes.size();
  framer_->feed(bytes);
}

void Reader::reject(Damage damage) {
  ++tally_.bad;
  tally_.damage = damage;
}

void Reader::conclude() {
  ++tally_.good;
  values_.conclude();
}

void Reader::take(std::string_view content) {
  constexpr std::size_t crc_size = 2;
  if (meter_.protocol == Protocol::sml) take_sml(content);
  const bool had_crc = meter_.protocol == Protocol::modbus || meter_.protocol == Protocol::kamstrup;
  for (const auto& [index, pattern] : patterns_) take_match(index, pattern->match(content, had_crc ? crc_size : 0));
  const bool is_text = meter_.is_encrypted() ? content.starts_with('/') : meter_.protocol == Protocol::text;
  bool is_meant = !is_text;
  while (is_text && !content.empty()) is_meant = take_line(sml::take_line(content)) || is_meant;
  // Noise is cut into lines too.
  if (is_meant) conclude();
}

void Reader::take_match(std::size_t index, const Match& match) {
  const Metric& metric = descriptor_.metrics[index];
  if (match.verdict != Match::found || (metric.request && metric.request != request)) return;
  ++tally_.readings;
  if (metric.text_mark && match.text) return values_.take_text(index, *match.text);
  if (match.number) values_.take_number(index, *match.number);
}

bool Reader::take_line(std::string_view line) {
  const std::uint64_t before = tally_.readings;
  const bool is_anchored = is_at_line_start || (meter_.quirks & MeterLine::at_line_start) != 0;
  for (const auto& [index, field] : fields_) {
    const auto rest = find_field(line, *field, is_anchored);
    if (!rest) continue;
    if (const auto mark = descriptor_.metrics[index].text_mark) {
      const std::size_t end = rest->find(*mark);
      if (end != std::string_view::npos)
        take_match(index, {.verdict = Match::found, .text = std::string(rest->substr(0, end))});
    } else if (const auto number = Scanner{trimmed(*rest)}.number()) {
      take_match(index, {Match::found, number});
    }
  }
  const std::size_t bracket = line.find('(');
  return tally_.readings != before ||
         (line.ends_with(')') && bracket > 2 && line.find_first_not_of("0123456789CF.:*-") == bracket);
}

void Reader::follow_direction(const Direction& direction) {
  for (const SmlReading& reading : readings_) {
    for (const auto& [head, bit] : direction.bits) {
      if (middle_of(reading.code) != direction.status_code || std::cmp_not_equal(reading.status.head, head)) continue;
      is_exporting_ = (big_endian(reading.status.content) >> bit & 1) != 0;
      break;
    }
  }
}

void Reader::take_sml(std::string_view messages) {
  find_sml_readings(messages, readings_);
  if (meter_.direction) follow_direction(*meter_.direction);
  for (const SmlReading& reading : readings_) {
    for (const auto& [index, code] : codes_) {
      if ((reading.code & code.mask) != code.bits || reading.value.is_absent()) continue;
      ++tally_.readings;
      if (const auto number = reading.number((meter_.quirks & MeterLine::unsigned_power) != 0)) {
        const bool is_negated = is_exporting_ && middle_of(reading.code) == meter_.direction->target_code;
        values_.take_number(index, is_negated ? -*number : *number);
      } else if (const auto mark = descriptor_.metrics[index].text_mark;
                 mark && reading.value.type() == SmlElement::octets) {
        values_.take_text(index, text_of(reading.value.content, *mark));
      }
    }
  }
}

}  // namespace mote::sml
