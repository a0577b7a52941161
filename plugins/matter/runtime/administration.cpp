#include "runtime/administration.hpp"

#include "mote/cpp/html.hpp"
#include "pairing/page.hpp"
#include "pairing/qr_code.hpp"

namespace mote::matter {
namespace {

constexpr Page layout{"Matter", "/mt"};

std::string grouped(std::string code) { return code.insert(7, "-").insert(4, "-"); }

std::string vendor_of(std::uint16_t id) {
  constexpr std::array<std::pair<std::uint16_t, const char*>, 6> known{{{0x1349, "Apple Home"},
                                                                        {0x1384, "Apple Keychain"},
                                                                        {0x6006, "Google"},
                                                                        {0x1217, "Amazon"},
                                                                        {0x134B, "Home Assistant"},
                                                                        {0xFFF1, "A test vendor"}}};
  const auto* found = std::ranges::find(known, id, &std::pair<std::uint16_t, const char*>::first);
  return found != known.end() ? found->second : "Vendor 0x" + hex_of(id, 2);
}

}  // namespace

std::string invitation(const Onboarding& onboarding) {
  return concat("pair with the code ", grouped(onboarding.manual_code()), ", or ", onboarding.qr_text(),
                qr_code_for_log(onboarding.qr_text()));
}

Administration::Administration(Hub& hub)
    : hub_(hub), routes_(hub.host, [this] {
        layout.offer(
            routes_, [this](const Page::Form& form) { take_form(form); }, [this] { return page(); });
      }) {
  commands_.emplace_back(hub.host, "Matter", [this](const mote_command& /*command*/) { return status(); });
  commands_.emplace_back(hub.host, "MatterOpen", [this](const mote_command& /*command*/) { return open(), status(); });
  commands_.emplace_back(hub.host, "MatterClose",
                         [this](const mote_command& /*command*/) { return close(), status(); });
  commands_.emplace_back(hub.host, "MatterRemove",
                         [this](const mote_command& command) { return remove(command.payload), status(); });
  follow_server();
}

void Administration::open() {
  if (!hub_.is_started()) fail("no program has called matterStart");
  Commissioning& commissioning = hub_.stack.commissioning;
  commissioning.expire();
  commissioning.open(commissioning.own_window(), commissioning.window_time);
}

void Administration::close() {
  hub_.stack.commissioning.expire();
  hub_.stack.commissioning.close();
}

void Administration::remove(const std::string& which) {
  Stack& stack = hub_.stack;
  std::vector<FabricIndex> indices;
  for (const auto& [index, fabric] : stack.store.fabrics) {
    if (which == "all" || which == concat(index)) indices.push_back(index);
  }
  if (indices.empty() && which != "all") fail("give the index of a fabric, as the command Matter lists them, or all");
  for (const FabricIndex index : indices) stack.commissioning.remove_fabric(index);
  if (!stack.store.flush()) fail("the change cannot be saved");
}

bool Administration::takes_own_code() const {
  const auto& window = hub_.stack.commissioning.window;
  return window && window->kind == Window::Kind::own;
}

std::string Administration::status() const {
  const Stack& stack = hub_.stack;
  std::string fabrics;
  for (const auto& [index, fabric] : stack.store.fabrics) {
    fabrics += concat(fabrics.empty() ? "" : ",", JsonObject()
                                                      .add_number("Index", index)
                                                      .add_text("Vendor", vendor_of(fabric.vendor))
                                                      .add_text("Label", fabric.label)
                                                      .add_text("Node", hex_of(fabric.identity().node, 8))
                                                      .add("Complete", fabric.is_pending ? "false" : "true")
                                                      .text());
  }
  JsonObject all;
  all.add("Open", stack.commissioning.window ? "true" : "false");
  // Replies go to MQTT too, so the passcode is in them only while it is of use.
  if (takes_own_code())
    all.add_text("Code", hub_.onboarding().manual_code()).add_text("QR", hub_.onboarding().qr_text());
  return all.add_number("Port", hub_.port())
      .add("Fabrics", "[" + fabrics + "]")
      .add_number("Sessions", static_cast<std::int64_t>(stack.sessions->secure_count()))
      .add_number("Subscriptions", static_cast<std::int64_t>(stack.subscriptions.count()))
      .text();
}

std::string Administration::page() const {
  const Stack& stack = hub_.stack;
  std::string html;
  if (takes_own_code()) {
    const Onboarding onboarding = hub_.onboarding();
    html += Page::invitation(onboarding.qr_text(), grouped(onboarding.manual_code()));
  } else {
    html += concat("<p class=quiet>", stack.commissioning.window
                                          ? "A controller has opened pairing, with a code of its own."
                                          : "Pairing is closed.");
  }
  html += stack.commissioning.window ? layout.button("close", "1", "Close pairing")
                                     : layout.button("open", "1", "Open pairing");
  html += stack.store.fabrics.empty() ? "<p class=quiet>No controller is paired."
                                      : "<h2 style='margin-top:24px'>Controllers</h2>";
  for (const auto& [index, fabric] : stack.store.fabrics) {
    html += concat("<div class=widget><span>", vendor_of(fabric.vendor), "<br><small class=quiet>",
                   html_text(fabric.label), fabric.is_pending ? " (pairing)" : "", "</small></span>",
                   layout.button("remove", concat(index), "Remove", "Remove this controller?"), "</div>");
  }
  if (stack.store.fabrics.size() > 1) html += layout.button("remove", "all", "Remove all", "Remove all controllers?");
  return html;
}

void Administration::take_form(const Page::Form& form) {
  if (!form("open").empty()) open();
  if (!form("close").empty()) close();
  if (!form("remove").empty()) remove(form("remove"));
}

}  // namespace mote::matter
