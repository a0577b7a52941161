#include "runtime/administration.hpp"

#include <qrencode.h>

#include "mote/cpp/html.hpp"

namespace mote::matter {
namespace {

constexpr int quiet_zone = 4;

class QrCode {
 public:
  explicit QrCode(const std::string& content)
      : code_(::QRcode_encodeString(content.c_str(), 0, QR_ECLEVEL_M, QR_MODE_8, 1), ::QRcode_free) {
    if (!code_) fail("cannot make a QR code");
  }

  /// Two rows to a line, black on white whatever the terminal's colours are.
  [[nodiscard]] std::string as_text() const {
    constexpr std::array blocks{" ", "▀", "▄", "█"};
    std::string lines;
    for (int y = 0; y < side(); y += 2) {
      lines += "\n\033[30;107m";
      for (int x = 0; x < side(); ++x) lines += blocks.at((is_dark(x, y) ? 1 : 0) + (is_dark(x, y + 1) ? 2 : 0));
      lines += "\033[0m";
    }
    return lines;
  }

  [[nodiscard]] std::string as_svg() const {
    std::string path;
    for (int at = 0; at < side() * side(); ++at) {
      if (is_dark(at % side(), at / side())) path += concat("M", at % side(), " ", at / side(), "h1v1h-1z");
    }
    return concat("<svg role=img aria-label='QR code' width=232 viewBox='0 0 ", side(), " ", side(),
                  "' shape-rendering=crispEdges style='background:#fff;border-radius:8px'><path d='", path,
                  "'/></svg>");
  }

 private:
  [[nodiscard]] int side() const { return code_->width + 2 * quiet_zone; }
  [[nodiscard]] bool is_dark(int x, int y) const {
    x -= quiet_zone;
    y -= quiet_zone;
    return std::min(x, y) >= 0 && std::max(x, y) < code_->width && (code_->data[y * code_->width + x] & 1) != 0;
  }

  std::unique_ptr<QRcode, void (*)(QRcode*)> code_;
};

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

std::string button(const char* name, const std::string& value, const std::string& label,
                   const char* question = nullptr) {
  return concat("<form method=post action=/mt",
                question != nullptr ? concat(" onsubmit=\"return confirm('", question, "')\"") : "",
                "><button name=", name, " value=", value, ">", label, "</button></form>");
}

}  // namespace

std::string shortened(View name) {
  std::size_t size = 0;
  while (size < name.size() && utf8_length(name.substr(size)) > 0 &&
         size + utf8_length(name.substr(size)) <= longest_name)
    size += utf8_length(name.substr(size));
  return std::string(name.substr(0, size));
}

std::string invitation(const Onboarding& onboarding) {
  return concat("pair with the code ", grouped(onboarding.manual_code()), ", or ", onboarding.qr_text(),
                ::isatty(STDERR_FILENO) != 0 ? QrCode(onboarding.qr_text()).as_text() : "");
}

Administration::Administration(Hub& hub)
    : hub_(hub), routes_(hub.host, [this] {
        routes_.add("/mt", [this](const mote_web_request& request) { take_request(request); });
        routes_.add_panel("Matter", "/mt");
        routes_.add_html("<p><a class=button href=/mt>Matter</a>");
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

std::string Administration::page(const std::string& problem) const {
  const Stack& stack = hub_.stack;
  std::string html =
      "<!doctype html><html lang=en><meta charset=utf-8><meta name=viewport "
      "content='width=device-width,initial-scale=1'><title>Matter</title>"
      "<link rel=icon href=/assets/icon.svg><link rel=stylesheet href=/assets/page.css><meta http-equiv=refresh "
      "content='10;url=/mt'>"
      "<script>{const "
      "take=()=>document.documentElement.dataset.theme=parent.document.documentElement.dataset.theme||'dark';take();"
      "parent.addEventListener('mote-theme',take)}</script>"
      "<main><h1>Matter</h1>";
  if (!problem.empty()) html += concat("<p class=mote-notice role=alert>", html_text(problem));
  if (takes_own_code()) {
    const Onboarding onboarding = hub_.onboarding();
    html += concat("<div style='text-align:center'>", QrCode(onboarding.qr_text()).as_svg(), "<h2 id=code>",
                   grouped(onboarding.manual_code()),
                   "</h2><p class=quiet>Scan it or type it in your home's app. This device is not certified.</div>");
  } else {
    html += concat("<p class=quiet>", stack.commissioning.window
                                          ? "A controller has opened pairing, with a code of its own."
                                          : "Pairing is closed.");
  }
  html += stack.commissioning.window ? button("close", "1", "Close pairing") : button("open", "1", "Open pairing");
  html += stack.store.fabrics.empty() ? "<p class=quiet>No controller is paired."
                                      : "<h2 style='margin-top:24px'>Controllers</h2>";
  for (const auto& [index, fabric] : stack.store.fabrics) {
    html += concat("<div class=widget><span>", vendor_of(fabric.vendor), "<br><small class=quiet>",
                   html_text(fabric.label), fabric.is_pending ? " (pairing)" : "", "</small></span>",
                   button("remove", concat(index), "Remove", "Remove this controller?"), "</div>");
  }
  if (stack.store.fabrics.size() > 1) html += button("remove", "all", "Remove all", "Remove all controllers?");
  return html + "<p><a href=/ target=_top>Back to the device</a></main>";
}

void Administration::take_request(const mote_web_request& request) {
  std::string problem;
  try {
    const auto given = [&](const char* name) {
      return request.method == View("POST") ? routes_.argument(request, name) : "";
    };
    if (!given("open").empty()) open();
    if (!given("close").empty()) close();
    if (!given("remove").empty()) remove(given("remove"));
  } catch (const Failure& failure) {
    problem = failure.what();
  }
  routes_.respond(request.id, problem.empty() ? 200 : 400, "text/html; charset=utf-8", page(problem));
}

}  // namespace mote::matter
