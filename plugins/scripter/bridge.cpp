#include "bridge.hpp"

#include <cmath>

#include "mote/cpp/failure.hpp"
#include "mote/cpp/json_path.hpp"
#include "running.hpp"

namespace mote::scripter {
namespace {

constexpr const char* ssdp_group = "239.255.255.250";
constexpr std::uint16_t ssdp_port = 1900;
constexpr const char* json_type = "application/json";

struct LightType {
  char letter;
  const char* name;
  const char* model;
};

constexpr std::array light_types{
    LightType{'S', "On/Off plug-in unit", "LOM001"}, LightType{'D', "Dimmable light", "LWB010"},
    LightType{'T', "Color temperature light", "LTW001"}, LightType{'C', "Color light", "LST001"},
    LightType{'E', "Extended color light", "LCT007"}};

struct Member {
  const char* name;
  float least;
  float most;
};

constexpr std::array members{Member{"on", 0, 1}, Member{"bri", 1, 254}, Member{"hue", 0, 65535}, Member{"sat", 0, 254},
                             Member{"ct", 153, 500}};

std::string value_text(const Member& member, float value) {
  if (member.most == 1) return value != 0 ? "true" : "false";
  return short_text(std::isnan(value) ? member.least : std::clamp(value, member.least, member.most), '0');
}

std::string lower_case(std::string text) {
  for (char& letter : text) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  return text;
}

std::string api_error(int type, std::string_view address, std::string_view description) {
  const JsonObject error =
      JsonObject().add_number("type", type).add_text("address", address).add_text("description", description);
  return concat("[", JsonObject().add("error", error.text()).text(), "]");
}

}  // namespace

Bridge::Bridge(Running& script, std::string_view lines)
    : script_(script), host_(script.slot.host()), routes_(host_, [this] {
        const auto serve_description = [this](const mote_web_request& request) {
          routes_.respond(request.id, 200, "text/xml", describe());
        };
        routes_.add("/description.xml", serve_description, MOTE_ROUTE_ENDPOINT);
        for (const char* path : {"/api", "/api/*"})
          routes_.add(path, std::bind_front(&Bridge::serve, this), MOTE_ROUTE_ENDPOINT);
      }) {
  while (!lines.empty()) {
    std::string_view line = take_field(lines, "\n");
    Light& light = lights_.emplace_back(Light{std::string(trimmed(take_field(line, ",")))});
    const std::string_view type = trimmed(take_field(line, ","));
    if (type.size() != 1 || std::ranges::count(light_types, light.type = type[0], &LightType::letter) == 0)
      fail("the type of the light '", light.name, "' must be S, D, T, C or E");
    while (!line.empty()) {
      std::string_view pair = take_field(line, ",");
      const std::string member(trimmed(take_field(pair, "=")));
      if (!script.has_variable(light.variables[member] = trimmed(pair)))
        fail("the light '", light.name, "' has '", member, "=", pair, "', which names no variable");
    }
  }
}

Bridge::~Bridge() {
  if (multicast_ != nullptr) multicast_->leave(multicast_->self, membership_);
}

void Bridge::follow_services() {
  routes_.follow();
  const auto* found = host_.find_service<mote_multicast>(MOTE_MULTICAST_SERVICE, MOTE_MULTICAST_VERSION);
  if (std::exchange(multicast_, found) == found || found == nullptr) return;
  const auto handle = [](void* user, const mote_datagram* datagram) noexcept {
    const auto& self = *static_cast<Bridge*>(user);
    self.host_.guard([&] { self.answer_search({datagram->bytes, datagram->count}, datagram->own_address); });
  };
  membership_ = found->join(found->self, ssdp_group, ssdp_port, handle, this);
}

std::string Bridge::serial() const { return lower_case(script_.scripts.facts["Mac"]); }
std::string Bridge::identity() const { return script_.scripts.facts["Mac"].insert(6, "FFFE"); }

/// UPnP Device Architecture 1.1, section 1.3.3.
void Bridge::answer_search(std::string_view request, const char* address) const {
  const std::string text = lower_case(std::string(request));
  const std::string port = script_.scripts.facts["WebPort"];
  if (!text.starts_with("m-search") || port.empty() || port == "0") return;
  const std::string uuid = "uuid:2f402f80-da50-11e1-9b23-" + serial();
  for (const std::string& target :
       {std::string("upnp:rootdevice"), uuid, std::string("urn:schemas-upnp-org:device:basic:1")}) {
    if (text.find(target) == std::string::npos && text.find("ssdp:all") == std::string::npos &&
        text.find("ssdpsearch:all") == std::string::npos)
      continue;
    const std::string response =
        concat("HTTP/1.1 200 OK\r\nCACHE-CONTROL: max-age=100\r\nEXT:\r\nLOCATION: http://", address, ":", port,
               "/description.xml\r\nSERVER: Linux/3.14.0 UPnP/1.0 IpBridge/1.24.0\r\nhue-bridgeid: ", identity(),
               "\r\nST: ", target, "\r\nUSN: ", uuid, target == uuid ? "" : "::" + target, "\r\n\r\n");
    multicast_->answer(multicast_->self, response.data(), response.size());
  }
}

std::string Bridge::describe() const {
  return concat(R"(<?xml version="1.0"?><root xmlns="urn:schemas-upnp-org:device-1-0">)",
                "<specVersion><major>1</major><minor>0</minor></specVersion><device>"
                "<deviceType>urn:schemas-upnp-org:device:Basic:1</deviceType><friendlyName>mote ",
                serial(),
                "</friendlyName><manufacturer>Royal Philips Electronics</manufacturer>"
                "<modelName>Philips hue bridge 2012</modelName><modelNumber>929000226503</modelNumber><serialNumber>",
                serial(), "</serialNumber><UDN>uuid:2f402f80-da50-11e1-9b23-", serial(), "</UDN></device></root>");
}

std::string Bridge::describe_light(std::size_t index) const {
  const Light& light = lights_[index];
  JsonObject state;
  for (const Member& member : members) {
    const auto variable = light.variables.find(member.name);
    if (variable != light.variables.end()) state.add(member.name, value_text(member, script_.number(variable->second)));
  }
  if (light.variables.contains("hue") || light.variables.contains("ct"))
    state.add_text("colormode", light.variables.contains("hue") ? "hs" : "ct");
  state.add_text("alert", "none").add("reachable", "true");
  std::string address = concat(serial(), "00", concat(100 + index / 100 % 100).substr(1));
  for (std::size_t at = 2; at < address.size(); at += 3) address.insert(at, ":");
  const LightType& type = *std::ranges::find(light_types, light.type, &LightType::letter);
  JsonObject object;
  object.add("state", state.text())
      .add_text("type", type.name)
      .add_text("name", light.name)
      .add_text("modelid", type.model);
  object.add_text("manufacturername", "Philips")
      .add_text("uniqueid", concat(address, "-", concat(100 + index % 100).substr(1)));
  return object.add_text("swversion", "5.50.1.19085").text();
}

std::string Bridge::describe_lights() const {
  JsonObject lights;
  for (std::size_t index = 0; index < lights_.size(); ++index) lights.add(concat(index + 1), describe_light(index));
  return lights.text();
}

std::string Bridge::describe_settings() const {
  JsonObject settings;
  settings.add_text("name", script_.scripts.facts["DeviceName"])
      .add_text("bridgeid", identity())
      .add_text("modelid", "BSB001");
  return settings.add_text("apiversion", "1.17.0").add_text("swversion", "01041302").add("linkbutton", "true").text();
}

void Bridge::serve(const mote_web_request& request) {
  const auto respond = [&](std::string_view json) { routes_.respond(request.id, 200, json_type, json); };
  std::string_view path = std::string_view(request.path).substr(1);
  take_field(path, "/");
  const std::string_view user = take_field(path, "/");
  const std::string address = concat("/", path);
  const std::string_view resource = take_field(path, "/");
  if (user.empty()) return respond(concat(R"([{"success":{"username":")", serial(), "\"}}]"));
  if (resource == "config" || (user == "config" && resource.empty())) return respond(describe_settings());
  if (resource.empty())
    return respond(
        JsonObject().add("lights", describe_lights()).add("groups", "{}").add("config", describe_settings()).text());
  if (resource != "lights" || path.empty()) return respond(resource == "lights" ? describe_lights() : "{}");
  const float number = leading_number(take_field(path, "/"));
  if (!(number >= 1 && number <= static_cast<float>(lights_.size())))
    return respond(api_error(3, address, concat("resource, ", address, ", not available")));
  const auto index = static_cast<std::size_t>(number) - 1;
  path == "state" && std::string_view(request.method) != "GET" ? change(request, index)
                                                               : respond(describe_light(index));
}

