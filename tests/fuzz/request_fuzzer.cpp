// A request and a log file mean the same in whatever pieces they come.
#include <cstdlib>

#include "http/syntax.hpp"
#include "routes/time_range.hpp"

namespace {

using namespace mote::web;

std::optional<std::string> parse(std::string_view bytes, std::size_t piece) {
  Exchange exchange;
  RequestParser parser;
  parser.reset(exchange);
  try {
    for (std::string input; !parser.is_complete();) {
      const std::size_t used = input.empty() ? 0 : parser.take(input);
      input.erase(0, used);
      if (used > 0) continue;
      if (bytes.empty()) return std::nullopt;
      input += bytes.substr(0, piece);
      bytes.remove_prefix(std::min(piece, bytes.size()));
    }
    Request& request = exchange.request;
    request.read_form();
    std::string meaning = request.path + request["a"] + request.body + decode_base64(request.header("authorization"));
    if (request.header("content-type").starts_with("multipart")) {
      for (const FormPart& part : parts_of(request)) (meaning += part.name) += part.content;
    }
    return meaning;
  } catch (const Refusal&) {
    return std::nullopt;
  }
}

std::string filter(std::string_view bytes, std::size_t piece) {
  TimeRange range = *TimeRange::parse("1.1.24-0:00_2024-06-30");
  std::string kept;
  for (std::size_t at = 0; at < bytes.size(); at += piece) range.filter(bytes.substr(at, piece), kept);
  range.finish(kept);
  return kept;
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const auto whole = parse(bytes, SIZE_MAX);
  const auto pieced = parse(bytes, 7);
  if ((whole && pieced && whole != pieced) || filter(bytes, size) != filter(bytes, 3)) std::abort();
  static_cast<void>(TimeRange::parse(bytes));
  return 0;
}
