// >H: as much of a Philips Hue bridge as Alexa looks for, which is SSDP and the lights of version 1 of its API.
#pragma once

#include <map>

#include "mote/cpp/routes.hpp"
#include "mote/services/multicast.h"

namespace mote::scripter {

class Running;

class Bridge {
 public:
  /// Throws a Failure for a line that is wrong.
  Bridge(Running& script, std::string_view lines);
  Bridge(const Bridge&) = delete;
  Bridge& operator=(const Bridge&) = delete;
  ~Bridge();

  void follow_services();

 private:
  struct Light {
    std::string name;
    char type = 'S';
    std::map<std::string, std::string> variables;  // by the members of its state
  };

  [[nodiscard]] std::string serial() const;
  [[nodiscard]] std::string identity() const;
  [[nodiscard]] std::string describe() const;
  [[nodiscard]] std::string describe_light(std::size_t index) const;
  [[nodiscard]] std::string describe_lights() const;
  [[nodiscard]] std::string describe_settings() const;
  void answer_search(std::string_view request, const char* address) const;
  void serve(const mote_web_request& request);
  void change(const mote_web_request& request, std::size_t index);

  Running& script_;
  Host host_;
  std::vector<Light> lights_;
  Routes routes_;
  const mote_multicast* multicast_ = nullptr;
  mote_id membership_ = 0;
};

}  // namespace mote::scripter
