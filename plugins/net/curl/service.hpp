// Downloads for other packs: mote/services/fetch.h.
#pragma once

#include <set>

#include "curl/http.hpp"
#include "mote/services/fetch.h"

namespace mote::net {

class FetchService {
 public:
  FetchService(Host host, Http& http);

 private:
  mote_id start(const char* url, std::size_t largest, mote_fetch_action done, void* user);

  Http& http_;
  mote_id last_id_ = 0;
  std::set<mote_id> wanted_;
  mote_fetch table_;
};

}  // namespace mote::net
