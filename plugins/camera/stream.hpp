// The camera on the web pages: snapshots, and Motion JPEG.
#pragma once

#include <set>

#include "camera.hpp"
#include "mote/cpp/routes.hpp"

namespace mote::camera {

/// The slots that hold JPEG files, from 1.
struct Album {
  /// Null for another number.
  std::string* find(std::int64_t number) {
    return number >= 1 && number <= std::ssize(pictures) ? &pictures.at(number - 1) : nullptr;
  }

  std::array<std::string, 4> pictures;
};

class Stream {
 public:
  Stream(Host host, Camera& camera, Album& album);
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream() { end_viewers(); }

  /// False if there is no web server to be had.
  bool switch_on(bool is_on);
  /// For when services have changed.
  void follow_server();

 private:
  void add_routes();
  void show_on_main_page();
  /// False if it has refused.
  bool admits(const mote_web_request& request);
  void take_snapshot(const mote_web_request& request);
  void take_viewer(const mote_web_request& request);
  void feed_viewers();
  void end_viewers();

  Host host_;
  Camera& camera_;
  Album& album_;
  bool is_on_ = false;
  Routes routes_{host_, [this] { add_routes(); }};
  mote_id picture_ = 0;  // on the main page
  std::set<mote_id> viewers_;
  bool is_feeding_ = false;
};

}  // namespace mote::camera
