#include "http/syntax.hpp"

#include <boost/beast/http/basic_parser.hpp>
#include <boost/beast/http/status.hpp>
#include <charconv>

namespace mote::web {

namespace http = boost::beast::http;

class RequestParser::Parser final : public http::basic_parser<true> {
 public:
  explicit Parser(Exchange& exchange) : exchange_(exchange), request_(exchange.request) {
    header_limit(largest_head);
    body_limit(UINT64_MAX);
  }

  std::size_t take(std::string_view bytes) {
    const bool was_in_head = !is_header_done();
    Error error;
    eager(!was_in_head);
    const std::size_t used = put(boost::asio::const_buffer(bytes.data(), bytes.size()), error);
    if (was_in_head) head_size_ += used;
    const bool is_stuck = error == http::error::need_more && bytes.size() - used > largest_head;
    if (error == http::error::header_limit || is_stuck || head_size_ > largest_head)
      throw Refusal(431, "a request's head has at most ", largest_head >> 10, " kB");
    if (error && error != http::error::need_more) throw Refusal(400, "this is no HTTP request: ", error.message());
    if (was_in_head && is_header_done()) conclude_head();
    return used;
  }

 private:
  using Error = boost::beast::error_code;
  using Text = boost::beast::string_view;

  void conclude_head() {
    if (!request_.header("transfer-encoding").empty() && !chunked())
      throw Refusal(400, "the only transfer encoding is chunked");
    request_.keeps_alive = keep_alive();
    if (const auto length = content_length()) request_.length = *length;
  }

  std::size_t add_to_body(Text bytes) {
    if ((body_size_ += bytes.size()) > exchange_.largest_body)
      throw Refusal(413, "this request's body has at most ", exchange_.largest_body, " bytes");
    exchange_.sink ? exchange_.sink(bytes) : static_cast<void>(request_.body.append(bytes.data(), bytes.size()));
    return bytes.size();
  }

  void on_request_impl(http::verb /*verb*/, Text method, Text target, int version, Error& /*error*/) override {
    request_.method = method;
    request_.is_http_1_0 = version < 11;
    request_.set_target(target);
  }
  void on_field_impl(http::field /*field*/, Text name, Text value, Error& /*error*/) override {
    // Trailers come too late to be checked.
    if (!is_header_done()) request_.headers.emplace_back(lower_case(name), value);
  }
  std::size_t on_body_impl(Text bytes, Error& /*error*/) override { return add_to_body(bytes); }
  std::size_t on_chunk_body_impl(std::uint64_t /*left*/, Text bytes, Error& /*error*/) override {
    return add_to_body(bytes);
  }
  void on_response_impl(int /*status*/, Text /*reason*/, int /*version*/, Error& /*error*/) override {}
  void on_header_impl(Error& /*error*/) override {}
  void on_body_init_impl(const boost::optional<std::uint64_t>& /*length*/, Error& /*error*/) override {}
  void on_chunk_header_impl(std::uint64_t /*size*/, Text /*extensions*/, Error& /*error*/) override {}
  void on_finish_impl(Error& /*error*/) override {}

  Exchange& exchange_;
  Request& request_;
  std::size_t head_size_ = 0;
  std::uint64_t body_size_ = 0;
};

RequestParser::RequestParser() = default;
RequestParser::~RequestParser() = default;
void RequestParser::reset(Exchange& exchange) { parser_ = std::make_unique<Parser>(exchange); }
std::size_t RequestParser::take(std::string_view bytes) { return parser_->take(bytes); }
bool RequestParser::has_head() const { return parser_->is_header_done(); }
bool RequestParser::is_complete() const { return parser_->is_done(); }

std::string head_of(const Response& response, const Exchange& exchange, bool keeps_alive) {
  const std::string_view reason = http::obsolete_reason(http::int_to_status(response.status));
  std::string head = concat("HTTP/1.1 ", response.status, " ", reason, "\r\n", exchange.headers);
  if (response.status != 204 && response.status != 304) {
    head += concat("Content-Type: ", response.type, "\r\n");
    if (response.is_endless()) {
      // It ends with the connection.
    } else if (!response.needs_chunks()) {
      head += concat("Content-Length: ", response.length.value_or(response.body.size()), "\r\n");
    } else if (!exchange.request.is_http_1_0) {
      head += "Transfer-Encoding: chunked\r\n";
    }
  }
  bool is_cached = false;
  for (const auto& [name, value] : response.headers) {
    head += concat(name, ": ", value, "\r\n");
    is_cached = is_cached || name == "Cache-Control";
  }
  if (!is_cached) head += "Cache-Control: no-store\r\n";
  if (keeps_alive == exchange.request.is_http_1_0 || !keeps_alive)
    head += keeps_alive ? "Connection: keep-alive\r\n" : "Connection: close\r\n";
  return head + "\r\n";
}

std::string chunk_of(std::string_view bytes) {
  std::array<char, 16> digits{};
  const char* end = std::to_chars(digits.begin(), digits.end(), bytes.size(), 16).ptr;
  return concat(std::string_view(digits.data(), end - digits.data()), "\r\n", bytes, "\r\n");
}

std::string decode_base64(std::string_view text) {
  constexpr std::string_view letters = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string bytes;
  std::uint32_t bits = 0;
  int count = 0;
  for (const char letter : text.substr(0, text.find_first_not_of(letters))) {
    bits = bits << 6 | letters.find(letter);
    if ((count += 6) >= 8) bytes += static_cast<char>(bits >> (count -= 8));
  }
  return bytes;
}

namespace {

/// Of `; name="value"` or `; name=value`.
std::optional<std::string> parameter_of(std::string_view field, std::string_view name) {
  const std::string lower = lower_case(field);
  const std::size_t at = std::min(lower.find(concat(" ", name, "=")), lower.find(concat(";", name, "=")));
  if (at == std::string::npos) return std::nullopt;
  field.remove_prefix(at + name.size() + 2);
  if (field.starts_with('"')) return std::string(field.substr(1, field.find('"', 1) - 1));
  return std::string(field.substr(0, field.find_first_of("; \r")));
}

}  // namespace

std::vector<FormPart> parts_of(const Request& request) {
  const std::string boundary = parameter_of(request.header("content-type"), "boundary").value_or("");
  if (boundary.empty() || boundary.size() > 70) throw Refusal(400, "send the file as multipart/form-data");
  const std::string delimiter = "\r\n--" + boundary;
  std::string_view rest = request.body;
  const auto take_until = [&](std::string_view mark) {
    const std::size_t end = rest.find(mark);
    if (end == std::string_view::npos) throw Refusal(400, "the form is cut off");
    return std::exchange(rest, rest.substr(end + mark.size())).substr(0, end);
  };
  constexpr std::size_t most_parts = 64;
  std::vector<FormPart> parts;
  take_until(std::string_view(delimiter).substr(2));
  while (!rest.starts_with("--")) {
    if (parts.size() == most_parts) throw Refusal(400, "a form has at most ", most_parts, " parts");
    const std::string_view head = take_until("\r\n\r\n");
    parts.push_back({parameter_of(head, "name").value_or(""), parameter_of(head, "filename"), take_until(delimiter)});
  }
  return parts;
}

}  // namespace mote::web
