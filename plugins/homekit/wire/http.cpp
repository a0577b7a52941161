#include "wire/http.hpp"

#include <boost/beast/http/parser.hpp>
#include <boost/beast/http/string_body.hpp>

namespace mote::homekit {
namespace {

namespace http = boost::beast::http;

/// These leave room for naming every characteristic of a full bridge at once.
constexpr std::size_t largest_head = 16 << 10;
constexpr std::size_t largest_request = 128 << 10;

}  // namespace

struct RequestReader::Parser {
  Parser() {
    beast.header_limit(largest_head);
    beast.body_limit(largest_request);
  }

  http::request_parser<http::string_body> beast;
  std::size_t size = 0;
};

RequestReader::RequestReader() = default;
RequestReader::~RequestReader() = default;

std::optional<Request> RequestReader::read(Octets& received) {
  if (!parser_) parser_ = std::make_unique<Parser>();
  while (!parser_->beast.is_done()) {
    if (received.empty()) return std::nullopt;
    const std::size_t offered = std::min(received.size(), largest_head);
    boost::beast::error_code error;
    const std::size_t used = parser_->beast.put(boost::asio::const_buffer(received.data(), offered), error);
    received.erase(0, used);
    if (error && error != http::error::need_more) throw Malformed("this is no HTTP request: " + error.message());
    if ((parser_->size += used) > largest_request || (used == 0 && offered == largest_head))
      throw Malformed("a request is too large");
    if (used == 0) return std::nullopt;
  }
  auto message = std::exchange(parser_, nullptr)->beast.release();
  const std::string target(message.target());
  const std::size_t mark = target.find('?');
  return Request{std::string(message.method_string()), target.substr(0, mark),
                 mark != std::string::npos ? target.substr(mark + 1) : "", std::move(message.body())};
}

Octets Response::encode(View protocol) const {
  const View reason = status == http_status::authorization_required
                          ? View("Connection Authorization Required")
                          : View(http::obsolete_reason(http::int_to_status(status)));
  return concat(protocol, " ", status, " ", reason, "\r\n", body.empty() ? "" : concat("Content-Type: ", type, "\r\n"),
                status == http_status::no_content ? "" : concat("Content-Length: ", body.size(), "\r\n"), "\r\n", body);
}

}  // namespace mote::homekit
