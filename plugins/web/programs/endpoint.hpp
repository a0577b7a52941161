// Turns what a program's WebOn sends into its response.
#pragma once

#include "programs/rendering.hpp"
#include "site/site.hpp"

namespace mote::web {

/// Lets what has been sent so far leave.
void flush_response(Rendering& rendering, Site& site);
/// When the callback has ended. Throws a Refusal.
void finish_response(Rendering& rendering, bool is_whole, Site& site);

}  // namespace mote::web
