#include "programs/endpoint.hpp"

#include "programs/callback.hpp"
#include "site/layout.hpp"

namespace mote::web {
namespace {

bool is_html(const Rendering& rendering, std::string_view start) {
  return !rendering.is_raw && trimmed(start).starts_with('<');
}

void adapt_html(std::string& html, const Rendering& rendering, Site& site) {
  if (!site.loads_google_charts) localise_charts(html);
  if (!rendering.charts.empty()) html += script_tags(site);
}

void pass_on(Rendering& rendering, const Rendering::Begun& begun, Site& site) {
  std::string piece = rendering.take_output();
  if (begun.is_html) adapt_html(piece, rendering, site);
  begun.feed->next += piece;
  if (begun.feed->wake) begun.feed->wake();
}

}  // namespace

void flush_response(Rendering& rendering, Site& site) {
  // A chart can get further series until the end, so it holds back what follows it.
  if (!rendering.exchange->takes_feeds || !rendering.charts.empty()) return;
  if (rendering.begun) return pass_on(rendering, *rendering.begun, site);
  // The type depends on the first character.
  if (trimmed(rendering.output()).empty()) return;
  const Rendering::Begun& begun = rendering.begun.emplace(
      Rendering::Begun{std::make_shared<Feed>(), rendering.is_raw, is_html(rendering, rendering.output())});
  begun.feed->is_finite = true;
  pass_on(rendering, begun, site);
  rendering.exchange->respond({.type = begun.is_html ? html_type : plain_type,
                               .feed = begun.feed,
                               .framing = begun.is_raw ? Response::Framing::raw_kept_open : Response::Framing::usual});
}

void finish_response(Rendering& rendering, bool is_whole, Site& site) {
  if (const auto& begun = rendering.begun) {
    begun->feed->has_ended = true;
    begun->feed->hangs_up = !is_whole || (begun->is_raw && !rendering.keeps_alive);
    return pass_on(rendering, *begun, site);
  }
  if (!is_whole) throw Refusal(500, "the program", unfinished);
  Response response{.body = rendering.take_output()};
  if (rendering.is_raw) {
    response.framing = rendering.keeps_alive ? Response::Framing::raw_kept_open : Response::Framing::raw;
  } else if (is_html(rendering, response.body)) {
    response.type = html_type;
    adapt_html(response.body, rendering, site);
  }
  rendering.exchange->respond(std::move(response));
}

}  // namespace mote::web
