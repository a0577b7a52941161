// mote's own routes, one function for each source file.
#pragma once

#include "site/layout.hpp"

namespace mote::web {

void add_asset_routes(Site& site);
void add_console_routes(Site& site);
void add_page_routes(Site& site);
void add_file_routes(Site& site);
void add_api_routes(Site& site);
void add_slot_routes(Site& site);
void add_ide_routes(Site& site);

/// The handler of a function that takes the site first.
inline Handler with(Site& site, void (*handle)(Site&, const Pending&)) {
  return [&site, handle](const Pending& exchange) { handle(site, exchange); };
}

/// For Route::prepare.
inline void allow_document(const Pending& exchange) { exchange->largest_body = largest_document; }

/// Of a file's name. None is one that a browser shows as a page.
std::string type_of(std::string_view name);
/// PATH or PATH@FROM_TO. Throws a Refusal.
Response download(const Site& site, const std::string& path);

struct SlotSummary {
  std::int64_t number;
  std::string file;  // as programs name it, if it is among their files
  std::string state;
  std::string fault;
  bool autoexec;
  std::int64_t memory;

  [[nodiscard]] bool is_active() const { return state != "stopped" && state != "faulted" && state != "failed"; }
};

void list_slots(Site& site, const Pending& exchange, std::function<void(const std::vector<SlotSummary>&)> done);
/// For the arguments cmd, slot, and path or value: the console command, or "" if cmd is about no slot.
std::string slot_command(const Request& request);

struct Compilation {
  bool is_sound = false;
  std::vector<std::string> diagnostics;  // as JSON
  std::string errors;                    // as people read them
  std::string image;
  std::string listing;
};

/// Checks bytecode, or compiles source, as if it were the file at that path.
Compilation compile(const Site& site, const std::string& path, std::string_view text, bool wants_listing = false);

}  // namespace mote::web
