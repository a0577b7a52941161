// A line that gives a value: SOURCE@[SELECTORS]SCALE[OFFSET],LABEL,UNIT,NAME,PRECISION.
#include "descriptor/lines.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::sml {
namespace {

constexpr std::size_t most_terms = 9;
constexpr std::size_t code_size = 6;
constexpr int urgent_bit = 16;

std::size_t read_value_number(Scanner& text) {
  const auto number = text.integer();
  if (number.value_or(0) < 1) fail("a value's number, from 1, is missing");
  return *number - 1;
}

Formula read_formula(Scanner text) {
  Formula formula;
  for (char operation = '+'; operation != '\0'; operation = text.letter()) {
    if (std::string_view("+-*/").find(operation) == std::string_view::npos) fail("=m knows only + - * and /");
    if (formula.terms.size() == most_terms) fail("=m has at most ", most_terms, " operands");
    text.skip_blanks();
    Formula::Term& term = formula.terms.emplace_back(Formula::Term{operation});
    if (formula.terms.size() > 1 && text.take("#")) {
      const auto constant = text.number();
      term.constant = constant ? *constant : throw Failure("a number must follow the #");
    } else {
      term.value = read_value_number(text);
    }
    text.skip_blanks();
  }
  return formula;
}

Rate read_rate(Scanner text) {
  text.skip_blanks();
  if (Scanner(text).integer() == 0) return {};
  const std::size_t value = read_value_number(text);
  text.skip_blanks();
  const auto seconds = text.integer();
  if (seconds.value_or(0) < 1) fail("=d needs a value's number and some seconds, as in =d 2 30");
  return {value, std::chrono::seconds(*seconds)};
}

/// The value follows the pattern, so that ends where the code does, however it starts.
Code read_code(Scanner text) {
  std::string bytes = text.bytes();
  const bool is_whole = bytes.starts_with("\x77\x07");
  if (!text.rest.empty() || bytes.size() < (is_whole ? 2 + code_size : 3))
    fail("an SML pattern is 7707 and the six bytes of an OBIS code, in hex");
  bytes = bytes.substr(is_whole ? 2 : bytes.size() - std::min(bytes.size(), code_size), code_size);
  return {big_endian(bytes), (std::uint64_t{1} << (8 * bytes.size())) - 1};
}

Pulses read_pulses(std::string_view text) {
  if (text.find("1.7.0") != std::string_view::npos) return Pulses::per_minute;
  if (text.find("1.8.0") != std::string_view::npos) return Pulses::count;
  fail("a counter has 1-0:1.8.0*255( for its count, and 1-0:1.7.0*255( for pulses per minute");
}

decltype(Metric::source) read_source(Scanner text, const MeterLine& meter, const Field& field) {
  if (text.take("=m")) return read_formula(text);
  if (text.take("=d")) return read_rate(text);
  if (text.peek() == '=') fail("after = comes m, d, h or so");
  if (meter.protocol == Protocol::none) return {};
  if (text.rest.empty()) fail("the pattern is missing");
  if (meter.protocol == Protocol::counter) return read_pulses(text.rest);
  if (meter.protocol == Protocol::sml) return read_code({trimmed(text.rest)});
  // What is encrypted may be a telegram of text.
  if (meter.protocol == Protocol::text || (meter.is_encrypted() && text.rest.ends_with('(')))
    return Field{std::string(text.rest), field.delimiter, field.skips};
  return Pattern(trimmed(text.rest));
}

/// A number and a colon.
int read_selection(Scanner& line, int most) {
  const auto number = line.integer();
  if (!number || *number < 0 || *number > most || !line.take(":"))
    fail("a selector needs a number up to ", most, " and a colon");
  return *number;
}

Field read_selectors(Scanner& line, Metric& metric) {
  Field field;
  if (line.take("b")) metric.bit = read_selection(line, 7);
  if (line.take("i")) metric.request = read_selection(line, UINT16_MAX);
  if (line.take("(")) {
    Scanner ahead = line;
    // In the older form the bracket alone skips one, and the scale follows.
    field.skips = ahead.integer() && ahead.take(":") ? read_selection(line, UINT8_MAX) : 1;
  } else if (line.take("s")) {
    field.delimiter = line.letter();
    field.skips = read_selection(line, UINT8_MAX);
  }
  return field;
}

void read_scale(Scanner text, Metric& metric) {
  if (text.take("#")) {
    metric.text_mark = text.rest.empty() ? ')' : text.letter();
    return;
  }
  metric.scale = text.number().value_or(0);
  if (metric.scale == 0) fail("after the @ comes a scale, which divides and so cannot be 0; a fraction has a point");
  if (text.peek() == '+' || text.peek() == '-') metric.offset = text.number().value_or(0);
}

void read_names(Scanner line, Metric& metric) {
  metric.label = line.field();
  if (metric.label.starts_with('*') && trimmed(line.rest).empty()) {
    metric.label = metric.name = "*";
    return;
  }
  metric.unit = line.field();
  metric.name = line.field();
  const auto precision = Scanner{trimmed(line.field())}.integer();
  if (precision.value_or(-1) < 0) fail("a value's line ends with its label, unit, name and decimals");
  metric.decimals = *precision % urgent_bit;
  metric.is_urgent = (*precision & urgent_bit) != 0;
}

}  // namespace

void read_metric(Scanner line, const MeterLine& meter, Metric& metric) {
  if (line.rest.find('@') == std::string_view::npos) fail("a value's line needs an @ after its pattern");
  const std::string_view source = line.field('@');
  const Field field = read_selectors(line, metric);
  read_scale({trimmed(line.field())}, metric);
  metric.source = read_source({source}, meter, field);
  read_names(line, metric);
  if (metric.request && meter.protocol != Protocol::none &&
      *metric.request >= std::max<int>(std::ssize(meter.requests), 1))
    fail("there is no request ", *metric.request, "; they are counted from 0");
}

}  // namespace mote::sml
