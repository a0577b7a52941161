// The pack's words for scenarios.
#pragma once

#include "mote/cpp/steps.hpp"
#include "site/site.hpp"

namespace mote::web {

class Steps {
 public:
  explicit Steps(Site& site);

  /// What the latest request has got.
  struct Outcome {
    int status = 0;  // until the response has come
    std::string type{};
    std::string body{};
  };

 private:
  void send(const Request& request);

  Site& site_;
  std::shared_ptr<Outcome> latest_;
  scenario::Words words_{site_.host};
};

}  // namespace mote::web
