// Commands: /cm, and the console at /cs.
#include "routes/routes.hpp"

namespace mote::web {
namespace {

void give_command(Site& site, const Pending& exchange) {
  const std::string line = exchange->request["cmnd"];
  if (trimmed(line).empty()) return exchange->respond({200, json_type, R"({"WARNING":"Enter command cmnd="})"});
  site.ask(exchange, line, [exchange](const std::string& json) {
    exchange->respond({200, json_type, json.empty() ? "{}" : json});
  });
}

/// In the firmware's form, whose parts end with }1.
void send_lines(Site& site, const Pending& exchange, std::int64_t cursor) {
  std::string lines;
  for (const History::Entry& entry : site.history.since(cursor))
    lines += concat(lines.empty() || lines.ends_with('\n') ? "" : "\n", entry.text);
  if (lines.ends_with('\n')) lines.pop_back();
  for (std::size_t at = 0; (at = lines.find("}1", at)) != std::string::npos;) lines.insert(++at, 1, ' ');
  exchange->respond(
      {200, plain_type, concat(site.history.end(), "}1", site.history.knows(cursor) ? 1 : 0, "}1", lines, "}1")});
}

void serve_console(Site& site, const Pending& exchange) {
  const Request& request = exchange->request;
  if (request.find("c2") == nullptr) {
    return exchange->respond(lay_out(
        site, {Page::Kind::tool, "/cs", "Console",
               "<h1>Console</h1><pre id=t1 role=log tabindex=0 aria-label=Log></pre><form id=command class=line>"
               "<input id=c1 aria-label=Command placeholder='A command, such as Status 0' autocomplete=off "
               "autocapitalize=off spellcheck=false autofocus><button>Send</button></form>"}));
  }
  const std::int64_t cursor = parse_integer(request["c2"]).value_or(0);
  const std::string line(trimmed(request["c1"]));
  if (line.empty()) return send_lines(site, exchange, cursor);
  const std::string name = line.substr(0, line.find(' '));
  site.history.note("CMD: " + (lower_case(line).find("password") != std::string::npos ? name : line));
  site.ask(exchange, line,
           [&site, exchange, cursor](const std::string& /*json*/) { send_lines(site, exchange, cursor); });
}

}  // namespace

void add_console_routes(Site& site) {
  site.router.add({"/cm", Access::command, with(site, give_command)});
  site.router.add({"/cs", Access::page, with(site, serve_console)});
}

}  // namespace mote::web
