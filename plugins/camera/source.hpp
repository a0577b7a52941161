// Where frames come from. All functions may block, and throw a Failure that does not name the camera.
#pragma once

#include <chrono>
#include <functional>

#include "darkroom.hpp"

namespace mote::camera {

/// What a simulated camera looks at.
struct Scene {
  enum class Kind : std::uint8_t { moving, still, files, unplugged };

  Kind kind = Kind::moving;
  std::string path{};  // of a JPEG file, or of a folder of them
  std::chrono::microseconds time{};
};

class Source {
 public:
  Source() = default;
  Source(const Source&) = delete;
  Source& operator=(const Source&) = delete;
  virtual ~Source() = default;

  /// Waits for the next frame, and lends it to `use`.
  virtual void grab(const Scene& scene, const std::function<void(const Frame&)>& use) = 0;

  /// What it has granted.
  Size size;
};

/// The name is a part of libcamera's id for it, or "" for the first.
std::unique_ptr<Source> open_libcamera(const std::string& name, Size wanted);
/// libcamera is not made to be unloaded: it leaves a signal handler and threads' data behind.
void keep_libcamera_loaded();
std::unique_ptr<Source> open_simulation(const Scene& scene, Size wanted);

/// The JPEG files at a path.
std::vector<std::string> pictures_at(const std::string& path);

}  // namespace mote::camera
