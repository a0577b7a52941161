// Requests and responses, apart from any socket.
#pragma once

#include <algorithm>
#include <memory>

#include "mote/cpp/failure.hpp"

namespace mote::web {

using Fields = std::vector<std::pair<std::string, std::string>>;

struct Request {
  std::string method;
  std::string target;  // as it was sent
  std::string path;    // decoded
  Fields arguments;    // of the query, and then of a form
  Fields headers;      // with their names in lower case
  std::string body;
  std::string peer;  // the same for all of one client's addresses
  std::optional<std::uint64_t> length;
  bool is_http_1_0 = false;
  bool keeps_alive = false;

  /// Fills in the path and the arguments too. Throws a Refusal.
  void set_target(std::string_view text);
  /// Adds the body's fields to the arguments, if it is a form.
  void read_form();

  /// Or "".
  [[nodiscard]] std::string_view header(std::string_view name) const;
  [[nodiscard]] const std::string* find(std::string_view argument) const;
  /// Or "".
  [[nodiscard]] std::string operator[](std::string_view argument) const;
  /// Throws a Refusal if it is there, and is no whole number.
  [[nodiscard]] std::optional<std::int64_t> number(std::string_view argument) const;
  [[nodiscard]] bool only_reads() const { return method == "GET" || method == "HEAD"; }
};

inline constexpr const char* plain_type = "text/plain; charset=utf-8";
inline constexpr const char* html_type = "text/html; charset=utf-8";
inline constexpr const char* json_type = "application/json";

/// The pieces of a response that leaves before all of it is known.
struct Feed {
  std::string next;
  bool has_ended = false;
  /// It goes in chunks, so that the client can tell its end from a break, and can use the connection again.
  bool is_finite = false;
  /// The connection is closed after the last piece, with no chunk to mark the end.
  bool hangs_up = false;
  /// To be called after a change of those. Empty once the client has gone.
  std::function<void()> wake;
};

struct Response {
  /// Appends a short piece, which may be empty. False after the last. It may throw a Failure.
  using Source = std::function<bool(std::string& bytes)>;
  enum class Framing : std::uint8_t { usual, raw, raw_kept_open };

  int status = 200;
  std::string type = plain_type;
  std::string body{};
  Fields headers{};
  Source source{};                        // in place of the body
  std::optional<std::uint64_t> length{};  // of all that the source gives
  std::shared_ptr<Feed> feed{};           // in place of both
  Framing framing = Framing::usual;       // a raw body is the whole response

  [[nodiscard]] bool is_endless() const { return feed && !feed->is_finite; }
  [[nodiscard]] bool needs_chunks() const { return feed ? feed->is_finite : source && !length; }
};

/// A Failure with its status. Any other is the server's own fault.
struct Refusal : Failure {
  template <class... Parts>
  explicit Refusal(int code, const Parts&... message) : Failure(concat(message...)), status(code) {}

  int status;
};

/// A request on its way to a response.
class Exchange {
 public:
  /// Only the first counts.
  void respond(Response response);
  void refuse(int status, const std::string& reason);
  /// False once it has its response, or its client has gone.
  [[nodiscard]] bool is_open() const { return deliver != nullptr; }

  /// Turns what the action throws into the response.
  void attempt(const std::function<void()>& action);

  Request request;
  std::function<void(Response)> deliver;
  /// Whole lines, for whichever response it gets.
  std::string headers;
  bool refuses_in_json = false;
  bool takes_feeds = false;  // a scenario's request does not

  std::uint64_t largest_body = 256 << 10;
  /// Takes the body's pieces in place of the request, and may throw.
  std::function<void(std::string_view)> sink;
  /// Answers once the body is complete.
  std::function<void(const std::shared_ptr<Exchange>&)> handler;
};

using Pending = std::shared_ptr<Exchange>;
using Handler = std::function<void(const Pending&)>;

std::string lower_case(std::string_view text);
std::string_view trimmed(std::string_view text);
std::vector<std::string_view> split(std::string_view text, char separator);
std::optional<std::int64_t> parse_integer(std::string_view text);
/// With %XX for all that is not safe in a path.
std::string url_escaped(std::string_view text);

}  // namespace mote::web
