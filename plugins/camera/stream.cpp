#include "stream.hpp"

#include "mote/cpp/failure.hpp"

namespace mote::camera {
namespace {

constexpr const char* plain = "text/plain; charset=utf-8";
constexpr const char* no_picture = "the camera gives no picture: no program has started it, or the log says why\n";

}  // namespace

Stream::Stream(Host host, Camera& camera, Album& album) : host_(host), camera_(camera), album_(album) {
  follow_server();
}

void Stream::follow_server() {
  if (routes_.follow()) viewers_.clear();
}

void Stream::add_routes() {
  routes_.add(
      "/cam.jpg", [this](const mote_web_request& request) { take_snapshot(request); }, MOTE_ROUTE_STREAM);
  for (const char* path : {"/stream", "/cam.mjpeg"})
    routes_.add(
        path, [this](const mote_web_request& request) { take_viewer(request); }, MOTE_ROUTE_STREAM);
  picture_ = 0;
  show_on_main_page();
}

void Stream::show_on_main_page() {
  if (!is_on_) return routes_.remove(std::exchange(picture_, 0));
  if (picture_ == 0 && routes_.has_server())
    picture_ = routes_.add_html(
        "<img id=camera src=/stream alt=Camera style='display:block;margin:0 auto 12px;border-radius:12px'>");
}

bool Stream::switch_on(bool is_on) {
  if (is_on && host_.load_service<mote_routes>(MOTE_ROUTES_SERVICE, MOTE_ROUTES_VERSION) == nullptr) return false;
  is_on_ = is_on;
  show_on_main_page();
  if (!is_on) end_viewers();
  return true;
}

bool Stream::admits(const mote_web_request& request) {
  if (!is_on_)
    routes_.respond(request.id, 503, plain, "no program has started the stream, with camControl(15, 1, 0)\n");
  return is_on_;
}

void Stream::take_snapshot(const mote_web_request& request) {
  if (!admits(request)) return;
  if (const std::string number = routes_.argument(request, "p"); !number.empty()) {
    const std::string* picture = album_.find(std::strtol(number.c_str(), nullptr, 10));
    if (picture == nullptr || picture->empty())
      return routes_.respond(request.id, 404, plain, "that slot has no picture\n");
    return routes_.respond(request.id, 200, "image/jpeg", *picture);
  }
  camera_.capture(true, false, [this, id = request.id](const Shot* shot) {
    shot != nullptr ? routes_.respond(id, 200, "image/jpeg", shot->jpeg) : routes_.respond(id, 503, plain, no_picture);
  });
}

void Stream::take_viewer(const mote_web_request& request) {
  if (!admits(request)) return;
  viewers_.insert(request.id);
  feed_viewers();
}

void Stream::feed_viewers() {
  if (viewers_.empty() || std::exchange(is_feeding_, true)) return;
  camera_.capture(true, false, [this](const Shot* shot) {
    is_feeding_ = false;
    if (shot == nullptr) return end_viewers();
    const std::string part = concat("--frame\r\nContent-Type: image/jpeg\r\nContent-Length: ", shot->jpeg.size(),
                                    "\r\n\r\n", shot->jpeg, "\r\n");
    std::erase_if(viewers_, [&](mote_id viewer) {
      return !routes_.stream(viewer, "multipart/x-mixed-replace; boundary=frame", part);
    });
    feed_viewers();
  });
}

void Stream::end_viewers() {
  for (const mote_id viewer : std::exchange(viewers_, {})) routes_.respond(viewer, 503, plain, no_picture);
}

}  // namespace mote::camera
