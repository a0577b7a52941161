// HTTP/1.1 as bytes (RFC 9112). Only this file's source sees Boost.Beast, which is slow to compile.
#pragma once

#include "http/message.hpp"

namespace mote::web {

inline constexpr std::size_t largest_head = 16 << 10;

class RequestParser {
 public:
  RequestParser();
  RequestParser(const RequestParser&) = delete;
  RequestParser& operator=(const RequestParser&) = delete;
  ~RequestParser();

  /// Begins with the next request.
  void reset(Exchange& exchange);
  /// Gives how many of the bytes it has used, and stops after the head. Throws a Refusal.
  std::size_t take(std::string_view bytes);
  [[nodiscard]] bool has_head() const;
  [[nodiscard]] bool is_complete() const;

 private:
  class Parser;

  std::unique_ptr<Parser> parser_;
};

/// The status line and the headers.
std::string head_of(const Response& response, const Exchange& exchange, bool keeps_alive);
/// An empty one is the last.
std::string chunk_of(std::string_view bytes);

/// The bytes that the text stands for, up to its first wrong letter.
std::string decode_base64(std::string_view text);

/// A field of multipart/form-data (RFC 7578).
struct FormPart {
  std::string name;
  std::optional<std::string> file_name;
  std::string_view content;  // in the request's body
};

/// Throws a Refusal.
std::vector<FormPart> parts_of(const Request& request);

}  // namespace mote::web
