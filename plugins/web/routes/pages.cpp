// The pages that programs fill: the main page, and theirs at /tc_ui.
#include "mote/cpp/html.hpp"
#include "programs/program.hpp"
#include "routes/routes.hpp"

namespace mote::web {
namespace {

/// A program that takes longer is left behind, so that it cannot hold up the others' rows.
constexpr Duration patience = std::chrono::seconds(3);

/// What one callback of several programs sends.
class Gathering {
 public:
  using Done = std::function<void(const std::string& html, int status)>;

  static void start(Site& site, const Pending& exchange, Callback Program::*callback, Done done) {
    const auto self = std::make_shared<Gathering>(site, exchange, std::move(done));
    for (const auto& [number, program] : site.programs) {
      if ((program->*callback).exists()) ask(self, number, *program, callback);
    }
    self->timer_.start(site.host.now() + (callback == &Program::rows ? patience : 5 * patience));
    self->count_down();
  }

  Gathering(Site& site, Pending exchange, Done done)
      : exchange_(std::move(exchange)), done_(std::move(done)), timer_(site.host, [this] { conclude(); }) {}

 private:
  static void ask(const std::shared_ptr<Gathering>& self, std::uint32_t number, Program& program,
                  Callback Program::*callback) {
    Rendering job(self->exchange_, 0);
    job.has_rows = callback == &Program::rows;
    self->parts_[number] =
        job.has_rows ? program.last_rows : notice("WebPage of " + program.slot.name() + " takes too long");
    ++self->awaited_;
    (program.*callback).ask(std::move(job), [self, number, &program](Rendering& rendering, bool is_whole) {
      std::string html = is_whole ? rendering.take_output() : "";
      if (rendering.has_rows && !html.empty())
        html = concat("<div class=", program.has_card ? "card" : "bare", ">{t}", html, "</table></div>");
      if (rendering.has_rows) program.last_rows = html;
      if (!is_whole) self->status_ = 500;
      self->parts_[number] = is_whole ? html : notice(program.slot.name() + unfinished);
      self->count_down();
    });
  }

  void count_down() {
    if (--awaited_ == 0) conclude();
  }

  void conclude() {
    timer_.stop();
    std::string html;
    for (const auto& [number, part] : parts_) html += part;
    if (exchange_->is_open()) exchange_->attempt([&] { done_(html, status_); });
  }

