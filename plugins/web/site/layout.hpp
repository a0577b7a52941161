// What all pages have in common.
#pragma once

#include "site/site.hpp"

namespace mote::web {

struct Page {
  enum class Kind : std::uint8_t {
    programs,  // has programs' HTML and scripts in it
    tool,
    ide,
  };

  Kind kind;
  std::string_view section;  // the path of its entry in the bar
  std::string title;         // as HTML, or "" for the device's name alone
  std::string content;
  int status = 200;
};

Response lay_out(const Site& site, const Page& page);
/// What programs' pages need for their widgets and charts.
std::string script_tags(const Site& site);
std::string notice(std::string_view text);
Response redirect(std::string target);

}  // namespace mote::web
