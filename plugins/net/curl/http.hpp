// HTTP requests, to servers or to a scenario's canned replies.
#pragma once

#include "base/stage.hpp"
#include "curl/transfers.hpp"

namespace mote::net {

struct HttpRequest {
  std::string url;
  std::optional<std::string> body{};  // for POST
  std::vector<std::string> headers{};
  Duration connect_limit{};
  /// In all; or 0 for net.timeout.
  Duration limit{};
  /// Gets the body of a success. False if it wants no more.
  std::function<bool(std::string_view)> take{};
};

struct HttpResult {
  int status = 0;  // or 0, with a problem
  std::string problem{};

  [[nodiscard]] bool is_success() const { return status / 100 == 2; }
};

/// Throws a Failure if either could end the line or add another.
std::string header_line(std::string_view name, std::string_view value);
/// With %XX for all but letters and digits.
std::string url_escaped(std::string_view text);

class Http {
 public:
  using Done = std::function<void(const HttpResult&)>;

  Http(Host host, Reach& reach, Transfers& transfers, Stage& stage)
      : host_(host), reach_(reach), transfers_(transfers), stage_(stage), agenda_(host) {}

  /// `done` is called from the loop.
  void send(HttpRequest request, Done done);

 private:
  struct Exchange {
    HttpRequest request;
    Done done;
    Duration deadline;
    int redirects = 0;
    std::string origin{};  // that the headers are meant for
  };

  void begin(Exchange exchange);
  /// Throws a Failure.
  void start(Exchange& exchange);
  [[nodiscard]] const CannedReply* find_canned(const std::string& url) const;
  void play(const Exchange& exchange, const CannedReply& reply);
  void conclude(Exchange exchange, const Transfer& transfer, const std::string& problem);

  Host host_;
  Reach& reach_;
  Transfers& transfers_;
  Stage& stage_;
  Agenda agenda_;
};

}  // namespace mote::net
