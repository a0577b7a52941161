// The page of the slots at /tc, with uploads and the repository of programs.
#include "http/syntax.hpp"
#include "mote/cpp/html.hpp"
#include "routes/routes.hpp"

namespace mote::web {
namespace {

constexpr const char* repository_file = "/tinyc_repo.cfg";
constexpr std::int64_t firmware_slots = 6;

bool is_program(std::string_view name) {
  constexpr std::array suffixes{".tc", ".tcb", ".tas", ".ems", ".btl"};
  return std::ranges::any_of(suffixes, [&](const char* suffix) { return lower_case(name).ends_with(suffix); });
}

std::string slot_row(std::int64_t number, const SlotSummary* slot) {
  const std::string start =
      concat("<li><span class='dot ", slot != nullptr ? slot->state : "empty", "'></span><b>", number, "</b>");
  if (slot == nullptr) return start + "<span class='what quiet'>empty</span></li>";
  const auto button = [&](const char* command, const char* label, const std::string& attributes) {
    return concat("<button name=cmd value=", command, " ", attributes, ">", label, "</button>");
  };
  return concat(start, "<span class=what>", html_text(slot->file), " <span class=quiet>", slot->state,
                "</span></span><form method=post action=/tc class=line><input type=hidden name=slot value=", number,
                "><input type=hidden name=value value=", slot->autoexec ? 0 : 1, ">",
                button("run", "Run", slot->is_active() ? "disabled" : ""),
                button("stop", "Stop", slot->is_active() ? "" : "disabled"),
                button("autoexec", "Autostart", concat("aria-pressed=", slot->autoexec ? "true" : "false")), "</form>",
                slot->fault.empty() ? "" : notice(slot->fault), "</li>");
}

std::string file_list(const char* name, const std::vector<std::string>& files) {
  std::string html = concat("<select name=", name, " aria-label=Program required>");
  for (const std::string& file : files) {
    if (is_program(file)) html += concat("<option value='", html_text(file), "'>", html_text(file), "</option>");
  }
  return html + "</select>";
}

std::string form(const char* title, const char* attributes, const std::string& fields) {
  return concat("<section class=card><h2>", title, "</h2><form method=post class=line ", attributes, ">", fields,
                "</form></section>");
}

/// What the page shows besides the slots.
struct Extras {
  std::string message;
  int status;
  std::optional<std::string> repository{};  // its list of files, as a field; or why there is none
};

Response slot_page(const Site& site, const std::vector<SlotSummary>& slots, const Extras& extras) {
  std::int64_t count = std::max(firmware_slots, slots.empty() ? 0 : slots.back().number + 2);
  if (site.host.limit("slots") >= 0) count = std::min(count, site.host.limit("slots"));
  std::string rows;
  std::string choice = "<select name=slot aria-label=Slot>";
  bool has_chosen = false;
  for (std::int64_t number = 0; number < count; ++number) {
    const auto slot = std::ranges::find(slots, number, &SlotSummary::number);
    rows += slot_row(number, slot != slots.end() ? &*slot : nullptr);
    const bool is_chosen = slot == slots.end() && !std::exchange(has_chosen, true);
    choice += concat("<option value=", number, is_chosen ? " selected" : "", ">Slot ", number, "</option>");
  }
  choice += "</select>";

  std::vector<std::string> files;
  for (const auto& [path, size] : site.files.list()) files.push_back(path);
  std::string content = concat(
      "<h1>Slots</h1>", extras.message, "<ul class='card slots'>", rows, "</ul>",
      form("Load a program", "action=/tc",
           concat(file_list("path", files), choice, "<button name=cmd value=load>Load</button>")),
      form("Upload a program", "action=/tc_upload enctype=multipart/form-data",
           concat("<input type=file name=file aria-label=File required>", choice, "<button>Upload and load</button>")));
  if (extras.repository) {
    content += form("Repository", "action=/tc",
                    concat(*extras.repository, choice,
                           "<button name=cmd value=download>Download and load</button>"
                           "<label><input type=checkbox name=replace> Replace a file of that name</label>"));
  }
  return lay_out(site, {Page::Kind::tool, "/tc", "Slots", content, extras.status});
}

void show_slots(Site& site, const Pending& exchange, const Extras& extras) {
  list_slots(site, exchange, [&site, exchange, extras](const std::vector<SlotSummary>& slots) {
    exchange->respond(slot_page(site, slots, extras));
  });
}

void show_with_repository(Site& site, const Pending& exchange, Extras extras) {
  const std::string folder = site.files.first_line_of(repository_file);
  if (folder.empty()) return show_slots(site, exchange, extras);
  const auto take = [&site, exchange, extras](const std::string& problem, std::string_view index) mutable {
    std::vector<std::string> names;
    const std::string text = site.host.decode_text(index);
    for (const std::string_view line : split(text, '\n')) names.emplace_back(trimmed(line));
    extras.repository = problem.empty() ? file_list("file", names) : notice("cannot get its index.txt: " + problem);
    show_slots(site, exchange, extras);
  };
  site.fetcher.fetch(url_within(folder, "index.txt"), take);
}

/// An exchange of its own for an action, whose refusal the page then shows.
Pending on_the_page(Site& site, const Pending& exchange) {
  const auto action = std::make_shared<Exchange>();
  action->request = exchange->request;
  action->deliver = [&site, exchange](const Response& response) {
    if (response.status == 200) return exchange->respond(redirect("/tc"));
    exchange->attempt([&] { show_with_repository(site, exchange, {notice(trimmed(response.body)), response.status}); });
  };
  return action;
}

/// A file that would not run replaces none that does.
void install(Site& site, const Pending& exchange, const std::string& path, std::string_view bytes) {
  const std::int64_t slot = exchange->request.number("slot").value_or(0);
  if (slot < 0 || slot >= site.host.limit("slots")) throw Refusal(400, "there is no slot ", slot);
  const Compilation compilation = compile(site, path, bytes);
  if (!compilation.is_sound) throw Refusal(422, compilation.errors);
  site.files.write(path, bytes);
  JsonObject members;
  members.add("size", concat(bytes.size())).add_text("file", path).add_number("slot", slot);
  site.order(exchange, concat("TinyCLoad ", slot, " ", path),
             [exchange, members](const std::string& /*json*/) { exchange->respond(success(members)); });
}

std::string in_root(const std::string& name) { return checked_path(name.substr(name.find_last_of("/\\") + 1)); }

void download_program(Site& site, const Pending& exchange) {
  const std::string name = exchange->request["file"];
  const std::string folder = site.files.first_line_of(repository_file);
  if (folder.empty()) throw Refusal(404, "put the repository's URL into ", repository_file);
  const auto take = [&site, exchange, path = in_root(name)](const std::string& problem, std::string_view bytes) {
    exchange->attempt([&] {
      if (!problem.empty()) throw Refusal(502, "cannot get ", path, ": ", problem);
      const auto old = site.files.find(path);
      if (old && exchange->request.find("replace") == nullptr && old->read_all() != bytes)
        throw Refusal(409, "there is another ", path, " already; tick the box to replace it");
      install(site, exchange, path, bytes);
    });
  };
  site.fetcher.fetch(url_within(folder, name), take);
}

void serve_slots(Site& site, const Pending& exchange) {
  if (exchange->request.find("cmd") == nullptr) return show_with_repository(site, exchange, {"", 200});
  const Pending action = on_the_page(site, exchange);
  action->attempt([&] {
    if (action->request["cmd"] == "download") return download_program(site, action);
    const std::string command = slot_command(action->request);
    if (command.empty()) throw Refusal(400, "there is no such action");
    site.order(action, command, [action](const std::string& /*json*/) { action->respond(success()); });
  });
}

void serve_upload(Site& site, const Pending& exchange) {
  const Pending action = exchange->refuses_in_json ? exchange : on_the_page(site, exchange);
  action->attempt([&] {
    if (action->request.only_reads()) throw Refusal(405, "send the program by POST");
    std::optional<FormPart> file;
    for (const FormPart& part : parts_of(action->request)) {
      if (!part.file_name) action->request.arguments.emplace_back(part.name, part.content);
      if (part.file_name && !file) file = part;
    }
    if (!file) throw Refusal(400, "the form has no file");
    install(site, action, in_root(*file->file_name), file->content);
  });
}

void prepare_upload(const Pending& exchange) {
  allow_document(exchange);
  exchange->refuses_in_json = exchange->request["api"] == "1";
}

}  // namespace

void add_slot_routes(Site& site) {
  site.router.add({"/tc", Access::page, with(site, serve_slots)});
  site.router.add({"/tc_upload", Access::action, with(site, serve_upload), prepare_upload});
}

}  // namespace mote::web
