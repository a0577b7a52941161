#include "site/router.hpp"

namespace mote::web {
namespace {

/// More for a closer fit, and 0 for none.
std::size_t fit_of(std::string_view pattern, std::string_view path) {
  if (pattern == path) return SIZE_MAX;
  return pattern.ends_with('*') && path.starts_with(pattern.substr(0, pattern.size() - 1)) ? pattern.size() : 0;
}

[[noreturn]] void refuse_path() { throw Refusal(404, "there is nothing at this path"); }

}  // namespace

mote_id Router::add(Route route) {
  for (const auto& [id, other] : routes_) {
    const bool is_within = other.access != Access::endpoint && fit_of(other.path, route.path) > 0;
    if ((other.path == route.path || is_within) && other.insists == nullptr) return 0;
  }
  return routes_.emplace(++last_id_, std::move(route)).first->first;
}

mote_id Router::find(const Request& request) const {
  mote_id found = 0;
  std::size_t best = 1;
  for (const auto& [id, route] : routes_) {
    const std::size_t fit = fit_of(route.path, request.path);
    if (fit < best) continue;
    if (route.insists != nullptr && route.insists(request)) return id;
    best = fit;
    found = id;
  }
  return found;
}

bool Router::leads_to_stream(const Request& request) const {
  const mote_id id = find(request);
  return id != 0 && routes_.at(id).is_stream;
}

void Router::admit(const Pending& exchange) {
  const mote_id id = find(exchange->request);
  if (id == 0) return guard.admits(*exchange, Access::asset) ? refuse_path() : void();
  const Route& route = routes_.at(id);
  exchange->refuses_in_json = route.refuses_in_json;
  // The password of a command may be in its form.
  const bool is_checked = route.access != Access::command;
  if (!is_checked || guard.admits(*exchange, route.access)) prepare(exchange, id, is_checked);
}

void Router::prepare(const Pending& exchange, mote_id id, bool is_checked) {
  exchange->handler = [this, id, is_checked](const Pending& whole) {
    if (!routes_.contains(id)) refuse_path();
    whole->request.read_form();
    // It may remove its own route.
    if (is_checked || guard.admits(*whole, routes_.at(id).access)) Handler(routes_.at(id).handle)(whole);
  };
  if (const Handler& prepare = routes_.at(id).prepare) prepare(exchange);
}

void Router::serve(const Pending& exchange) {
  exchange->attempt([&] {
    const mote_id id = find(exchange->request);
    if (id == 0) refuse_path();
    exchange->refuses_in_json = routes_.at(id).refuses_in_json;
    prepare(exchange, id, true);
    if (exchange->sink) std::exchange(exchange->sink, nullptr)(exchange->request.body);
    std::exchange(exchange->handler, nullptr)(exchange);
  });
}

}  // namespace mote::web
