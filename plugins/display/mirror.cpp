#include "mirror.hpp"

#include "display.hpp"
#include "mote/cpp/assets.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::display {
namespace {

constexpr std::size_t longest_history = 256;
constexpr Duration longest_wait = std::chrono::seconds(10);

}  // namespace

Mirror::Mirror(Host host, Panel& mirrored)
    : Observer(mirrored), host_(host), origin_(std::max<std::int64_t>(host.wall_clock().count(), 0)) {
  follow_server();
}

void Mirror::follow_server() {
  if (routes_.follow()) waiting_.clear();
}

void Mirror::add_routes() {
  routes_.add("/display", [this](const mote_web_request& request) {
    routes_.respond(request.id, 200, "text/html; charset=utf-8", asset_named("panel.html"));
  });
  routes_.add("/display/panel.js", [this](const mote_web_request& request) {
    routes_.respond(request.id, 200, "text/javascript", asset_named("panel.js"));
  });
  routes_.add("/display/frame", [this](const mote_web_request& request) { take_request(request); });
  routes_.add("/display/touch", [this](const mote_web_request& request) { take_touch(request); });
  routes_.add_panel("Display", "/display");
}

void Mirror::show(const Damage& damage) {
  Box all;
  for (const Box& box : damage.boxes()) all = all | box;
  history_.push_front(all);
  if (history_.size() > longest_history) history_.pop_back();
  answer_all();
}

void Mirror::take_request(const mote_web_request& request) {
  const std::uint64_t version = std::strtoull(routes_.argument(request, "since").c_str(), nullptr, 10) - origin_;
  if (version != panel.version()) return answer(request.id, version);
  if (waiting_.empty()) patience_.start(host_.now() + longest_wait);
  waiting_[request.id] = version;
}

void Mirror::take_touch(const mote_web_request& request) {
  try {
    parse_gesture(std::string(request.body, request.body_size))(panel);
    routes_.respond(request.id, 204, "", "");
  } catch (const Failure& failure) {
    routes_.respond(request.id, 400, "text/plain", failure.what());
  }
}

void Mirror::answer_all() {
  patience_.stop();
  for (const auto& [request, version] : std::exchange(waiting_, {})) answer(request, version);
}

/// A line of JSON, and then the box's pixels.
void Mirror::answer(mote_id request, std::uint64_t version) const {
  const Surface& shown = panel.shown();
  const std::uint64_t age = panel.version() - version;
  Box box = age <= history_.size() ? Box{} : shown.bounds();
  for (std::size_t index = 0; age <= history_.size() && index < age; ++index)
    box = (box | history_[index]) & shown.bounds();
  JsonObject head;
  head.add("version", concat(origin_ + panel.version()))
      .add_number("width", shown.width())
      .add_number("height", shown.height());
  head.add("box", concat("[", box.x, ",", box.y, ",", box.width, ",", box.height, "]"));
  std::string body = head.add_number("light", panel.is_on() ? panel.brightness() : -1).text() + '\n';
  for (Length y = box.y; y < box.bottom(); ++y)
    body.append(reinterpret_cast<const char*>(shown.row(y) + box.x), box.width * sizeof(Colour));
  routes_.respond(request, 200, "application/octet-stream", body);
}

}  // namespace mote::display
