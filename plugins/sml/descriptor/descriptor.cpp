// The section as a whole: which line is what, and how they refer to each other.
#include "descriptor/lines.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::sml {
namespace {

constexpr std::size_t most_metrics = 1024;
/// The commas before a meter's first request.
constexpr int commas_before_requests = 8;

bool is_an_option(std::string_view text) { return text.find(",=so") <= 2; }

bool is_part_of_a_list(std::string_view text) {
  return text.find_first_not_of("0123456789abcdefABCDEFr,[] ") == std::string_view::npos;
}

class Parser {
 public:
  explicit Parser(const Variables& variables) : variables_(variables) {}

  Descriptor parse(std::string_view text) {
    collect_section({text});
    // A value's line depends on its meter's line and options, wherever those stand.
    for (const auto pass : {&Parser::take_meter, &Parser::take_option, &Parser::take_metric}) {
      for (const Line& line : lines_) {
        try {
          (this->*pass)(line);
        } catch (const Failure& failure) {
          warn(line.number, failure.what());
        }
      }
    }
    check_metrics();
    return std::move(result_);
  }

 private:
  struct Line {
    int number;
    std::string text;
    std::string problem;  // with a placeholder
  };

  void warn(int line, const std::string& message) { result_.warnings.try_emplace(line, message); }

  void collect_section(Scanner text) {
    int number = 1;
    Scanner head{trimmed(text.field('\n'))};
    for (; !head.take(">M"); head = {trimmed(text.field('\n'))}, ++number) {
      if (text.rest.empty()) return warn(1, "there is no line >M, which starts the meters");
    }
    head.skip_blanks();
    const int count = head.integer().value_or(most_meters);
    if (count < 1 || count > most_meters) warn(number, concat(">M announces 1 to ", most_meters, " meters"));
    result_.meters.resize(std::clamp(count, 1, most_meters));
    while (!text.rest.empty()) {
      const std::string_view line = trimmed(text.field('\n'));
      if (line.starts_with('#') || line.starts_with('>')) break;
      if (++number; !line.empty() && line[0] != ';') add_line(number, line);
    }
  }

  void add_line(int number, std::string_view written) {
    const auto [text, problem] = substitute(written, variables_);
    const std::string_view last = lines_.empty() ? std::string_view() : lines_.back().text;
    const bool is_list_open =
        last.starts_with('+') && last.ends_with(',') && std::ranges::count(last, ',') >= commas_before_requests;
    if (is_list_open && !text.starts_with('+') && text.find_first_of("@=") == std::string_view::npos) {
      lines_.back().text += text;
      if (!problem.empty()) lines_.back().problem = problem;
    } else {
      lines_.push_back({number, text, problem});
    }
  }

  /// Takes the meter's number and its comma.
  MeterLine& meter_of(Scanner& text) {
    const auto number = text.integer();
    if (!number || !text.take(",")) fail("the line must start with a meter's number and a comma");
    if (*number < 1 || *number > std::ssize(result_.meters))
      fail("there is no meter ", *number, ", for >M announces ", result_.meters.size());
    return result_.meters[*number - 1];
  }

  void take_meter(const Line& line) {
    if (!line.text.starts_with('+')) return;
    Scanner text{std::string_view(line.text).substr(1)};
    MeterLine& meter = meter_of(text);
    if (meter.number != 0) fail("meter ", meter.number, " has a line already");
    meter.number = static_cast<int>(&meter - result_.meters.data()) + 1;
    try {
      if (!line.problem.empty()) fail(line.problem);
      read_meter(text, meter);
    } catch (const Failure& failure) {
      if (meter.protocol == Protocol::none) meter.problem = failure.what();
      throw;
    }
    if (std::ranges::count(result_.meters, Protocol::counter, &MeterLine::protocol) <= most_counters) return;
    meter.protocol = Protocol::none;
    fail(meter.problem = concat("there are at most ", most_counters, " counters"));
  }

  void take_option(const Line& line) {
    if (!is_an_option(line.text)) return;
    Scanner text{line.text};
    text.take("-");
    MeterLine& meter = meter_of(text);
    if (text.take("=so")) read_option(text, meter);
  }

  void take_metric(const Line& line) {
    Scanner text{line.text};
    if (text.peek() == '%' && !line.problem.empty()) fail(line.problem);
    text.take("-");
    if (!is_digit(text.peek()) || is_an_option(line.text)) return;
    if (is_part_of_a_list(text.rest))
      fail("this is skipped; a list of requests goes on only after a comma at a line's end");
    const MeterLine& meter = meter_of(text);
    if (text.take("=h")) return static_cast<void>(result_.headings.emplace(result_.metrics.size(), text.rest));
    if (result_.metrics.size() == most_metrics) fail("there are at most ", most_metrics, " values");
    Metric& metric =
        result_.metrics.emplace_back(Metric{line.number, static_cast<std::size_t>(&meter - result_.meters.data())});
    if (!line.problem.empty()) fail(line.problem);
    read_metric(text, meter, metric);
    if (meter.number == 0) fail("meter ", metric.meter + 1, " has no line that starts with +", metric.meter + 1);
  }

  void check_operand(Metric& metric, std::optional<std::size_t> index) {
    if (!index || (*index < result_.metrics.size() && !result_.metrics[*index].text_mark)) return;
    warn(metric.line, concat("there is no value ", *index + 1, " that is a number"));
    metric.source = {};
  }

  void check_metrics() {
    std::map<std::string, int> lines_by_name;
    for (Metric& metric : result_.metrics) {
      if (const auto* rate = std::get_if<Rate>(&metric.source)) check_operand(metric, rate->value);
      const auto* formula = std::get_if<Formula>(&metric.source);
      for (const Formula::Term& term : formula != nullptr ? formula->terms : std::vector<Formula::Term>())
        check_operand(metric, term.value);
      if (!metric.has_name()) continue;
      const int earlier =
          std::exchange(lines_by_name[result_.meters[metric.meter].prefix + ',' + metric.name], metric.line);
      if (earlier != 0)
        warn(metric.line, concat("line ", earlier, " has the name '", metric.name, "' too; JSON has only this one"));
    }
  }

  const Variables& variables_;
  std::vector<Line> lines_;
  Descriptor result_;
};

}  // namespace

Descriptor Descriptor::parse(std::string_view text, const Variables& variables) {
  return Parser(variables).parse(text);
}

}  // namespace mote::sml
