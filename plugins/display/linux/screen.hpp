// A screen of the kernel's. All functions throw a Failure, which does not name the device.
#pragma once

#include <functional>
#include <memory>
#include <string>

#include "drawing/surface.hpp"

namespace mote::display {

class Screen {
 public:
  Screen() = default;
  Screen(const Screen&) = delete;
  Screen& operator=(const Screen&) = delete;
  virtual ~Screen() = default;

  /// These may take as long as a slow panel's bus does.
  virtual void show(const Surface& picture, const Damage& damage) = 0;
  virtual void switch_on(bool is_on) = 0;

  int width = 0;
  int height = 0;
};

/// A width and a height of 0 take the screen's own.
std::unique_ptr<Screen> open_drm(const std::string& path, int width, int height);
std::unique_ptr<Screen> open_fbdev(const std::string& path, int width, int height);

}  // namespace mote::display
