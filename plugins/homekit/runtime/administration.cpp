#include "runtime/administration.hpp"

#include "model/documents.hpp"
#include "mote/cpp/html.hpp"

namespace mote::homekit {
namespace {

constexpr Page layout{"HomeKit", "/hk"};

std::string heading(const char* text) { return concat("<h2 style='margin-top:24px'>", text, "</h2>"); }

std::string row(const std::string& title, const std::string& detail, const std::string& button = "") {
  return concat("<div class=widget><span style='overflow-wrap:anywhere'>", html_text(title), "<br><small class=quiet>",
                html_text(detail), "</small></span>", button, "</div>");
}

}  // namespace

Administration::Administration(Hub& hub)
    : hub_(hub), routes_(hub.host, [this] {
        layout.offer(
            routes_, [this](const Page::Form& form) { take_form(form); }, [this] { return page(); });
      }) {
  commands_.emplace_back(hub.host, "HomeKit", [this](const mote_command& /*command*/) { return status(); });
  commands_.emplace_back(hub.host, "HomeKitReset", [this](const mote_command& command) {
    // In Tasmota a command without a value only asks.
    if (command.payload != View("1")) fail("this erases all pairings; confirm it with HomeKitReset 1");
    hub_.reset();
    return status();
  });
  commands_.emplace_back(hub.host, "HomeKitForget",
                         [this](const mote_command& command) { return hub_.forget(command.payload), status(); });
  follow_server();
}

std::string Administration::status() const {
  const Server& server = hub_.server;
  std::vector<JsonObject> controllers;
  for (const auto& [id, each] : server.records.pairings)
    controllers.emplace_back().add_text("Id", id).add("Admin", each.is_administrator ? "true" : "false");
  std::vector<JsonObject> accessories;
  for (const auto& [id, each] : server.records.listings) {
    JsonObject& entry = accessories.emplace_back().add("Id", concat(id));
    entry.add_text("Name", each.name).add_text("Program", each.program);
    entry.add("Reachable", server.bridge.accessories().at(id).driver != nullptr ? "true" : "false");
  }
  JsonObject all;
  all.add_text("Id", server.records.identity.id);
  // Replies go to MQTT too, so the code is in them only while it is of use.
  if (hub_.takes_code()) all.add_text("Code", server.code).add_text("QR", hub_.qr_text());
  return all.add("WrongCodes", concat(server.records.failed_attempts))
      .add_number("Port", hub_.port())
      .add("Configuration", concat(server.records.configuration))
      .add_number("Sessions", std::ranges::count_if(server.sessions, &Session::is_verified))
      .add("Controllers", json_list(controllers))
      .add("Accessories", json_list(accessories))
      .text();
}

std::string Administration::page() const {
  const Server& server = hub_.server;
  std::string html;
  if (hub_.takes_code()) {
    if (const std::string objection = objection_to(server.code); !objection.empty())
      html += concat("<p class=mote-notice>", objection, ".</p>");
    html += Page::invitation(hub_.qr_text(), server.code);
  } else if (server.is_locked()) {
    html += "<p class=mote-notice>Pairing is locked, after too many wrong codes.</p>";
  } else {
    html += hub_.is_started() ? "<p class=quiet>It is paired. Invite others from your home's app."
                              : "<p class=quiet>No program has started HomeKit.";
  }
  if (server.is_paired()) html += heading("Controllers");
  for (const auto& [id, each] : server.records.pairings)
    html += row(id, each.is_administrator ? "Administrator" : "User");
  if (server.is_paired() || server.is_locked())
    html += layout.button("reset", "1", "Reset pairing", "Erase all pairings?");
  return html + accessory_rows();
}

std::string Administration::accessory_rows() const {
  const Server& server = hub_.server;
  // By the program, and whether it is running.
  std::map<std::pair<std::string, bool>, std::string> names;
  for (const auto& [id, each] : server.records.listings) {
    std::string& list = names[{each.program, server.bridge.accessories().at(id).driver != nullptr}];
    list += concat(list.empty() ? "" : ", ", each.name);
  }
  std::string html = names.empty() ? "" : heading("Accessories");
  for (const auto& [owner, list] : names) {
    const auto& [program, is_running] = owner;
    html += is_running ? row(list, "From the program " + program)
                       : row(list, concat("Unreachable, since the program ", program, " is stopped"),
                             layout.button("forget", program, "Forget",
                                           "Remove these accessories, with their rooms and automations?"));
  }
  return html;
}

void Administration::take_form(const Page::Form& form) {
  if (!form("reset").empty()) hub_.reset();
  if (!form("forget").empty()) hub_.forget(form("forget"));
}

}  // namespace mote::homekit
