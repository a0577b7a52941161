// The HTTP that controllers speak.
#pragma once

#include <memory>
#include <optional>

#include "wire/tlv8.hpp"

namespace mote::homekit {

struct Request {
  std::string method;
  std::string path;
  std::string query;
  Octets body;
};

class RequestReader {
 public:
  RequestReader();
  RequestReader(const RequestReader&) = delete;
  RequestReader& operator=(const RequestReader&) = delete;
  ~RequestReader();

  /// Takes what it can use off the start of `received`, and nothing after the end of a request. Throws Malformed.
  std::optional<Request> read(Octets& received);

 private:
  struct Parser;
  std::unique_ptr<Parser> parser_;
};

namespace http_status {
enum : int {
  ok = 200,
  no_content = 204,
  multi_status = 207,
  bad_request = 400,
  not_found = 404,
  method_not_allowed = 405,
  authorization_required = 470,
  internal_error = 500
};
}  // namespace http_status

struct Response {
  static Response of(const Tlv8& items) { return {http_status::ok, items.encode(), "application/pairing+tlv8"}; }

  /// An event is a response to nothing, in the protocol EVENT/1.0.
  [[nodiscard]] Octets encode(View protocol = "HTTP/1.1") const;

  int status = http_status::ok;
  Octets body{};
  View type = "application/hap+json";
};

}  // namespace mote::homekit
