#include "runtime/hub.hpp"

#include "mote/cpp/device.hpp"
#include "pairing/mdns.hpp"
#include "pairing/qr_code.hpp"
#include "runtime/program.hpp"
#include "wire/setup_code.hpp"

namespace mote::homekit {
namespace {

std::string bridge_name(Host host) {
  // A label in DNS has 63 bytes, and must hold the end of the id and a number too.
  constexpr std::size_t longest = 48;
  const std::string name = shortened(host.decode_text(Facts(host)["DeviceName"]), longest);
  return std::string(name.empty() ? model_name : name);
}

}  // namespace

std::string objection_to(const std::string& code) {
  return is_forbidden_code(code) ? concat("HomeKit forbids the code ", code,
                                          " as too easy to guess, so controllers will refuse it; choose another")
                                 : "";
}

Hub::Hub(Host table) : host(table), server(machine.load_server(bridge_name(host))) {
  const auto code = host.setting("code");
  if (!code) return;
  if (!is_setup_code(*code)) throw BadSetting("code", "must be eight digits, written as XXX-XX-XXX");
  if (is_forbidden_code(*code)) host.log(MOTE_LOG_WARNING, objection_to(*code));
  server.code = *code;
}

Hub::~Hub() {
  // A removal that could not be saved gets another chance.
  if (is_started_) host.guard([this] { static_cast<void>(machine.save_now(server.records.encode())); });
  withdraw();
}

std::string Hub::qr_text() const { return setup_uri(server.code, server.records.setup_id); }

void Hub::propose_code(const std::string& code) {
  if (!host.setting("code")) server.code = code;
  machine.announce();
}

void Hub::save() {
  if (!machine.save_now(server.records.encode())) fail("HomeKit cannot keep its pairings");
  machine.announce();
}

void Hub::start(Program& program, const std::vector<Listing>& accessories) {
  std::set<std::string> running;
  for (Program* each : programs) running.insert(each->name());
  server.bridge.offer(program.name(), program, accessories, running);
  try {
    save();
    if (!port_ && !host.is_virtual_time() && !host.is_sealed())
      port_.emplace(host, server, host.integer_setting("port"));
  } catch (const Failure&) {
    server.bridge.release(program);
    throw;
  }
  is_started_ = true;
}

void Hub::stop(const Program& program) {
  server.bridge.release(program);
  if (std::ranges::any_of(programs, &Program::is_started)) return;
  is_started_ = false;
  port_.reset();
  withdraw();
}

void Hub::reset() {
  server.reset();
  save();
  machine.log("all pairings are erased");
}

void Hub::forget(const std::string& program) {
  if (program.empty() || server.bridge.forget(program) == 0)
    fail("give the name of a stopped program that has accessories, as the command HomeKit lists them");
  save();
}

void Hub::withdraw() {
  if (service_ != 0) mdns_of(host)->remove(mdns_of(host)->self, std::exchange(service_, 0));
  shown_.clear();
}

void Hub::announce() {
  if (!port_) return;
  const mote_mdns& mdns = *mdns_of(host);
  // With a new id it has a new name too, so that no controller takes it for the old one.
  std::string digits = server.records.identity.id;
  std::erase(digits, ':');
  const std::string instance = concat(server.bridge.name(), " ", digits.substr(digits.size() / 2));
  if (std::exchange(instance_, instance) != instance) withdraw();

  const bool has_changed = std::exchange(texts_, server.announcement()) != server.announcement();
  const std::vector<const char*> texts = pointers_to(texts_);
  if (service_ == 0) {
    const mote_mdns_service service{sizeof service, instance.c_str(), "_hap._tcp", nullptr, port(), texts.data()};
    service_ = mdns.add(mdns.self, &service);
  } else if (has_changed) {
    mdns.set_texts(mdns.self, service_, texts.data());
  }

  std::string notice;
  if (takes_code()) notice = concat("pair with the code ", server.code, ", or ", qr_text(), qr_code_for_log(qr_text()));
  if (server.is_locked()) notice = "too many wrong codes; pairing is locked until the command HomeKitReset 1";
  if (std::exchange(shown_, notice) != notice && !notice.empty()) machine.log(notice);
}

}  // namespace mote::homekit
