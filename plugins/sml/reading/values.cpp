#include "reading/values.hpp"

#include <algorithm>
#include <cmath>

namespace mote::sml {
namespace {

constexpr std::size_t median_span = 5;
constexpr std::size_t longest_text = 1024;

double apply(char operation, double left, double right) {
  if (operation == '+' || operation == '-') return operation == '+' ? left + right : left - right;
  return operation == '*' ? left * right : right != 0 ? left / right : NAN;
}

}  // namespace

Values::Values(const Descriptor& descriptor)
    : descriptor_(descriptor), values_(descriptor.metrics.size()), histories_(values_.size()) {
  for (std::size_t index = 0; index < size(); ++index) {
    const Metric& metric = descriptor.metrics[index];
    if (std::holds_alternative<Formula>(metric.source)) formulas_.push_back(index);
    if (const auto* rate = std::get_if<Rate>(&metric.source); rate != nullptr && !rate->value)
      values_[index] = {.serial = ++last_serial_, .time = Time::max(), .is_marked = true};
  }
}

/// Of two in the middle it takes the one that is nearer to the last result, so it is always a true reading.
double Values::median_with(History& history, double raw) {
  if (history.recent.size() == median_span) history.recent.erase(history.recent.begin());
  history.recent.push_back(raw);
  std::vector<double> sorted = history.recent;
  std::ranges::sort(sorted);
  const double low = sorted[(sorted.size() - 1) / 2];
  const double high = sorted[sorted.size() / 2];
  return history.last = std::abs(low - history.last) <= std::abs(high - history.last) ? low : high;
}

void Values::take_number(std::size_t index, double raw) {
  const Metric& metric = descriptor_.metrics[index];
  const MeterLine& meter = descriptor_.meters[metric.meter];
  if (!std::isfinite(raw)) return;
  if (metric.text_mark) return take_text(index, number_text(raw));
  if (metric.bit)
    raw = std::abs(raw) < 0x1p63 ? static_cast<double>(static_cast<std::int64_t>(raw) >> *metric.bit & 1) : 0;
  const bool has_median = (meter.flags & MeterLine::has_median) != 0 && meter.protocol != Protocol::counter;
  store(index, has_median ? median_with(histories_[index], raw) : raw);
}

void Values::take_text(std::size_t index, std::string_view text) {
  if (!descriptor_.metrics[index].text_mark) return;
  values_[index].text = text.substr(0, longest_text);
  note_reading(index);
}

void Values::store(std::size_t index, double raw) {
  const Metric& metric = descriptor_.metrics[index];
  const double number = (raw + metric.offset) / metric.scale;
  if (!std::isfinite(number)) return;
  values_[index].number = number;
  note_reading(index);
}

void Values::note_reading(std::size_t index) {
  Value& value = values_[index];
  value.serial = ++last_serial_;
  value.time = now;
  value.is_stale = false;
  value.is_marked = true;
  if (descriptor_.metrics[index].is_urgent && std::ranges::count(urgent_, index) == 0) urgent_.push_back(index);
}

/// A round without a new reading does not count. Otherwise a silent meter would give 0, and then a peak.
void Values::update_rate(std::size_t index) {
  constexpr double watt_seconds_in_a_kilowatt_hour = 3'600'000;
  const std::size_t source_index = *std::get<Rate>(descriptor_.metrics[index].source).value;
  const Value& source = values_[source_index];
  const bool is_counted = std::holds_alternative<Pulses>(descriptor_.metrics[source_index].source);
  History& round = histories_[index];
  if (source.serial == round.serial && !is_counted) return;
  const std::chrono::duration<double> passed = now - round.time;
  const double change = source.number - round.last;
  if (round.serial != 0 && passed.count() > 0) store(index, watt_seconds_in_a_kilowatt_hour * change / passed.count());
  round = {.last = source.number, .serial = source.serial, .time = now};
}

void Values::compute(std::size_t index, const Formula& formula) {
  double result = 0;
  bool has_news = false;
  for (const Formula::Term& term : formula.terms) {
    if (term.value && !values_[*term.value].is_current()) return;
    has_news = has_news || (term.value && values_[*term.value].serial > values_[index].serial);
    result = apply(term.operation, result, term.value ? values_[*term.value].number : term.constant);
  }
  if (has_news) store(index, result);
}

void Values::conclude() {
  for (const std::size_t index : formulas_) compute(index, std::get<Formula>(descriptor_.metrics[index].source));
  for (const std::size_t index : urgent_) {
    if (on_urgent) on_urgent(index);
  }
  urgent_.clear();
}

void Values::clear_marks() {
  for (Value& value : values_) value.is_marked = false;
}

void Values::expire(Time oldest) {
  for (std::size_t index = 0; index < size(); ++index) {
    if (values_[index].time >= oldest || std::holds_alternative<Pulses>(descriptor_.metrics[index].source)) continue;
    values_[index].is_stale = true;
    values_[index].is_marked = false;
  }
}

}  // namespace mote::sml
