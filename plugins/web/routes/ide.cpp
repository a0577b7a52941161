// The IDE's page, and what its script asks for at /ide/api. Only that script is meant to use the latter.
#include <charconv>

#include "mote/cpp/arrays.hpp"
#include "mote/cpp/assets.hpp"
#include "mote/services/compilers.h"
#include "routes/routes.hpp"

namespace mote::web {
namespace {

constexpr const char* usual_meter_database =
    "https://raw.githubusercontent.com/ottelo9/tasmota-sml-script/main/script-list-menu/meters";

JsonObject check(const Site& site, const Request& request) {
  const Compilation compilation = compile(site, request["path"], request.body, request.find("listing") != nullptr);
  if (compilation.is_sound && request.find("output") != nullptr) site.files.write(request["output"], compilation.image);
  JsonObject members;
  members.add("sound", compilation.is_sound ? "true" : "false").add("diagnostics", json_array(compilation.diagnostics));
  return members.add("size", concat(compilation.image.size())).add_text("listing", compilation.listing);
}

JsonObject list_builtins(const Site& site) {
  constexpr std::array kinds{"function", "variable", "constant", "callback", "intrinsic"};
  const auto* compilers = site.host.find_service<mote_compilers>(MOTE_COMPILERS_SERVICE, MOTE_COMPILERS_VERSION);
  std::vector<std::string> objects;
  mote_declaration builtin{.size = sizeof builtin};
  for (std::uint32_t index = 0; const char* doc = compilers->describe(site.host.table(), index, &builtin); ++index) {
    if (builtin.kind >= kinds.size() || std::string_view(builtin.name).find('.') != std::string::npos) continue;
    JsonObject members;
    members.add_text("name", builtin.name).add_text("kind", kinds.at(builtin.kind)).add_text("pack", builtin.pack);
    members.add_text("signature", builtin.signature).add_text("parameters", builtin.parameters).add_text("doc", doc);
    objects.push_back(members.text());
  }
  return JsonObject().add("builtins", json_array(objects));
}

JsonObject list_examples() {
  constexpr std::string_view folder = "examples/";
  std::vector<std::string> names;
  for (const Asset& asset : assets()) {
    if (std::string_view(asset.name).starts_with(folder)) names.push_back(json_text(asset.name + folder.size()));
  }
  return JsonObject().add("examples", json_array(names));
}

std::string number_text(const mote_value& number) {
  if (number.type != MOTE_FLOAT) return concat(number.as.i);
  std::array<char, 32> text{};
  return {text.data(), std::to_chars(text.begin(), text.end(), number.as.f).ptr};
}

std::string describe_variable(const mote_global& global) {
  constexpr std::array types{"void", "int", "float", "char", "byte", "int16", "uint16"};
  constexpr std::size_t most_elements = 32;
  constexpr std::size_t longest_text = 200;
  const Array array(global.value);
  std::string value;
  if (!global.is_scalar && array.type() == MOTE_CHAR) {
    value = concat("\"", array.bytes(std::min(array.text_length(), longest_text)),
                   array.text_length() > longest_text ? "…" : "\"");
  } else {
    for (std::size_t index = 0; index < std::min(array.size(), most_elements); ++index)
      value += concat(index > 0 ? ", " : "", number_text(array.element(index)));
    if (array.size() > most_elements) value += ", …";
  }
  const std::string type = concat((global.flags & MOTE_GLOBAL_PERSISTENT) != 0 ? "persist " : "",
                                  types.at(array.type()), global.is_scalar ? "" : concat("[", array.size(), "]"));
  return JsonObject().add_text("name", global.name).add_text("type", type).add_text("value", value).text();
}

JsonObject list_variables(const Site& site, const Request& request) {
  constexpr std::int32_t most_variables = 2000;
  std::vector<std::string> objects;
  for (std::uint32_t index = 0; mote_slot* handle = site.slots().at(site.host.table(), index); ++index) {
    if (site.status_of(handle).number != request.number("slot")) continue;
    const Slot slot(site.host, handle);
    for (std::int32_t number = 0; number < most_variables && slot.global(number); ++number)
      objects.push_back(describe_variable(*slot.global(number)));
  }
  return JsonObject().add("variables", json_array(objects));
}

JsonObject tell_news(Site& site, const Request& request) {
  std::vector<std::string> entries;
  for (const History::Entry& entry : site.history.since(request.number("cursor").value_or(0))) {
    const std::string text = entry.level == 0 ? entry.text : site.files.shortened(entry.text);
    entries.push_back(JsonObject().add_number("level", entry.level).add_text("text", text).text());
  }
  std::vector<std::string> panels;
  for (const auto& [id, panel] : site.panels)
    panels.push_back(JsonObject().add_text("title", panel.title).add_text("path", panel.path).text());
  JsonObject members;
  return members.add_number("cursor", site.history.end())
      .add("entries", json_array(entries))
      .add("panels", json_array(panels));
}

void fetch_from_database(Site& site, const Pending& exchange) {
  const std::string folder = site.files.first_line_of("/sml_meter_url.txt");
  const std::string url = url_within(folder.empty() ? usual_meter_database : folder, exchange->request["file"]);
  site.fetcher.fetch(url, [&site, exchange](const std::string& problem, std::string_view bytes) {
    if (!problem.empty()) return exchange->refuse(502, "cannot reach the meter database: " + problem);
    exchange->respond(success(JsonObject().add_text("text", site.host.decode_text(bytes))));
  });
}

void serve_api(Site& site, const Pending& exchange) {
  const Request& request = exchange->request;
  const std::string name = request["cmd"];
  if (name == "check") return exchange->respond(success(check(site, request)));
  if (name == "builtins") return exchange->respond(success(list_builtins(site)));
  if (name == "examples") return exchange->respond(success(list_examples()));
  if (name == "variables") return exchange->respond(success(list_variables(site, request)));
  if (name == "news") return exchange->respond(success(tell_news(site, request)));
  if (name == "rows") return exchange->respond(success(JsonObject().add_text("rows", site.sensor_rows())));
  if (name == "database") return fetch_from_database(site, exchange);
  if (name != "version") throw Refusal(400, "the IDE has no such request; load its page again");
  exchange->respond(success(JsonObject().add_text("version", site.files.version_of(request["path"]))));
}

void serve_page(Site& site, const Pending& exchange) {
  exchange->respond(lay_out(site, {Page::Kind::ide, "/ide", "IDE", std::string(asset_named("ide.html"))}));
}

}  // namespace

void add_ide_routes(Site& site) {
  site.router.add({"/ide", Access::page, with(site, serve_page)});
  site.router.add({"/ide/api", Access::action, with(site, serve_api), allow_document, true});
}

}  // namespace mote::web
