#include "builtins.hpp"

#include "mote/cpp/failure.hpp"
#include "mote/cpp/suspension.hpp"
#include "mote/services/files.h"

namespace mote::camera {
namespace {

using Int = std::int32_t;

/// The first argument of camControl. Up to 7 they are those of Tasmota's own driver.
enum Selector : Int {
  set_up,
  old_capture,
  old_option,
  width,
  height,
  old_stream,
  old_motion,
  old_save,
  sensor_id,
  option,
  capture,
  save,
  release,
  shut_down,
  picture_size,
  stream,
  watch_motion,
  read_motion,
  forget_motion,
  read_register,
  write_register,
};

constexpr Int greyscale_format = 3;

Suspension wait(Call call, const Camera& camera) {
  return Suspension(call, camera.is_simulated() ? MOTE_VIRTUAL_WAIT : 0);
}

Int open(Call call, Camera& camera, Int frame_size, Int success, Int failure) {
  if (frame_size < 0 || frame_size >= std::ssize(frame_sizes)) {
    call.warn(concat("the frame sizes are 0 to ", frame_sizes.size() - 1));
    return failure;
  }
  camera.open(frame_size, [=, suspension = wait(call, camera)](const Shot* shot) {
    suspension.resume(shot != nullptr ? success : failure);
  });
  return 0;
}

Int initialise(Call call, Studio& studio, Ints /*pins*/, Int format, Int frame_size, Int quality, Int /*clock*/,
               Int /*buffers*/, Int /*mode*/, std::optional<Int> /*place*/) {
  studio.camera.look = {.effect = format == greyscale_format ? Look::grey : 0,
                        .quality = quality > 0 ? std::min(quality, 63) : Look().quality};
  return open(call, studio.camera, frame_size, 0, -1);
}

Camera& opened(Studio& studio) {
  if (!studio.camera.is_open()) fail("the camera is not started; call cameraInit first");
  return studio.camera;
}

std::string& picture(Studio& studio, Int number) {
  if (std::string* found = studio.album.find(number)) return *found;
  fail("the camera's slots are 1 to ", studio.album.pictures.size());
}

Int take(Call call, Studio& studio, Int number) {
  std::string& slot = picture(studio, number);
  Camera& camera = opened(studio);
  camera.capture(true, false, [&slot, suspension = wait(call, camera)](const Shot* shot) {
    suspension.resume(
        [&](Call /*resumed*/) { return shot != nullptr ? static_cast<Int>((slot = shot->jpeg).size()) : -1; });
  });
  return 0;
}

Int write(Call call, const std::string& jpeg, Int handle) {
  if (jpeg.empty()) fail("that slot has no picture");
  const auto* files = call.host().find_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION);
  if (files == nullptr) fail("the program has opened no file");
  if (!files->write(files->self, call.slot().handle(), handle, reinterpret_cast<const std::uint8_t*>(jpeg.data()),
                    jpeg.size()))
    fail("cannot save the picture: ", files->problem(files->self));
  return static_cast<Int>(jpeg.size());
}

struct Knob {
  int Look::*member;  // null for the frame size
  int least;
  int most;
};

constexpr Knob size_knob{nullptr, 0, 0};
constexpr std::array<Knob, 8> knobs{{{&Look::flips, 0, 1},
                                     {&Look::brightness, -2, 2},
                                     {&Look::saturation, -2, 2},
                                     {&Look::mirrors, 0, 1},
                                     {&Look::contrast, -2, 2},
                                     size_knob,
                                     {&Look::quality, 1, 63},
                                     {&Look::sharpness, -2, 2}}};
constexpr std::array<Knob, 7> old_knobs{
    {size_knob, {&Look::effect, 0, 6}, knobs[0], knobs[3], knobs[4], knobs[1], knobs[2]}};

Int set_option(Call call, Camera& camera, Int which, Int value) {
  if (which < 0 || which >= std::ssize(knobs)) fail("the sensor's parameters are 0 to ", knobs.size() - 1);
  const Knob& knob = knobs.at(which);
  if (knob.member == nullptr) return open(call, camera, value, 0, -1);
  camera.look.*knob.member = std::clamp(value, knob.least, knob.most);
  return 0;
}

/// It gives the value, and one far below the range only asks for that.
Int set_old_option(Call call, Camera& camera, Int which, Int value) {
  if (which < 0 || which >= std::ssize(old_knobs)) fail("the driver's options are 0 to ", old_knobs.size() - 1);
  const Knob& knob = old_knobs.at(which);
  if (knob.member == nullptr) return value < 0 ? camera.frame_size() : open(call, camera, value, value, -1);
  if (value >= 2 * knob.least) camera.look.*knob.member = std::clamp(value, knob.least, knob.most);
  return camera.look.*knob.member;
}

Int motion_value(const Motion& motion, Int which) {
  const std::array values{motion.change, motion.brightness, motion.is_triggered() ? 1 : 0, motion.interval};
  if (which < 0 || which >= std::ssize(values)) fail("the values of motion are 0 to ", values.size() - 1);
  return values.at(which);
}

Int select(Call call, Studio& studio, Int selector, Int first, Int second) {
  switch (selector) {
    case set_up: return first < 0 ? (studio.close(), 0) : open(call, studio.camera, first, 1, 0);
    case old_capture:
    case capture: return take(call, studio, first);
    case old_option: return set_old_option(call, opened(studio), first, second);
    case option: return set_option(call, opened(studio), first, second);
    case width: return studio.camera.size().width;
    case height: return studio.camera.size().height;
    case old_stream:
    case stream:
      if (!studio.stream.switch_on(first != 0))
        fail("the stream needs the pack 'web', which the manifest does not allow");
      return 0;
    case old_motion:
      if (first >= 0) studio.motion.watch(first, 0);
      return first == -2 ? studio.motion.brightness : studio.motion.change;
    case old_save:
    case save: return write(call, picture(studio, first), second);
    case sensor_id: return 0;
    case release: return first == 0 ? void(studio.album = {}) : picture(studio, first).clear(), 0;
    case shut_down: return studio.close(), 0;
    case picture_size: return static_cast<Int>(picture(studio, first).size());
    case watch_motion: return studio.motion.watch(first, second), 0;
    case read_motion: return motion_value(studio.motion, first);
    case forget_motion: return studio.motion.forget(), 0;
    case read_register:
    case write_register: fail("Linux gives no access to a sensor's registers");
    default: fail("camControl's selectors are 0 to ", Int{write_register});
  }
}

Int control(Call call, Studio& studio, Int selector, std::optional<Int> first, std::optional<Int> second) {
  return attempt(call, -1, [&] { return select(call, studio, selector, first.value_or(0), second.value_or(0)); });
}

constexpr const char* format_doc = "A format for cameraInit. Pictures are JPEG whichever is given.";

constexpr auto builtins = std::array{
    function<initialise>("cameraInit", "pins, format, framesize, quality, xclk_freq, fb_count, grab_mode, fb_location",
                         "Start the camera, with a quality from 1, the best, to 63. The pins and the last four do not "
                         "matter. Gives 0, or -1."),
    function<control>("camControl", "selector, p1, p2",
                      "Capture (10), save (11), stream (15), detect motion (16, 17) and more. Gives -1 on error."),
    constant("PIXFORMAT_RGB565", 0, format_doc),
    constant("PIXFORMAT_YUV422", 1, format_doc),
    constant("PIXFORMAT_YUV420", 2, format_doc),
    constant("PIXFORMAT_GRAYSCALE", 3, "A format for cameraInit, which gives JPEG in grey."),
    constant("PIXFORMAT_JPEG", 4, format_doc),
    constant("PIXFORMAT_RGB888", 5, format_doc),
    constant("FRAMESIZE_96X96", 0, "Pictures of 96 by 96."),
    constant("FRAMESIZE_QQVGA", 1, "Pictures of 160 by 120."),
    constant("FRAMESIZE_QCIF", 2, "Pictures of 176 by 144."),
    constant("FRAMESIZE_HQVGA", 3, "Pictures of 240 by 176."),
    constant("FRAMESIZE_240X240", 4, "Pictures of 240 by 240."),
    constant("FRAMESIZE_QVGA", 5, "Pictures of 320 by 240."),
    constant("FRAMESIZE_CIF", 6, "Pictures of 400 by 296."),
    constant("FRAMESIZE_HVGA", 7, "Pictures of 480 by 320."),
    constant("FRAMESIZE_VGA", 8, "Pictures of 640 by 480."),
    constant("FRAMESIZE_SVGA", 9, "Pictures of 800 by 600."),
    constant("FRAMESIZE_XGA", 10, "Pictures of 1024 by 768."),
    constant("FRAMESIZE_HD", 11, "Pictures of 1280 by 720."),
    constant("FRAMESIZE_SXGA", 12, "Pictures of 1280 by 1024."),
    constant("FRAMESIZE_UXGA", 13, "Pictures of 1600 by 1200."),
};

}  // namespace

void Studio::close() {
  stream.switch_on(false);
  motion.watch(0, 0);
  camera.close();
  album = {};
}

BuiltinTable camera_builtins() { return builtins; }

}  // namespace mote::camera
