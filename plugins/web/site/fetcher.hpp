// What comes from repositories, through the pack net.
#pragma once

#include <list>

#include "mote/cpp/host.hpp"
#include "mote/services/fetch.h"

namespace mote::web {

class Fetcher {
 public:
  /// The problem is empty if all went well.
  using Done = std::function<void(const std::string& problem, std::string_view body)>;

  explicit Fetcher(Host host) : host_(host) {}
  Fetcher(const Fetcher&) = delete;
  Fetcher& operator=(const Fetcher&) = delete;
  ~Fetcher();

  /// `done` may be called at once. With a `user`, that slot must be allowed the network.
  void fetch(const std::string& url, Done done, mote_slot* user = nullptr);
  /// For when services have changed.
  void check_service();

 private:
  struct Fetch {
    Fetcher* fetcher;
    Done done;
    mote_id id = 0;
  };

  static void finish(void* user, const char* problem, const char* bytes, std::size_t count) noexcept;
  [[nodiscard]] const mote_fetch* find_service() const;

  Host host_;
  std::list<Fetch> fetches_;
};

/// Of a file that a folder's index names. Throws a Refusal if the name leads elsewhere.
std::string url_within(std::string folder, const std::string& name);

}  // namespace mote::web
