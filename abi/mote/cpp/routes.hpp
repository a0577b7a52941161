// A pack's part of the web server, which may come and go. See mote/services/routes.h.
#pragma once

#include <list>

#include "mote/cpp/host.hpp"
#include "mote/services/routes.h"

namespace mote {

class Routes {
 public:
  using Handler = std::function<void(const mote_web_request&)>;

  /// `arrive` is called whenever there is a new server, and adds to it.
  Routes(Host host, std::function<void()> arrive) : host_(host), arrive_(std::move(arrive)) {}
  Routes(const Routes&) = delete;
  Routes& operator=(const Routes&) = delete;
  ~Routes() {
    for (const mote_id id : added_) remove(id);
  }

  /// For when the pack has started, and when services have changed. True if the server is another one, or has gone.
  bool follow() {
    const auto* found = host_.find_service<mote_routes>(MOTE_ROUTES_SERVICE, MOTE_ROUTES_VERSION);
    if (std::exchange(table_, found) == found) return false;
    added_.clear();
    handlers_.clear();
    if (found != nullptr) arrive_();
    return true;
  }
  [[nodiscard]] bool has_server() const { return table_ != nullptr; }

  // These need a server.

  void add(const char* path, Handler handler, std::uint32_t flags = 0) {
    const auto handle = [](void* user, const mote_web_request* request) {
      const auto& [host, action] = *static_cast<std::pair<Host, Handler>*>(user);
      host.guard([&, &action = action] { action(*request); });
    };
    if (added_.emplace_back(
            table_->add(table_->self, path, flags, handle, &handlers_.emplace_back(host_, std::move(handler)))) == 0)
      host_.log(MOTE_LOG_WARNING, std::string("the path ") + path + " is taken");
  }
  void add_panel(const char* title, const char* path) {
    added_.push_back(table_->add_panel(table_->self, title, path));
  }
  mote_id add_html(const char* html) { return added_.emplace_back(table_->add_html(table_->self, html)); }
  /// Or "".
  [[nodiscard]] std::string argument(const mote_web_request& request, const char* name) const {
    const char* value = table_->argument(table_->self, request.id, name);
    return value != nullptr ? value : "";
  }

  // These do nothing without one.

  void remove(mote_id added) const {
    if (has_server()) table_->remove(table_->self, added);
  }
  void respond(mote_id request, std::uint32_t status, const char* type, std::string_view body) const {
    if (has_server()) table_->respond(table_->self, request, status, type, body.data(), body.size());
  }
  [[nodiscard]] bool stream(mote_id request, const char* type, std::string_view piece) const {
    return has_server() && table_->stream(table_->self, request, type, piece.data(), piece.size());
  }

 private:
  Host host_;
  std::function<void()> arrive_;
  const mote_routes* table_ = nullptr;
  std::vector<mote_id> added_;
  std::list<std::pair<Host, Handler>> handlers_;
};

}  // namespace mote
