#include "site/guard.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>

#include "http/syntax.hpp"
#include "mote/cpp/html.hpp"

namespace mote::web {
namespace {

constexpr int free_failures = 3;
constexpr Duration first_penalty = std::chrono::seconds(1);
constexpr Duration longest_penalty = std::chrono::seconds(60);
constexpr Duration suspicion_time = std::chrono::minutes(15);
constexpr std::size_t most_suspects = 4096;

/// SCHEME://HOST[:PORT], in lower case.
std::string origin_of(std::string_view url) {
  const std::size_t scheme_end = url.find("://");
  return lower_case(scheme_end == std::string_view::npos ? url : url.substr(0, url.find('/', scheme_end + 3)));
}

std::string name_in(std::string_view authority) {
  std::string name =
      lower_case(authority.substr(0, authority.find(':', authority.starts_with('[') ? authority.find(']') : 0)));
  if (name.ends_with('.')) name.pop_back();
  return name;
}

/// The time that this takes does not tell how much of the guess is right.
bool is_same_secret(std::string_view guess, std::string_view secret) {
  std::size_t difference = guess.size() ^ secret.size();
  for (std::size_t at = 0; at < guess.size(); ++at)
    difference |= static_cast<unsigned char>(guess[at] ^ secret[at % secret.size()]);
  return difference == 0;
}

std::string basic_login(const Request& request) {
  const std::string_view field = request.header("authorization");
  return lower_case(field).starts_with("basic ") ? decode_base64(trimmed(field.substr(6))) : "";
}

void demand_login(Exchange& exchange, Access access) {
  Response response{401, plain_type, "log in as admin, with web.password\n"};
  if (access == Access::command)
    response = {401, json_type, R"({"WARNING":"Need user=<username>&password=<password>"})"};
  response.headers = {{"WWW-Authenticate", R"(Basic realm="mote", charset="UTF-8")"}};
  exchange.respond(std::move(response));
}

bool is_plain_link(const Request& request) {
  const std::string_view destination = request.header("sec-fetch-dest");
  const auto names_page = [](const auto& argument) { return argument.first == "p" || argument.first == "s"; };
  return request.only_reads() && (destination.empty() || destination == "document") &&
         std::ranges::all_of(request.arguments, names_page);
}

/// A person who has followed a link gets one that leads on from here.
void refuse_foreign(Exchange& exchange) {
  const Request& request = exchange.request;
  if (request.method != "GET" || !request.header("accept").starts_with("text/html") ||
      request.target.find_first_of("/\\", 1) == 1) {
    return exchange.refuse(403, "this request comes from another site; add that to web.origins to allow it");
  }
  const std::string target = html_text(request.target);
  exchange.respond({403, html_type,
                    concat("<!doctype html><html lang=en><meta name=viewport content='width=device-width'>"
                           "<link rel=icon href=/assets/icon.svg><link rel=stylesheet href=/assets/page.css>"
                           "<title>Not from this device</title><main><h1>Not from this device</h1><p>This address "
                           "reads or changes something, and no page of this device has led you to it. Go on only if "
                           "you mean to open it.<p><a href='",
                           target, "'>", target, "</a></main>")});
}

}  // namespace

Guard::Guard(Host host)
    : host_(host),
      password_(host.setting("password").value_or("")),
      has_open_endpoints_(host.flag_setting("open_endpoints")) {
  std::array<char, 256> machine{};
  ::gethostname(machine.data(), machine.size() - 1);
  names_ = {"localhost", lower_case(machine.data()), lower_case(machine.data()) + ".local"};
  for (const std::string& key : host.setting_children("hosts"))
    names_.push_back(name_in(*host.setting("hosts." + key)));

  std::string framers = "'self'";
  for (const std::string& key : host.setting_children("origins")) {
    const std::string origin = origin_of(*host.setting("origins." + key));
    if ((!origin.starts_with("http://") && !origin.starts_with("https://")) ||
        origin.find_first_of(" ;,*\r\n") != std::string::npos)
      throw BadSetting("origins." + key, "must be one origin, such as https://home.example.org:8123");
    framers += ' ' + origins_.emplace_back(origin);
  }
  common_headers_ =
      concat("X-Content-Type-Options: nosniff\r\nContent-Security-Policy: frame-ancestors ", framers, "\r\n");
}

/// Nobody can rebind an address in numbers, and only the local network can answer for `.local`.
bool Guard::is_own_name(const std::string& name, bool is_open) const {
  if (name.find_first_not_of("0123456789.") == std::string::npos || name.starts_with('[')) return true;
  if (std::ranges::count(names_, name) > 0 || (is_open && name.ends_with(".local"))) return true;
  const std::string own = lower_case(facts_["Hostname"]);
  return name == own || name == own + ".local";
}

bool Guard::is_listed(const std::string& origin) const { return std::ranges::count(origins_, origin) > 0; }

bool Guard::is_trusted(const std::string& origin, const Request& request) const {
  const std::string host = lower_case(request.header("host"));
  return origin == "http://" + host || origin == "https://" + host || is_listed(origin) ||
         origin == concat("http://", name_in(host), main_port_ != 80 ? concat(":", main_port_) : "");
}

Guard::Provenance Guard::provenance_of(const Request& request) const {
  const std::string_view site = request.header("sec-fetch-site");
  const std::string_view url = request.header(request.header("origin").empty() ? "referer" : "origin");
  if (site == "same-origin" || site == "none") return Provenance::own;
  if (!url.empty() && is_trusted(origin_of(url), request)) {
    // A browser says that much of the pages' own port and of listed origins, but never of this very one.
    const bool is_odd = !site.empty() && origin_of(url).ends_with("//" + lower_case(request.header("host")));
    return is_odd ? Provenance::foreign : Provenance::own;
  }
  if (!url.empty() || !site.empty()) return Provenance::foreign;
  // To a plain http address a browser sends no Sec-Fetch-Site, and a page can withhold its Referer. But it cannot keep
  // the browser from sending its name, nor the password that it remembers.
  return request.header("user-agent").find("Gecko") != std::string_view::npos ? Provenance::unknown : Provenance::own;
}

bool Guard::logs_in(Exchange& exchange, const std::string& login, Access access) {
  if (login.empty()) return demand_login(exchange, access), false;
  const Duration now = host_.now();
  const auto known = suspects_.find(exchange.request.peer);
  // Even the right password is not looked at meanwhile, or guessing would be no slower.
  if (known != suspects_.end() && now < known->second.next_try) {
    const auto seconds = std::chrono::ceil<std::chrono::seconds>(known->second.next_try - now).count();
    exchange.headers += concat("Retry-After: ", seconds, "\r\n");
    exchange.refuse(429, concat("there have been too many wrong passwords; try again in ", seconds, " s"));
    return false;
  }
  if (is_same_secret(login, "admin:" + password_)) return true;

  std::erase_if(suspects_, [&](const auto& entry) { return entry.second.next_try + suspicion_time < now; });
  if (suspects_.size() == most_suspects) suspects_.erase(suspects_.begin());
  Suspect& suspect = suspects_[exchange.request.peer];
  const int excess = std::min(++suspect.failures - free_failures, 16);
  suspect.next_try = excess < 0 ? now : now + std::min(first_penalty * (1 << excess), longest_penalty);
  if (excess == 0) host_.log(MOTE_LOG_WARNING, "a client keeps giving wrong passwords, and is slowed down");
  return demand_login(exchange, access), false;
}

bool Guard::admits(Exchange& exchange, Access access) {
  const Request& request = exchange.request;
  exchange.headers = common_headers_;
  const bool is_open = access == Access::asset || (access == Access::endpoint && has_open_endpoints_);
  if (!is_own_name(name_in(request.header("host")), is_open)) {
    exchange.refuse(403, "this device does not go by that name; add it to web.hosts, or use the address");
    return false;
  }
  if (access == Access::asset) return true;

  const std::string origin = origin_of(request.header("origin"));
  if (!origin.empty() && is_trusted(origin, request)) {
    exchange.headers +=
        concat("Access-Control-Allow-Origin: ", origin, "\r\nAccess-Control-Allow-Credentials: true\r\n");
    if (request.method == "OPTIONS") {
      exchange.respond(
          {.status = 204, .headers = {{"Access-Control-Allow-Headers", "Authorization, Content-Type, If-Match"}}});
      return false;
    }
  }

  // Unlike one that the browser adds, a password among the arguments shows that the page knows it.
  if (access == Access::command && has_password() && request.find("password") != nullptr)
    return logs_in(exchange, concat(request["user"], ":", request["password"]), access);

  const Provenance provenance = provenance_of(request);
  const bool is_doubtful = provenance == Provenance::foreign || (provenance == Provenance::unknown && !is_open);
  if (is_doubtful && !(access == Access::page && is_plain_link(request)) && facts_.number("SetOption128") == 0)
    return refuse_foreign(exchange), false;
  return is_open || !has_password() || logs_in(exchange, basic_login(request), access);
}

}  // namespace mote::web
