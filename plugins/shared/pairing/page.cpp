#include "pairing/page.hpp"

#include "mote/cpp/failure.hpp"
#include "mote/cpp/html.hpp"
#include "pairing/qr_code.hpp"

namespace mote::pairing {
namespace {

std::string html_of(const Page& page, const std::string& problem, const std::string& content) {
  return concat(
      "<!doctype html><html lang=en><meta charset=utf-8>"
      "<meta name=viewport content='width=device-width,initial-scale=1'><title>",
      page.title,
      "</title><link rel=icon href=/assets/icon.svg><link rel=stylesheet href=/assets/page.css>"
      "<meta http-equiv=refresh content='10;url=",
      page.path,
      "'><script>{const "
      "take=()=>document.documentElement.dataset.theme=parent.document.documentElement.dataset.theme||'dark';take();"
      "parent.addEventListener('mote-theme',take)}</script><main><h1>",
      page.title, "</h1>", problem.empty() ? "" : "<p class=mote-notice role=alert>", html_text(problem), content,
      "<p><a href=/ target=_top>Back to the device</a></main>");
}

}  // namespace

void Page::offer(Routes& routes, std::function<void(const Form&)> act, std::function<std::string()> content) const {
  routes.add(path, [page = *this, &routes, act = std::move(act),
                    content = std::move(content)](const mote_web_request& request) {
    std::string problem;
    try {
      const bool is_posted = request.method == std::string_view("POST");
      act([&](const char* name) { return is_posted ? routes.argument(request, name) : ""; });
    } catch (const Failure& failure) {
      problem = failure.what();
    }
    routes.respond(request.id, problem.empty() ? 200 : 400, "text/html; charset=utf-8",
                   html_of(page, problem, content()));
  });
  routes.add_panel(title, path);
  routes.add_html(concat("<p><a class=button href=", path, ">", title, "</a>").c_str());
}

std::string Page::button(const char* name, const std::string& value, const std::string& label,
                         const char* question) const {
  return concat("<form method=post action=", path,
                question != nullptr ? concat(" onsubmit=\"return confirm('", question, "')\"") : "",
                "><button name=", name, " value='", html_text(value), "'>", label, "</button></form>");
}

std::string Page::invitation(const std::string& qr_text, const std::string& code) {
  return concat("<div style='text-align:center'>", qr_code_as_svg(qr_text), "<h2 id=code>", code,
                "</h2><p class=quiet>Scan it or type it in your home's app. This device is not certified.</div>");
}

}  // namespace mote::pairing
