// What the pack keeps for one slot.
#pragma once

#include "programs/callback.hpp"
#include "programs/controls.hpp"
#include "site/site.hpp"

namespace mote::web {

/// The list that a webRepoPulldown offers.
struct Catalogue {
  struct Entry {
    std::string label;
    std::string file;
  };

  std::vector<Entry> entries;
  std::string problem;                 // of the list, or of the latest download
  std::optional<Duration> next_try;    // nothing before the first
  std::optional<std::int32_t> coming;  // the entry that is being downloaded
};

class Program : public SlotState {
 public:
  Program(const Slot& handle, Site& shared) : slot(handle), site(shared) {}
  ~Program() override;

  void ready() override;

  /// Throws a Failure outside the web callbacks.
  Rendering& rendering(Call call);
  /// Or null.
  Rendering* find_rendering(Call call);
  /// Throws a Failure unless the slot may use them.
  [[nodiscard]] const Files& files() const;
  /// As pages have it.
  [[nodiscard]] std::int32_t number_of(const Control& control) const;
  /// Whether it has that callback, which will then run.
  bool tell(const char* callback, std::span<const mote_value> arguments) const;  // NOLINT(modernize-use-nodiscard)
  /// Replaces that handler's path. Throws a Failure.
  void add_endpoint(std::int32_t handler, const std::string& path);

  Slot slot;
  Site& site;
  Callback rows{slot, "WebCall"};
  Callback page{slot, "WebPage"};
  Callback widgets{slot, "WebUI"};
  Callback own_page{slot, "web.page"};
  Callback endpoints{slot, "WebOn"};
  Controls controls{slot};

  std::map<std::int32_t, std::string> page_labels;
  std::map<std::string, std::string> buttons;  // their labels, by their URLs
  bool has_card = true;
  /// Shown while WebCall takes too long.
  std::string last_rows;

  std::int32_t chart_width = 0;
  std::int32_t chart_height = 0;
  std::int32_t chart_time_base = 0;

  /// By URL and key. What is being fetched for one holds it weakly, and so learns of the program's end.
  std::map<std::string, std::shared_ptr<Catalogue>> catalogues;

 private:
  void answer(const Pending& exchange, std::int32_t handler);

  std::optional<std::uint32_t> number_;  // once it is ready
  std::map<std::int32_t, mote_id> routes_;
};

}  // namespace mote::web
