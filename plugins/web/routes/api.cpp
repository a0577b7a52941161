// /tc_api: slots and files for tools.
#include "mote/cpp/json_path.hpp"
#include "routes/routes.hpp"

namespace mote::web {
namespace {

void send_status(Site& site, const Pending& exchange) {
  list_slots(site, exchange, [&site, exchange](const std::vector<SlotSummary>& slots) {
    std::vector<std::string> objects;
    for (const SlotSummary& slot : slots) {
      JsonObject members;
      members.add_number("slot", slot.number).add_text("file", slot.file).add_text("state", slot.state);
      members.add_number("loaded", 1).add_number("running", slot.is_active() ? 1 : 0);
      members.add_number("autoexec", slot.autoexec ? 1 : 0).add_number("memory", slot.memory);
      objects.push_back(members.add_text("fault", slot.fault).text());
    }
    JsonObject status;
    status.add("slots", json_array(objects)).add_number("limit", site.host.limit("slots"));
    exchange->respond(success(status.add_text("release", "mote " MOTE_VERSION)));
  });
}

Response list_files(const Site& site) {
  std::vector<std::string> objects;
  for (const auto& [path, size] : site.files.list())
    objects.push_back(JsonObject().add_text("name", path.substr(1)).add("size", concat(size)).text());
  return success(JsonObject().add("files", json_array(objects)));
}

Response list_free_pins(const Site& site) {
  std::vector<std::string> pins;
  for (const int pin : site.free_pins()) pins.push_back(concat(pin));
  return success(JsonObject().add("gpios", json_array(pins)));
}

void check_version(const Site& site, const Request& request) {
  const std::string version = site.files.version_of(request["path"]);
  if (!request.header("if-match").empty() && request.header("if-match") != version)
    throw Refusal(412, checked_path(request["path"]), " has changed since it was opened");
  if (request.header("if-none-match") == "*" && !version.empty())
    throw Refusal(412, checked_path(request["path"]), " exists already");
}

void commit(const Site& site, Draft& draft, Exchange& exchange) {
  check_version(site, exchange.request);
  draft.commit();
  JsonObject members;
  members.add_number("size", draft.size()).add_text("version", site.files.version_of(exchange.request["path"]));
  exchange.respond(success(members));
}

/// The disk is waited for on another thread, since a large file takes a slow one seconds.
void finish_upload(Site& site, const std::shared_ptr<Draft>& draft, const Pending& exchange) {
  if (site.host.is_virtual_time()) return commit(site, *draft, *exchange);
  const auto error = std::make_shared<int>(0);
  const auto synchronise = [error, descriptor = draft->descriptor()] { *error = ::fsync(descriptor) == 0 ? 0 : errno; };
  site.disk.run(synchronise, [&site, draft, exchange, error] {
    if (*error != 0) return exchange->refuse(507, "cannot write the file: " + error_text(*error));
    exchange->attempt([&] { commit(site, *draft, *exchange); });
  });
}

void prepare_upload(Site& site, const Pending& exchange) {
  const Request& request = exchange->request;
  if (request["cmd"] != "writefile") return;
  if (request.method != "POST" && request.method != "PUT") throw Refusal(405, "send the file as the body of a POST");
  check_version(site, request);
  const auto draft = std::make_shared<Draft>(site.host, request["path"]);
  exchange->largest_body = site.host.limit("file_size");
  exchange->sink = [draft](std::string_view bytes) { draft->write(bytes); };
  exchange->handler = std::bind_front(finish_upload, std::ref(site), draft);
}

void serve_api(Site& site, const Pending& exchange) {
  const Request& request = exchange->request;
  const std::string name = request["cmd"];
  if (name == "status") return send_status(site, exchange);
  if (name == "listfiles") return exchange->respond(list_files(site));
  if (name == "freegpio") return exchange->respond(list_free_pins(site));
  if (name == "readfile") {
    Response response = download(site, request["path"]);
    response.type = plain_type;
    return exchange->respond(std::move(response));
  }
  if (name == "deletefile") {
    site.files.remove(request["path"]);
    return exchange->respond(success());
  }
  const std::string command = slot_command(request);
  if (command.empty()) {
    throw Refusal(400,
                  "cmd is one of status, run, load, stop, reset, autoexec, listfiles, readfile, writefile, "
                  "deletefile and freegpio");
  }
  site.order(exchange, command, [exchange](const std::string& /*json*/) {
    exchange->respond(success(JsonObject().add_number("slot", exchange->request.number("slot").value_or(0))));
  });
}

}  // namespace

void list_slots(Site& site, const Pending& exchange, std::function<void(const std::vector<SlotSummary>&)> done) {
  site.order(exchange, "TinyC", [&site, done = std::move(done)](const std::string& json) {
    std::vector<SlotSummary> slots;
    for (const std::string& slot : elements_of(json, "TinyC#Slots")) {
      const auto text = [&](const char* key) { return site.files.shortened(find_in_json(slot, key).value_or("")); };
      slots.push_back({parse_integer(text("Slot")).value_or(0), text("File"), text("State"), text("Fault"),
                       text("Autoexec") == "1", parse_integer(text("Memory")).value_or(0)});
    }
    done(slots);
  });
}

std::string slot_command(const Request& request) {
  const std::string name = request["cmd"];
  const std::string slot = concat(" ", request.number("slot").value_or(0), " ");
  const std::string path = request.find("path") != nullptr ? checked_path(request["path"]) : "";
  if (name == "run") return concat("TinyCRun", slot, path);
  if (name == "load") return concat("TinyCLoad", slot, path);
  if (name == "stop") return "TinyCStop" + slot;
  if (name == "reset") return "TinyCReset" + slot;
  return name == "autoexec" ? concat("TinyCAuto", slot, request.number("value").value_or(1)) : "";
}

void add_api_routes(Site& site) {
  site.router.add({"/tc_api", Access::action, with(site, serve_api), with(site, prepare_upload), true});
}

}  // namespace mote::web
