#include "cli/scenarios/report.hpp"

#include <sstream>

#include "kernel/base/text.hpp"
#include "kernel/base/unicode.hpp"

namespace mote::cli {
namespace {

/// The line that "file:line:column" names, as compilers show it; or nothing.
std::string excerpt(const std::string& place) {
  const std::size_t end = place.rfind(':');
  const std::size_t colon = end != std::string::npos && end > 0 ? place.rfind(':', end - 1) : std::string::npos;
  const auto number =
      colon != std::string::npos ? parse_integer(place.substr(colon + 1, end - colon - 1)) : std::nullopt;
  if (!number) return "";
  try {
    std::istringstream lines(decode_text(read_file(place.substr(0, colon), largest_document)));
    std::string line;
    for (std::int64_t count = 0; count < *number; ++count) std::getline(lines, line);
    return concat("\n  ", *number, " | ", trim(line));
  } catch (const FileError&) {
    return "";
  }
}

std::string indented(const std::string& text, std::string_view margin) {
  std::istringstream lines(text);
  std::string result;
  for (std::string line; std::getline(lines, line);) result += concat(margin, line, '\n');
  return result;
}

/// Programs print any bytes, and XML has no way to write most control characters.
std::string xml_text(std::string_view text) {
  std::string result;
  while (!text.empty()) {
    const auto [code, length] = read_utf8(text);
    if (length == 0 || (code < ' ' && code != '\n' && code != '\t') || code == 0xFFFE || code == 0xFFFF) {
      append_utf8(result, U'\uFFFD');
    } else if (code == '&' || code == '<' || code == '>' || code == '"') {
      result += concat("&#", static_cast<int>(code), ';');
    } else {
      result += text.substr(0, length);
    }
    text.remove_prefix(std::max<std::size_t>(length, 1));
  }
  return result;
}

std::string seconds(Time time) { return concat(time / 1'000'000, '.', concat(1000 + time / 1000 % 1000).substr(1)); }

struct Counts {
  explicit Counts(const std::vector<Result>& results)
      : passed(std::ranges::count(results, 0, &Result::status)),
        failed(std::ranges::count(results, missed_status, &Result::status)),
        errors(results.size() - passed - failed) {}

  std::size_t passed;
  std::size_t failed;
  std::size_t errors;
};

}  // namespace

std::string describe(const Miss& miss) {
  return concat(miss.place, ": failed at ", time_text(miss.time), excerpt(miss.place), "\n  expected: ", miss.expected,
                "\n  actual:   ", miss.actual);
}

std::string describe(const Result& result) {
  const std::string title = concat(result.path, result.name.empty() ? "" : ": ", result.name, '\n');
  if (result.status == 0) return "ok     " + title;
  return concat(result.status == missed_status ? "FAILED " : "ERROR  ", title, indented(result.problem, "  "),
                result.tail.empty() ? "" : "  The last output and log:\n", indented(result.tail, "    "));
}

std::string totals(const std::vector<Result>& results) {
  const Counts counts(results);
  return concat(counts.passed, " passed, ", counts.failed, " failed",
                counts.errors > 0 ? ", " + counted(counts.errors, "error") : "", '\n');
}

std::string junit(const std::vector<Result>& results) {
  std::string cases;
  Time total = 0;
  for (const Result& result : results) {
    total += result.real_time;
    const std::string path = xml_text(result.path);
    cases +=
        concat("    <testcase classname=\"", path, "\" name=\"", result.name.empty() ? path : xml_text(result.name),
               "\" file=\"", path, "\" time=\"", seconds(result.real_time), "\">\n");
    const char* element = result.status == missed_status ? "failure" : "error";
    if (result.status != 0) {
      cases += concat("      <", element, " message=\"", xml_text(result.problem.substr(0, result.problem.find('\n'))),
                      "\">", xml_text(result.problem), "</", element, ">\n      <system-out>", xml_text(result.tail),
                      "</system-out>\n");
    }
    cases += "    </testcase>\n";
  }
  const Counts counts(results);
  const std::string attributes = concat(R"(name="mote" tests=")", results.size(), "\" failures=\"", counts.failed,
                                        "\" errors=\"", counts.errors, "\" time=\"", seconds(total), '"');
  return concat("<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites ", attributes, ">\n  <testsuite ", attributes,
                ">\n", cases, "  </testsuite>\n</testsuites>\n");
}

}  // namespace mote::cli
