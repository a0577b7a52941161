// The screen as other packs see it: mote/services/canvas.h.
#pragma once

#include "display.hpp"

namespace mote::display {

struct Service {
  explicit Service(Display& shared);

  Display& display;
  Bitmap last_picture;
  std::string last_problem;
  mote_canvas table;
};

}  // namespace mote::display
