#include "site/layout.hpp"

#include <array>

#include "mote/cpp/html.hpp"

namespace mote::web {
namespace {

constexpr std::array<std::pair<std::string_view, std::string_view>, 4> sections{
    {{"/main", "Device"}, {"/ide", "IDE"}, {"/tc", "Slots"}, {"/cs", "Console"}}};

std::string bar(const std::string& name, std::string_view current) {
  std::string links;
  for (const auto& [path, label] : sections)
    links += concat("<a href='", path, "'", path == current ? " aria-current=page" : "", ">", label, "</a>");
  return concat("<header class=mote-bar><span class=mote-name>", name, "</span><nav aria-label=Pages>", links,
                "</nav><button type=button class=mote-theme aria-label='Switch between light and dark' "
                "title='Light or dark'></button></header>");
}

}  // namespace

std::string script_tags(const Site& site) {
  return concat("<script src='",
                site.loads_google_charts ? "https://www.gstatic.com/charts/loader.js" : "/assets/charts.js",
                "'></script><script src='/assets/page.js'></script>");
}

Response lay_out(const Site& site, const Page& page) {
  constexpr std::array kinds{"programs", "tool", "ide"};
  const std::string name = html_text(site.facts["DeviceName"]);
  std::string head = "<link rel=stylesheet href='/assets/page.css'>";
  Response response{page.status, html_type};
  if (page.kind == Page::Kind::programs) {
    head += script_tags(site);
  } else {
    head += page.kind == Page::Kind::ide
                ? "<link rel=stylesheet href='/assets/ide.css'><script src='/assets/ide.js'></script>"
                : "<script src='/assets/tool.js'></script>";
    response.headers = {
        {"Content-Security-Policy", "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data:"}};
  }
  response.body = concat("<!doctype html><html lang=en data-kind=", kinds.at(static_cast<std::size_t>(page.kind)),
                         " data-generation=", site.generation,
                         "><head><meta charset=utf-8><meta name=viewport content='width=device-width,initial-scale=1'>"
                         "<link rel=icon href='/assets/icon.svg'><title>",
                         page.title, page.title.empty() ? "" : " – ", name, "</title>", head, "</head><body>",
                         bar(name, page.section), "<main>", page.content, "</main></body></html>");
  return response;
}

std::string notice(std::string_view text) {
  return concat("<p class=mote-notice role=alert>", html_text(text), "</p>");
}

Response redirect(std::string target) { return {.status = 303, .headers = {{"Location", std::move(target)}}}; }

}  // namespace mote::web
