// From a camera's frame to a JPEG. Adjustments are made here, so that they work with every camera.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace mote::camera {

struct Size {
  int width = 0;
  int height = 0;

  bool operator==(const Size&) const = default;
};

/// By the order of the bytes.
enum class Layout : std::uint8_t { bgra, bgr, rgb, yuyv, nv12, i420, jpeg };

struct Frame {
  Layout layout;
  Size size{};  // a JPEG has its own
  int stride = 0;
  std::array<std::span<const std::uint8_t>, 3> planes{};
  /// Whether planar YUV runs from 0 to 255, and not from 16.
  bool has_full_range = false;
  std::string origin{};  // the file that a simulation has it from
};

struct Look {
  // From -2 to 2.
  int brightness = 0;
  int contrast = 0;
  int saturation = 0;
  int sharpness = 0;

  int effect = 0;  // as the firmware numbers them
  int flips = 0;
  int mirrors = 0;
  int quality = 12;  // on the firmware's scale

  static constexpr int negative = 1;
  static constexpr int grey = 2;
};

inline constexpr Size thumbnail_size{80, 60};

struct Shot {
  Size size;
  std::string jpeg{};
  std::vector<std::uint8_t> thumbnail{};  // in grey
};

struct Order {
  Look look{};
  bool wants_jpeg = true;
  bool wants_thumbnail = false;
  /// To scale it to, unless that is 0.
  Size size{};
};

class Darkroom {
 public:
  Darkroom();

  /// Throws a Failure.
  Shot develop(Frame frame, const Order& order);

 private:
  Frame decode(std::span<const std::uint8_t> jpeg);
  Frame convert(const Frame& frame);
  Frame scale(const Frame& frame, Size size);
  void adjust(Size size, const Look& look);
  std::string encode(const Frame& frame, const Look& look);
  /// That `pixels_` holds.
  Frame own_frame(Size size);

  std::unique_ptr<void, int (*)(void*)> encoder_;
  std::unique_ptr<void, int (*)(void*)> decoder_;
  std::vector<std::uint8_t> pixels_;  // in bgra
  std::vector<std::uint8_t> spare_;
  std::vector<std::uint8_t> jpeg_;
};

}  // namespace mote::camera
