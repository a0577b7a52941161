// Announcing the device as one that others look for.
#include "builtins/builtins.hpp"
#include "program.hpp"

namespace mote::net {
namespace {

constexpr std::string_view own = "-";
constexpr int usual_web_port = 80;

std::int32_t announce(Call call, Program& program, std::string_view name, std::string_view given_mac,
                      std::string_view kind) {
  const Facts& facts = program.net.facts;
  std::string mac = given_mac == own ? facts["Mac"] : std::string(given_mac);
  if (given_mac == own)
    std::ranges::transform(mac, mac.begin(), [](unsigned char letter) { return std::tolower(letter); });
  const std::string host = name == own ? facts["Hostname"] : concat(name, mac);
  const int port = facts["WebPort"].empty() ? usual_web_port : static_cast<int>(facts.number("WebPort"));
  std::vector<std::string> types{concat(kind.starts_with('_') ? "" : "_", kind, "._tcp")};
  std::vector<std::string> texts{"ip=" + facts["IPAddress"], "serial=" + mac};
  if (kind == "everhome") texts.emplace_back("productid=1137");
  if (kind == "shelly") {
    types.emplace_back("_http._tcp");
    texts = {"id=" + host, "gen=2", "arch=esp8266", "fw_id=" + facts["Version"]};
  }
  return attempt(call, -1, [&] {
    for (const std::string& type : types) {
      const std::string key = concat(host, ".", type);
      if (!program.services.contains(key))
        program.services.emplace(key, program.net.responder.add({host, type, host, port, texts}));
    }
    if (!program.announcing) program.announcing.emplace(call.host());
    return 0;
  });
}

constexpr auto builtins = std::array{
    function<announce>(
        "mdnsRegister", "name, mac, type",
        "Announce the host NAMEMAC as `everhome`, `shelly` or any `_TYPE._tcp`, until the program stops. `-` "
        "stands for the device's host name or MAC. Gives 0, or -1."),
};

}  // namespace

BuiltinTable mdns_builtins() { return builtins; }

}  // namespace mote::net
