// What the pack keeps for one runtime.
#pragma once

#include "mote/cpp/commands.hpp"
#include "mote/cpp/worker.hpp"
#include "mote/services/slots.h"
#include "site/fetcher.hpp"
#include "site/files.hpp"
#include "site/history.hpp"
#include "site/router.hpp"

namespace mote::web {

class Program;

/// A page of another pack's, which the IDE shows as a tab.
struct Panel {
  std::string title;
  std::string path;
};

struct Site : PackState {
  explicit Site(Host table) : host(table) {}

  /// Gives a command for a request. What `done` throws becomes the response.
  void ask(const Pending& exchange, const std::string& line, std::function<void(const std::string& json)> done);
  /// The same for one whose refusal is the request's.
  void order(const Pending& exchange, const std::string& line, std::function<void(const std::string& json)> done);

  [[nodiscard]] const mote_slots& slots() const {
    return *host.find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
  }
  [[nodiscard]] mote_slot_status status_of(mote_slot* slot) const;
  /// What other packs show on the main page.
  [[nodiscard]] std::string sensor_rows() const;
  /// Those that nobody holds.
  [[nodiscard]] std::vector<int> free_pins() const;

  Host host;
  Facts facts{host};
  Router router{host};
  History history{host};
  Files files{host};
  Fetcher fetcher{host};
  CommandSender commands{host};
  Worker disk{host};
  bool loads_google_charts = host.setting("charts") == "google";
  std::map<mote_id, Panel> panels;
  /// What other packs add to the main page.
  std::map<mote_id, std::string> additions;

  /// Those whose `main` has returned, by their slots' numbers.
  std::map<std::uint32_t, Program*> programs;
  /// Changes with them, since a page's numbers for variables then mean something else.
  std::int64_t generation = host.wall_clock().count();
};

/// The elements of a JSON array, as they are written.
std::vector<std::string> elements_of(std::string_view json, const std::string& path);
std::string json_array(const std::vector<std::string>& values);
/// {"ok":true} with those members.
Response success(const JsonObject& members = {});

}  // namespace mote::web
