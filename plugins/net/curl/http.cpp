#include "curl/http.hpp"

#include <algorithm>

namespace mote::net {
namespace {

constexpr int most_redirects = 5;

bool is_control(unsigned char letter) { return letter < ' ' || letter == 0x7F; }

template <class Predicate>
std::string escaped(std::string_view text, Predicate is_plain) {
  std::string result;
  for (const unsigned char letter : text) {
    constexpr std::string_view digits = "0123456789ABCDEF";
    result += is_plain(letter) ? std::string(1, static_cast<char>(letter))
                               : std::string{'%', digits[letter >> 4], digits[letter & 15]};
  }
  return result;
}

/// No message quotes it, for it may have a password.
struct Url {
  explicit Url(const std::string& written) {
    if (std::ranges::any_of(written, is_control)) fail("a URL has no line breaks or other control characters");
    text = escaped(written, [](unsigned char letter) { return letter > ' ' && letter < 0x7F; });
    if (text.find("://") > text.find_first_of("/?") || text.find("://") == std::string::npos) text.insert(0, "http://");
    const std::unique_ptr<CURLU, void (*)(CURLU*)> parsed(::curl_url(), ::curl_url_cleanup);
    const CURLUcode result = ::curl_url_set(parsed.get(), CURLUPART_URL, text.c_str(), CURLU_NON_SUPPORT_SCHEME);
    if (result != CURLUE_OK) fail("the URL is not valid: ", ::curl_url_strerror(result));
    const auto part = [&](CURLUPart which) {
      char* value = nullptr;
      ::curl_url_get(parsed.get(), which, &value, CURLU_DEFAULT_PORT);
      const std::unique_ptr<char, void (*)(void*)> owned(value, ::curl_free);
      return std::string(value != nullptr ? value : "");
    };
    scheme = part(CURLUPART_SCHEME);
    if (scheme != "http" && scheme != "https") fail("only http and https are followed, and not ", scheme);
    host = part(CURLUPART_HOST);
    port = checked_port(std::strtol(part(CURLUPART_PORT).c_str(), nullptr, 10));
  }

  std::string text;
  std::string scheme;
  std::string host;
  int port = 0;
};

}  // namespace

std::string url_escaped(std::string_view text) {
  return escaped(text, [](unsigned char letter) { return std::isalnum(letter) != 0; });
}

std::string header_line(std::string_view name, std::string_view value) {
  const auto is_token = [](unsigned char letter) {
    return letter > ' ' && letter < 0x7F && letter != ':' && letter != ';';
  };
  if (name.empty() || !std::ranges::all_of(name, is_token))
    fail("a header's name has no blanks, colons or line breaks");
  if (std::ranges::any_of(value, [](unsigned char letter) { return is_control(letter) && letter != '\t'; }))
    fail("the header ", name, " is left out, for its value has a line break or another control character");
  // That is how curl is told to send an empty one.
  return value.empty() ? concat(name, ";") : concat(name, ": ", value);
}

void Http::send(HttpRequest request, Done done) {
  const Duration limit = request.limit.count() > 0 ? request.limit : std::max(reach_.timeout, request.connect_limit);
  begin({std::move(request), std::move(done), host_.now() + limit});
}

void Http::begin(Exchange exchange) {
  try {
    start(exchange);
  } catch (const Failure& failure) {
    agenda_.add([done = exchange.done, problem = std::string(failure.what())] { done({0, problem}); });
  }
}

void Http::start(Exchange& exchange) {
  HttpRequest& request = exchange.request;
  const Url url(request.url);
  reach_.check(url.host);
  const std::string origin = concat(url.scheme, "://", url.host, ":", url.port);
  if (std::exchange(exchange.origin, origin) != origin && exchange.redirects > 0) request.headers.clear();
  if (stage_.requests.is_read()) {
    std::string text = concat(request.body ? "POST " : "GET ", url.text, "\n");
    for (const std::string& header : request.headers) text += header + '\n';
    stage_.requests.append(concat(text, request.body ? *request.body + '\n' : ""));
  }
  if (const CannedReply* reply = find_canned(url.text)) return play(exchange, *reply);
  if (host_.is_sealed()) fail("the scenario has no reply for this URL on ", url.host, "; give it one with `http`");

  const auto transfer = std::make_shared<Transfer>(url.text, "http,https");
  transfer->host = url.host;
  transfer->port = url.port;
  transfer->deadline = exchange.deadline;
  transfer->set(CURLOPT_USERAGENT, "mote/" MOTE_VERSION);
  std::vector<std::string> headers = request.headers;
  headers.emplace_back("Expect:");
  transfer->set(CURLOPT_HTTPHEADER, headers);
  // For curl the handshake of TLS is a part of connecting, which the firmware's short limit does not cover.
  if (url.scheme == "http")
    transfer->set(CURLOPT_CONNECTTIMEOUT_MS, static_cast<long>(request.connect_limit.count() / 1000));
  transfer->set(CURLOPT_LOW_SPEED_LIMIT, 1L);
  transfer->set(CURLOPT_LOW_SPEED_TIME,
                static_cast<long>(std::chrono::ceil<std::chrono::seconds>(reach_.timeout).count()));
  if (request.body) {
    transfer->set(CURLOPT_POSTFIELDSIZE, static_cast<long>(request.body->size()));
    transfer->set(CURLOPT_COPYPOSTFIELDS, request.body->c_str());
  }
  // curl tells where a redirect leads only after its body.
  transfer->take = [&self = *transfer, take = request.take](std::string_view bytes) {
    return self.status() / 100 == 3 || (self.status() / 100 == 2 && take && take(bytes));
  };
  transfer->done = [this, exchange, &self = *transfer](const std::string& problem) {
    conclude(exchange, self, problem);
  };
  transfers_.start(transfer);
}

/// Redirects are followed here, so that each host is checked.
void Http::conclude(Exchange exchange, const Transfer& transfer, const std::string& problem) {
  if (!problem.empty()) return exchange.done({0, problem});
  const char* location = nullptr;
  ::curl_easy_getinfo(transfer.easy.get(), CURLINFO_REDIRECT_URL, &location);
  const int status = transfer.status();
  if (location == nullptr || status / 100 != 3) return exchange.done({status});
  if (++exchange.redirects > most_redirects)
    return exchange.done({0, concat(transfer.host, " redirects more than ", most_redirects, " times")});
  exchange.request.url = location;
  if (status != 307 && status != 308) exchange.request.body.reset();
  begin(std::move(exchange));
}

const CannedReply* Http::find_canned(const std::string& url) const {
  const auto reply = std::find_if(stage_.replies.rbegin(), stage_.replies.rend(), [&](const CannedReply& canned) {
    const std::string_view pattern = canned.url;
    return pattern.ends_with('*') ? url.starts_with(pattern.substr(0, pattern.size() - 1)) : url == pattern;
  });
  return reply != stage_.replies.rend() ? &*reply : nullptr;
}

void Http::play(const Exchange& exchange, const CannedReply& reply) {
  const Duration left = exchange.deadline - host_.now();
  HttpResult result{reply.status, reply.status == 0 ? "the scenario's server is down" : ""};
  if (reply.delay >= left) result = {0, "the scenario's server has taken too long"};
  const auto finish = [exchange, result, body = reply.body] {
    if (result.is_success() && exchange.request.take) exchange.request.take(body);
    exchange.done(result);
  };
  // It takes time, so that a program which asks again and again does not stop the clock.
  agenda_.add(finish, std::max<Duration>(std::min(reply.delay, left), std::chrono::milliseconds(1)));
}

}  // namespace mote::net
