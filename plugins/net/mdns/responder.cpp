#include "mdns/responder.hpp"

#include <algorithm>

namespace mote::net::mdns {
namespace {

using namespace std::chrono_literals;

constexpr int port = 5353;
constexpr int announcement_count = 2;
constexpr Duration probe_period = 250ms;
constexpr std::size_t most_services = 256;
constexpr int datagrams_in_a_turn = 16;
constexpr std::uint32_t longest_legacy_life = 10;

std::vector<std::string> list_of(const char* const* texts) {
  std::vector<std::string> list;
  while (texts != nullptr && *texts != nullptr) list.emplace_back(*texts++);
  return list;
}

std::string key_of(const Record& record) {
  return record.name + big_endian(static_cast<std::size_t>(record.type)) + record.data;
}

/// A link that is down loses nothing that would not be sent again.
void send(const Descriptor& socket, const Address& address, const Message& message) {
  for (const Message& part : message.is_response ? split(message) : std::vector{message}) {
    const std::string bytes = part.encode();
    ::sendto(socket.get(), bytes.data(), bytes.size(), 0, address.get(), address.size());
  }
}

/// In the order that decides between two who probe for a name (section 8.2).
std::vector<std::pair<Type, std::string>> claims_on(const Name& name, const std::vector<Record>& records) {
  std::vector<std::pair<Type, std::string>> claims;
  for (const Record& record : records) {
    if (is_same(record.name, name)) claims.emplace_back(record.type, record.data);
  }
  std::ranges::sort(claims);
  return claims;
}

mote_id add_service(void* self, Host host, const mote_mdns_service& given) {
  mote_id id = 0;
  host.guard([&] {
    id = static_cast<Responder*>(self)->add({given.instance, given.type,
                                             given.host != nullptr ? given.host : Facts(host)["Hostname"], given.port,
                                             list_of(given.texts), list_of(given.subtypes)});
  });
  return id;
}

}  // namespace

Responder::Responder(Host host)
    : host_(host),
      random_(static_cast<unsigned>(host.wall_clock().count())),
      table_{sizeof table_, this,
             [](void* self, const mote_mdns_service* given) {
               return add_service(self, static_cast<Responder*>(self)->host_, *given);
             },
             [](void* self, mote_id id, const char* const* texts) {
               auto& responder = *static_cast<Responder*>(self);
               return responder.host_.guard([&] { responder.set_texts(id, list_of(texts)); });
             },
             [](void* self, mote_id id) { static_cast<Responder*>(self)->remove(id); }} {
  host.offer_service(MOTE_MDNS_SERVICE, MOTE_MDNS_VERSION, &table_);
}

Responder::~Responder() {
  while (!entries_.empty()) remove(entries_.begin()->first);
}

// Services

mote_id Responder::add(Service service) {
  if (const std::string problem = service.problem(); !problem.empty()) fail("mDNS: ", problem);
  if (entries_.size() == most_services) fail("mDNS has at most ", most_services, " services");
  for (const auto& [id, other] : entries_) {
    if (other.service.host == service.host) service.host_number = other.service.host_number;
    if (other.service.instance == service.instance && other.service.type == service.type)
      service.instance_number = std::max(service.instance_number, other.service.instance_number + 1);
  }
  if (!listener_) {
    listener_.emplace(host_, [this](mote_device_event event) {
      if (event == MOTE_DEVICE_NETWORK) open_channels();
    });
    Facts(host_).watch_network();
    open_channels();
  }
  Entry& entry = entries_[++last_id_];
  entry.service = std::move(service);
  entry.timer.emplace(host_, [this, &entry] { advance(entry); });
  restart(entry, random_() % 250 * 1ms);
  return last_id_;
}

void Responder::set_texts(mote_id id, std::vector<std::string> texts) {
  if (!entries_.contains(id)) fail("mDNS: a pack has changed a service that it does not have");
  Entry& entry = entries_[id];
  Service changed = entry.service;
  changed.texts = std::move(texts);
  if (const std::string problem = changed.problem(); !problem.empty()) fail("mDNS: ", problem);
  entry.service = std::move(changed);
  if (entry.is_probing()) return;
  entry.step = Entry::probe_count;
  advance(entry);
}

void Responder::remove(mote_id id) {
  const auto removed = entries_.extract(id);
  if (!removed || removed.mapped().is_probing()) return;
  for (Channel& channel : channels_) {
    Message goodbye{.is_response = true, .answers = removed.mapped().service.records(channel.addresses)};
    std::erase_if(goodbye.answers, [kept = records_on(channel)](const Record& record) { return has(kept, record); });
    for (Record& record : goodbye.answers) record.seconds = 0;
    send(channel.socket, channel.group, goodbye);
  }
  // An answer that still waits would bring it back.
  replies_.emplace(host_);
}

void Responder::open_channels() {
  replies_.emplace(host_);
  channels_.clear();
  if (host_.is_virtual_time()) return;
  for (const Interface& interface : multicast_interfaces(host_.setting("interface"))) {
    for (const char* name : {"224.0.0.251", "ff02::fb"}) {
      const Address group = Address::parse(name, port)->on_interface(interface.index);
      if (std::ranges::count(interface.addresses, group.family(), &Address::family) == 0) continue;
      host_.guard([&] {
        // Bound to the group, it takes no unicast reply away from avahi-daemon, and answers nobody beyond the link.
        Descriptor socket = join_group(group, {interface}, true);
        choose_interface(socket, group.family(), interface.index);
        const int hops = 255;
        const bool is_v4 = group.family() == AF_INET;
        ::setsockopt(socket.get(), is_v4 ? IPPROTO_IP : IPPROTO_IPV6, is_v4 ? IP_MULTICAST_TTL : IPV6_MULTICAST_HOPS,
                     &hops, sizeof hops);
        Channel& channel = channels_.emplace_back();
        channel.group = group;
        channel.socket = std::move(socket);
        for (const Address& address : interface.addresses) channel.addresses.push_back(address.bytes());
        channel.watch.emplace(host_, [this, &channel](std::uint32_t /*events*/) { read(channel); })
            .start(channel.socket.get(), MOTE_READABLE);
      });
    }
  }
  for (auto& [id, entry] : entries_) restart(entry, random_() % 250 * 1ms);
}

// Probing and announcing (section 8)

void Responder::restart(Entry& entry, Duration pause) {
  entry.step = 0;
  entry.timer->start(host_.now() + pause);
}

void Responder::advance(Entry& entry) {
  const Service& service = entry.service;
  ++entry.step;
  for (Channel& channel : channels_) {
    std::vector<Record> records = service.records(channel.addresses);
    if (!entry.is_probing()) {
      multicast(channel, {.is_response = true, .answers = records}, host_.now());
      continue;
    }
    std::erase_if(records, [](Record& record) { return !std::exchange(record.is_unique, false); });
    send(channel.socket, channel.group,
         {.questions = {{service.instance_name()}, {service.host_name()}}, .authorities = records});
  }
  const std::string news =
      concat("mDNS: '", service.instance_label(), "' is a ", service.type, " on ", service.host_label(), ".local");
  if (!entry.is_probing() && std::exchange(entry.logged, news) != news) host_.log(MOTE_LOG_INFO, news);
  if (entry.step < Entry::probe_count + announcement_count)
    entry.timer->start(host_.now() + (entry.is_probing() ? probe_period : 1s));
}

std::vector<std::string> Responder::all_addresses() const {
  std::vector<std::string> addresses;
  for (const Channel& channel : channels_)
    addresses.insert(addresses.end(), channel.addresses.begin(), channel.addresses.end());
  return addresses;
}

void Responder::defer_to_probe(const Message& query) {
  for (auto& [id, entry] : entries_) {
    if (!entry.is_probing()) continue;
    const std::vector<Record> own = entry.service.records(all_addresses());
    for (const Name& name : {entry.service.instance_name(), entry.service.host_name()}) {
      const auto is_foreign = [&](const Record& record) { return is_same(record.name, name) && !has(own, record); };
      if (std::ranges::any_of(query.authorities, is_foreign) &&
          claims_on(name, query.authorities) > claims_on(name, own))
        restart(entry, 1s);
    }
  }
}

/// Section 9. This responder's own records come back to it too, from each interface.
void Responder::look_for_conflicts(const Message& response) {
  std::vector<Record> records = response.answers;
  records.insert(records.end(), response.additionals.begin(), response.additionals.end());
  for (auto& [id, entry] : entries_) {
    Service& service = entry.service;
    const auto is_taken = [&, own = service.records(all_addresses())](const Name& name) {
      return std::ranges::any_of(records, [&](const Record& record) {
        return record.seconds > 0 && (record.type == Type::srv || is_address(record)) && is_same(record.name, name) &&
               !has(own, record);
      });
    };
    const bool has_lost_instance = is_taken(service.instance_name());
    const bool has_lost_host = is_taken(service.host_name());
    if (!has_lost_instance && !has_lost_host) continue;
    if (entry.is_probing() && has_lost_instance) ++service.instance_number;
    if (entry.is_probing() && has_lost_host) ++service.host_number;
    restart(entry, std::min<Duration>(probe_period * (service.instance_number + service.host_number - 2), 5s));
  }
}

// Answering (section 6)

std::vector<Record> Responder::records_on(const Channel& channel) const {
  std::vector<Record> all;
  for (const auto& [id, entry] : entries_) {
    if (!entry.is_probing()) std::ranges::move(entry.service.records(channel.addresses), std::back_inserter(all));
  }
  return all;
}

void Responder::multicast(Channel& channel, const Message& message, Duration now) {
  std::erase_if(channel.last_sent, [now](const auto& sent) { return now - sent.second >= 1s; });
  for (const Record& record : message.answers) channel.last_sent[key_of(record)] = now;
  send(channel.socket, channel.group, message);
}

void Responder::read(Channel& channel) {
  for (int count = 0; count < datagrams_in_a_turn; ++count) {
    const auto datagram = receive_datagram(channel.socket);
    if (!datagram) return;
    const auto message = Message::parse(datagram->bytes);
    if (!message) continue;
    if (message->is_response && datagram->sender.port() == port) look_for_conflicts(*message);
    if (!message->is_response && !message->authorities.empty()) defer_to_probe(*message);
    if (!message->is_response) answer(channel, *message, datagram->sender);
  }
}

void Responder::answer(Channel& channel, const Message& query, const Address& sender) {
  Message response = respond(query, records_on(channel));
  if (response.answers.empty()) return;
  if (sender.port() != port) {
    // A plain resolver (section 6.7).
    response.id = query.id;
    response.questions = query.questions;
    response.questions.resize(1);
    for (std::vector<Record>* section : {&response.answers, &response.additionals}) {
      for (Record& record : *section)
        record = {record.name, record.type, false, std::min(record.seconds, longest_legacy_life), record.data};
    }
    return send(channel.socket, sender, response);
  }
  if (std::ranges::any_of(query.questions, &Question::wants_unicast)) send(channel.socket, sender, response);
  // A record goes to all at most once a second, and more often only to defend its name.
  const Duration now = host_.now();
  std::erase_if(response.answers, [&](const Record& record) {
    const auto [sent, is_new] = channel.last_sent.try_emplace(key_of(record), now);
    if (!is_new && now - sent->second < (query.authorities.empty() ? 1s : probe_period / 2)) return true;
    sent->second = now;
    return false;
  });
  if (response.answers.empty()) return;
  // Others may have answers for a shared name too.
  const bool is_unique = std::ranges::all_of(response.answers, &Record::is_unique);
  const std::chrono::milliseconds pause(is_unique ? 0 : 20 + random_() % 100);
  replies_->add([this, &channel, response] { multicast(channel, response, host_.now()); }, pause, 0);
}

}  // namespace mote::net::mdns
