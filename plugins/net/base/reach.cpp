#include "base/reach.hpp"

#include <netdb.h>
#include <unistd.h>

#include <algorithm>

namespace mote::net {
namespace {

constexpr Duration memory_of_names = std::chrono::seconds(30);
constexpr std::size_t most_recent = 256;

std::string normal_name(std::string name) {
  for (char& letter : name) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  if (name.ends_with('.')) name.pop_back();
  return name;
}

std::string refusal(const std::string& host) {
  return concat("programs may not reach ", host, "; add it to net.allow");
}

Found look_up(const std::string& host) {
  const addrinfo hints{.ai_socktype = SOCK_STREAM};
  addrinfo* first = nullptr;
  if (const int error = ::getaddrinfo(host.c_str(), nullptr, &hints, &first); error != 0)
    return {.problem = concat("cannot find the host ", host, ": ", ::gai_strerror(error))};
  Found found;
  for (const addrinfo* entry = first; entry != nullptr; entry = entry->ai_next)
    found.addresses.emplace_back(entry->ai_addr);
  ::freeaddrinfo(first);
  return found;
}

}  // namespace

HostList::HostList(Host host, const std::string& key) {
  std::vector<std::string> keys{key};
  for (const std::string& child : host.setting_children(key)) keys.push_back(concat(key, ".", child));
  for (const std::string& item : keys) {
    const auto text = host.setting(item);
    is_given_ = is_given_ || text;
    if (text && !text->empty()) checked_setting(item, [&] { add(normal_name(*text)); });
  }
}

void HostList::add(const std::string& text) {
  const std::size_t slash = text.find('/');
  if (const auto address = Address::parse(text.substr(0, slash))) {
    const std::size_t most = 8 * address->bytes().size();
    const std::string digits = slash != std::string::npos ? text.substr(slash + 1) : concat(most);
    char* end = nullptr;
    const std::size_t bits = std::strtoul(digits.c_str(), &end, 10);
    if (digits.empty() || *end != '\0' || bits > most)
      fail("a network's prefix has 0 to ", most, " bits, not '", digits, "'");
    networks_.emplace_back(address->bytes(), bits);
  } else if (text.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789.-_", text.starts_with("*.") ? 1 : 0) ==
             std::string::npos) {
    names_.push_back(text);
  } else {
    fail("'", text, "' is no name, *.domain, address or network such as 192.168.1.0/24");
  }
}

bool HostList::has(const std::string& host) const {
  if (const auto address = Address::parse(host)) return has(*address);
  return std::ranges::any_of(names_, [name = normal_name(host)](std::string_view pattern) {
    return pattern.starts_with('*') ? name.ends_with(pattern.substr(1)) : name == pattern;
  });
}

bool HostList::has(const Address& address) const {
  return std::ranges::any_of(networks_, [bytes = address.bytes()](const auto& network) {
    const auto& [first, bits] = network;
    bool is_inside = first.size() == bytes.size();
    for (std::size_t bit = 0; is_inside && bit < bits; ++bit)
      is_inside = ((first[bit / 8] ^ bytes[bit / 8]) >> (7 - bit % 8) & 1) == 0;
    return is_inside;
  });
}

Reach::Reach(Host host, Errands& errands)
    : timeout(host.duration_setting("timeout")),
      own_certificates(host.setting("tls.ca")),
      host_(host),
      errands_(errands),
      allowed_(host, "allow"),
      insecure_(host, "tls.insecure"),
      agenda_(host) {
  if (own_certificates && !host.is_sealed() && ::access(own_certificates->c_str(), R_OK) != 0)
    throw BadSetting("tls.ca", concat("cannot be read: ", error_text(errno)));
}

void Reach::check(const std::string& host) const {
  if (host.empty() || host.size() > 255 ||
      std::ranges::any_of(host, [](unsigned char letter) { return letter <= ' '; }))
    fail("a host is a name or an address, without blanks");
  if (allowed_.is_given() && !allowed_.has(host) && (!allowed_.has_networks() || Address::parse(host)))
    fail(refusal(host));
}

Found Reach::filter(const std::string& host, int port, const std::vector<Address>& addresses) const {
  Found found;
  const bool are_all_allowed = !allowed_.is_given() || allowed_.has(host);
  for (const Address& address : addresses) {
    if (are_all_allowed || allowed_.has(address)) found.addresses.push_back(address.with_port(port));
  }
  if (found.addresses.empty()) found.problem = refusal(host);
  return found;
}

std::optional<Found> Reach::find_at_once(const std::string& host, int port) const {
  try {
    check(host);
  } catch (const Failure& failure) {
    return Found{.problem = failure.what()};
  }
  if (const auto address = Address::parse(host)) return filter(host, port, {*address});
  const auto recent = recent_.find(host);
  if (recent == recent_.end() || recent->second.second < host_.now()) return std::nullopt;
  return filter(host, port, recent->second.first);
}

void Reach::find(const std::string& host, int port, std::function<void(const Found&)> done) {
  if (const auto found = find_at_once(host, port)) return agenda_.add([done, found] { done(*found); });
  struct Search {
    std::function<void(const Found&)> done;
    std::optional<Timer> limit;

    void end(const Found& found) {
      limit->stop();
      if (done) std::exchange(done, nullptr)(found);
    }
  };
  const auto search = std::make_shared<Search>();
  search->done = std::move(done);
  search->limit.emplace(host_, [&waiting = *search, host] {
    waiting.end({.problem = concat("cannot find the host ", host, ": the name server does not answer")});
  });
  search->limit->start(host_.now() + timeout, {}, MOTE_REAL_TIME | MOTE_KEEP_ALIVE);
  const auto found = std::make_shared<Found>();
  const auto take = [=, this] {
    if (!found->problem.empty()) return search->end(*found);
    if (recent_.size() == most_recent) recent_.clear();
    recent_[host] = {found->addresses, host_.now() + memory_of_names};
    search->end(filter(host, port, found->addresses));
  };
  try {
    errands_.run([found, host] { *found = look_up(host); }, take);
  } catch (const Failure& failure) {
    found->problem = failure.what();
    agenda_.add(take);
  }
}

}  // namespace mote::net