  Pending exchange_;
  Done done_;
  Timer timer_;
  std::map<std::uint32_t, std::string> parts_;
  int awaited_ = 1;
  int status_ = 200;
};

/// For `sv=NAME_VALUE`. False if no program takes names.
bool set_by_name(const Site& site, const Program* owner, std::string_view text) {
  bool is_taken = false;
  for (const auto& [number, program] : site.programs) {
    if (owner == nullptr || owner == program) is_taken |= program->tell("web.set", std::array{make_value(text)});
  }
  return is_taken;
}

/// For `sv=NUMBER_VALUE`. The page may be that of one program.
void set_variables(Site& site, const Request& request, const Program* owner = nullptr) {
  for (const auto& [name, text] : request.arguments) {
    if (name != "sv") continue;
    const std::string_view known = request.header("mote-generation");
    if (!known.empty() && known != concat(site.generation))
      throw Refusal(409, "the programs have changed since this page was loaded");
    const std::size_t mark = text.find('_');
    const auto number = parse_integer(std::string_view(text).substr(0, mark));
    if (!number && set_by_name(site, owner, text)) continue;
    if (mark == std::string::npos || !number || *number < 0 || *number > INT32_MAX)
      throw Refusal(400, "write sv=NUMBER_VALUE");
    const auto program = site.programs.find(*number / controls_per_slot);
    if (program == site.programs.end()) throw Refusal(400, "no program with pages runs in that slot");
    program->second->controls.set(static_cast<std::int32_t>(*number % controls_per_slot), text.substr(mark + 1));
  }
}

Response refreshed(const Site& site, std::string html, int status) {
  return {status, html_type, std::move(html), {{"Mote-Generation", concat(site.generation)}}};
}

// The main page

std::string describe_outputs(const Site& site) {
  const std::string kinds = site.facts["Outputs"];
  std::string html;
  for (std::size_t number = 1; number <= kinds.size(); ++number) {
    const bool is_on = (site.facts.number("OutputMask") >> (number - 1) & 1) != 0;
    html +=
        concat("<div class=widget><button type=button data-id=o", number, " aria-pressed=", is_on ? "true" : "false",
               " onclick='la(\"&amp;o=", number, "\")'>", html_text(site.facts[concat("FriendlyName", number)]),
               ": <b>", is_on ? "ON" : "OFF", "</b></button></div>");
    if (kinds[number - 1] != '2') continue;
    const std::int64_t level = site.facts.number("Dimmer");
    html += concat("<label class='widget slider'><span>Dimmer</span><input type=range data-id=d0 min=0 max=100 value=",
                   level, " oninput='nextElementSibling.value=value' onchange='la(\"&amp;d0=\"+value)'><output>", level,
                   "</output></label>");
  }
  return html.empty() ? "" : concat("<div class=card>", html, "</div>");
}

/// Faults; and with TinyCInfo a row for each slot.
std::string describe_slots(const Site& site, bool shows_info) {
  constexpr std::array states{"starting", "running", "stopping", "stopped", "faulted"};
  std::string rows;
  std::string faults;
  for (std::uint32_t index = 0; mote_slot* slot = site.slots().at(site.host.table(), index); ++index) {
    const mote_slot_status status = site.status_of(slot);
    if (*status.fault != '\0') faults += notice(site.files.shortened(status.fault));
    rows += concat("{s}Slot ", status.number, " ", html_text(Slot(site.host, slot).name()), "{m}",
                   states.at(status.state), ", ", status.memory, " bytes, ", status.tasks, " tasks{e}");
  }
  return shows_info && !rows.empty() ? concat(faults, "<div class=card>{t}", rows, "</table></div>") : faults;
}

void send_rows(Site& site, const Pending& exchange) {
  site.ask(exchange, "_TinyCInfo", [&site, exchange](const std::string& json) {
    const bool shows_info = json == R"({"TinyCInfo":1})";
    Gathering::start(site, exchange, &Program::rows,
                     [&site, exchange, shows_info](const std::string& html, int status) {
                       exchange->respond(refreshed(site,
                                                   concat("{t}", site.sensor_rows(), "</table>", html,
                                                          describe_slots(site, shows_info), describe_outputs(site)),
                                                   status));
                     });
  });
}

void refresh(Site& site, const Pending& exchange) {
  const Request& request = exchange->request;
  set_variables(site, request);
  const auto output = request.number("o");
  const auto level = request.number("d0");
  if (!output && !level) return send_rows(site, exchange);
  site.ask(exchange,
           output ? concat("Power", std::max<std::int64_t>(*output, 0), " toggle") : concat("Dimmer ", *level),
           [&site, exchange](const std::string& /*json*/) { send_rows(site, exchange); });
}

/// The one that has given the page a label, or else the first with any.
Program* find_owner(const Site& site, std::int64_t page) {
  Program* first = nullptr;
  for (const auto& [number, program] : site.programs) {
    if (!program->widgets.exists()) continue;
    if (program->page_labels.contains(static_cast<std::int32_t>(page))) return program;
    if (first == nullptr) first = program;
  }
  return first;
}

constexpr const char* unnamed_page = "TinyC UI";

/// To all but the page that is shown.
std::string links(const Site& site, const Request& request) {
  std::string html;
  const auto add = [&](const std::string& url, const std::string& label) {
    if (url != request.target && !label.empty())
      html += concat("<a class=button href='", html_text(url), "'>", label, "</a>");
  };
  for (const auto& [number, program] : site.programs) {
    std::map<std::int32_t, std::string> labels = program->page_labels;
    if (labels.empty()) labels[0] = unnamed_page;
    if (!program->widgets.exists()) labels.clear();
    for (const auto& [page, label] : labels)
      add(concat("/tc_ui?p=", page, find_owner(site, page) != program ? concat("&s=", number) : ""), label);
    for (const auto& [url, label] : program->buttons) add(url, label);
  }
  return html.empty() ? "" : concat("<nav class=mote-links aria-label=\"Programs' pages\">", html, "</nav>");
}

bool is_refresh(const Request& request) { return request.find("m") != nullptr; }

void serve_main_page(Site& site, const Pending& exchange) {
  if (is_refresh(exchange->request)) return refresh(site, exchange);
  set_variables(site, exchange->request);
  Gathering::start(site, exchange, &Program::page, [&site, exchange](std::string html, int status) {
    if (!site.loads_google_charts) localise_charts(html);
    for (const auto& [id, addition] : site.additions) html += addition;
    const std::string content = concat(
        "<div id=l1></div><p class=mote-empty hidden>There is nothing to show yet. <a href='/ide'>Write a "
        "program</a> whose WebCall sends some rows.</p>",
        html, links(site, exchange->request));
    exchange->respond(lay_out(site, {Page::Kind::programs, "/main", "", content, status}));
  });
}

// Programs' own pages

void serve_own_page(Site& site, const Pending& exchange, Program& program, std::int32_t page) {
  const std::string title = program.page_labels.contains(page) ? program.page_labels.at(page) : unnamed_page;
  const auto respond = [&site, exchange, title](std::string html, int status) {
    if (!site.loads_google_charts) localise_charts(html);
    const std::string content = concat("<h1>", title, "</h1><div id=l1></div>", html, links(site, exchange->request));
    exchange->respond(lay_out(site, {Page::Kind::programs, "", title, content, status}));
  };
  if (!program.own_page.exists()) return respond("", 200);
  program.own_page.ask({exchange, page}, [respond](Rendering& rendering, bool is_whole) {
    is_whole ? respond(rendering.take_output(), 200) : respond(notice(concat("The page", unfinished)), 500);
  });
}

void serve_widgets(Site& site, const Pending& exchange) {
  const Request& request = exchange->request;
  const auto page = static_cast<std::int32_t>(std::clamp<std::int64_t>(request.number("p").value_or(0), 0, INT32_MAX));
  Program* program = find_owner(site, page);
  if (const auto slot = request.number("s"))
    program = *slot >= 0 && site.programs.contains(*slot) ? site.programs.at(*slot) : nullptr;
  if (program == nullptr || !program->widgets.exists()) {
    const std::string text = notice("No program with a function WebUI is running.");
    return exchange->respond(is_refresh(request) ? refreshed(site, text, 404)
                                                 : lay_out(site, {Page::Kind::programs, "", unnamed_page,
                                                                  concat("<div id=l1>", text, "</div>"), 404}));
  }
  set_variables(site, request, program);
  if (!is_refresh(request)) return serve_own_page(site, exchange, *program, page);
  Rendering job(exchange, page);
  job.has_rows = true;
  program->widgets.ask(std::move(job), [&site](Rendering& rendering, bool is_whole) {
    rendering.exchange->respond(
        is_whole ? refreshed(site, concat("<div class=card>{t}", rendering.take_output(), "</table></div>"), 200)
                 : refreshed(site, notice(concat("WebUI", unfinished)), 500));
  });
}

}  // namespace

void add_page_routes(Site& site) {
  site.router.add({.path = "/", .access = Access::page, .handle = with(site, serve_main_page), .insists = is_refresh});
  site.router.add({"/main", Access::page, with(site, serve_main_page)});
  site.router.add({"/tc_ui", Access::page, with(site, serve_widgets)});
}

}  // namespace mote::web