void Bridge::change(const mote_web_request& request, std::size_t index) {
  std::vector<std::pair<std::string, std::string>> assignments;
  std::string results;
  for (const Member& member : members) {
    const auto given = find_in_json({request.body, request.body_size}, member.name);
    if (!given) continue;
    const std::string value = value_text(member, json_number(given));
    if (const auto variable = lights_[index].variables.find(member.name); variable != lights_[index].variables.end())
      assignments.emplace_back(variable->second, value);
    const std::string address = concat("/lights/", index + 1, "/state/", member.name);
    results +=
        concat(results.empty() ? "" : ",", JsonObject().add("success", JsonObject().add(address, value).text()).text());
  }
  const auto run = [this, assignments](Call call) {
    for (const auto& [variable, value] : assignments) script_.assign(variable, value);
    if (const auto function = script_.slot.find_function(">E")) call.call_instead(*function);
  };
  const auto done = [this, id = request.id, results](bool completed) {
    routes_.respond(id, 200, json_type,
                    completed ? concat("[", results, "]") : api_error(901, "/", "the script has stopped"));
  };
  if (results.empty())
    return routes_.respond(request.id, 200, json_type, api_error(2, "/", "body contains invalid json"));
  if (!script_.perform(run, done)) done(false);
}

}  // namespace mote::scripter
