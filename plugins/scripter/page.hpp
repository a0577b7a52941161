// One pass over a page's section: which lines it shows, and what stands around them.
#pragma once

#include "conventions.hpp"
#include "mote/cpp/host.hpp"

namespace mote::scripter {

class Page {
 public:
  /// The flags of `so`.
  enum Option : std::uint8_t { no_centring = 1, no_block = 2, no_table = 4, all_standing = 8, standing_controls = 16 };

  void begin(WebPass kind);
  void end(Call call);
  [[nodiscard]] bool shows(WebLine line) const;
  void send(Call call, WebLine line, std::string_view text);
  [[nodiscard]] bool has(Option option) const { return (options & option) != 0; }
  [[nodiscard]] bool is_refreshing() const { return pass == WebPass::refresh || pass == WebPass::own_refresh; }

  WebPass pass = WebPass::refresh;
  std::int32_t options = 0;

  int charts = 0;
  /// Those of the next chart, each from its oldest value on.
  std::vector<std::vector<float>> series;
  /// What draws the chart whose options the script is writing.
  std::string chart_ending;

 private:
  /// The refreshing part starts in a table, in which HTML that is no row would be moved by the browser.
  void write(Call call, std::string_view html, bool is_row);

  bool is_in_table_ = false;
  bool is_in_row_ = false;
  int own_tables_ = 0;
};

}  // namespace mote::scripter
