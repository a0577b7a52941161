// What one run of a web callback sends.
#pragma once

#include "http/message.hpp"

namespace mote::web {

inline constexpr std::size_t largest_output = 16 << 20;

/// As the script of the pages takes it.
struct Chart {
  std::size_t position;  // in the output
  std::string members;   // of JSON, like those below
  std::vector<std::string> series{};
  std::vector<std::string> scripts{};
};

struct ChartScale {
  float factor = 1;
  float offset = 0;
};

class Rendering {
 public:
  Rendering(Pending asking, int page_or_handler) : exchange(std::move(asking)), number(page_or_handler) {}

  /// Throws a Failure if there is too much.
  void send(std::string_view bytes);
  /// Counts what is kept elsewhere against the same limit.
  void charge(std::size_t size);
  /// A widget takes a row among rows, and is a block anywhere else.
  void send_block(std::string_view html);

  [[nodiscard]] std::size_t position() const { return output_.size(); }
  [[nodiscard]] bool has_overflowed() const { return size_ > largest_output; }
  [[nodiscard]] std::string_view output() const { return output_; }
  /// With the charts in their places.
  std::string take_output();

  Pending exchange;
  int number;
  bool has_rows = false;  // the output goes into a table
  bool is_raw = false;
  bool keeps_alive = false;
  std::vector<Chart> charts;
  ChartScale chart_scale;  // for the next series

  /// A response of WebOn that webFlush has begun.
  struct Begun {
    std::shared_ptr<Feed> feed;
    bool is_raw;
    bool is_html;
  };
  std::optional<Begun> begun;

 private:
  [[nodiscard]] bool is_between_rows(std::size_t position) const;
  [[nodiscard]] std::string block_at(std::size_t position, std::string_view html) const;

  std::string output_;
  std::size_t size_ = 0;
};

/// Has a page load the stand-in where it names Google's loader of charts.
void localise_charts(std::string& html);

}  // namespace mote::web
