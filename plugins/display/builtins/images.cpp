// Pictures, image slots and canvases, and the way to and from a camera's pictures.
#include "builtins/builtins.hpp"
#include "mote/services/pictures.h"
#include "mote/services/slots.h"
#include "pictures.hpp"
#include "program.hpp"

namespace mote::display {
namespace {

using Origin = Image::Origin;

void picture(Call call, Program& program, std::string_view path, Int scale) {
  try_to(call, [&] {
    const Bitmap bitmap = load_picture(call.host(), program.slot.handle(), std::string(path));
    draw_bitmap(program.target(), scale > 0 ? reduced(bitmap, std::min(scale, 3)) : bitmap, program.display.pen.place);
  });
}

Int keep(Program& program, const Bitmap& bitmap, Origin origin) {
  Surface surface(bitmap.width, bitmap.height);
  draw_bitmap(surface, bitmap, {});
  return program.add_image({std::move(surface), origin});
}

Int load(Call call, Program& program, std::string_view path) {
  return attempt(call, -1, [&] {
    return keep(program, load_picture(call.host(), program.slot.handle(), std::string(path)), Origin::file);
  });
}

Int create(Call call, Program& program, Int width, Int height) {
  return attempt(call, -1, [&] {
    const Surface& screen = program.display.panel.shown();
    const int longest = std::max({1024, screen.width(), screen.height()});
    if (std::min(width, height) < 1 || std::max(width, height) > longest) fail("a canvas's sides are 1 to ", longest);
    return program.add_image({Surface(width, height), Origin::canvas});
  });
}

void release(Program& program, Int number) { program.free_image(number); }

template <int (Surface::*Side)() const>
Int side(Program& program, Int number) {
  const Image* image = program.find_image(number);
  return image != nullptr ? (image->surface.*Side)() : 0;
}

void begin_drawing(Call call, Program& program, Int number) {
  try_to(call, [&] {
    if (program.image(number).origin != Origin::canvas) fail("only an image from imgCreate can be drawn into");
    if (!program.canvas) program.canvas = number;
  });
}

void end_drawing(Program& program) { program.canvas.reset(); }

void clear(Call call, Program& program, Int number, Int colour) {
  try_to(call, [&] {
    Surface& surface = program.change_image(number);
    surface.fill(surface.bounds(), static_cast<Colour>(colour));
  });
}

void blit(Call call, Program& program, Int target, Int source, Int x, Int y, Int to_x, Int to_y, Int width,
          Int height) {
  try_to(call, [&] {
    program.change_image(target).copy(program.image(source).surface, {x, y, width, height}, {to_x, to_y});
  });
}

void invalidate(Call call, Program& program, Int number, Int x, Int y, Int width, Int height) {
  try_to(call, [&] {
    Surface& surface = program.change_image(number);
    surface.damage.add(Box{x, y, width, height} & surface.bounds());
  });
}

void flush(Call call, Program& program, Int number, Int x, Int y) {
  try_to(call, [&] {
    Surface& surface = program.image(number).surface;
    // As one box, since a program counts on all of it being covered.
    Box dirty;
    for (const Box& box : surface.damage.boxes()) dirty = dirty | box;
    surface.damage = {};
    if (!dirty.is_empty()) program.display.panel.frame().copy(surface, dirty, {x + dirty.x, y + dirty.y});
  });
}

void push(Call call, Program& program, Int number, Int x, Int y, Int to_x, Int to_y, Int width, Int height) {
  try_to(call, [&] { program.target().copy(program.image(number).surface, {x, y, width, height}, {to_x, to_y}); });
}

template <bool Burns>
void caption(Call call, Program& program, Int number, Int x, Int y, Int colour, Int count, Int alignment,
             std::string_view text) {
  try_to(call, [&] {
    const std::u32string characters = characters_of(text);
    const Lettering lettering = program.display.pen.lettering;
    const Box field{x, y, std::max<Length>(count, std::ssize(characters)) * lettering.cell_width(),
                    lettering.cell_height()};
    const Surface& image = program.image(number).surface;
    Surface& target = Burns ? program.change_image(number) : program.display.panel.frame();
    if (!Burns) target.copy(image, field, {x, y});
    draw_in_field(target, field, characters, lettering,
                  static_cast<Alignment>(alignment == 1 || alignment == 2 ? alignment : 0),
                  static_cast<Colour>(colour));
  });
}

const mote_pictures& camera_of(const Program& program) {
  const auto* slots = program.display.host.find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
  const void* pictures = slots->find_service(program.slot.handle(), MOTE_PICTURES_SERVICE, MOTE_PICTURES_VERSION);
  if (pictures == nullptr) fail("there is no camera; start one with cameraInit");
  return *static_cast<const mote_pictures*>(pictures);
}

Int load_from_camera(Call call, Program& program, Int picture) {
  return attempt(call, -1, [&] {
    const mote_pictures& camera = camera_of(program);
    std::size_t size = 0;
    const std::uint8_t* jpeg = camera.jpeg(camera.self, picture, &size);
    if (jpeg == nullptr) fail("the camera has no picture ", picture);
    return keep(program, decode_picture({reinterpret_cast<const char*>(jpeg), size}), Origin::camera);
  });
}

Int give_to_camera(Call call, Program& program, Int number, Int picture, Int quality) {
  return attempt(call, -1, [&] {
    const mote_pictures& camera = camera_of(program);
    Image& image = program.image(number);
    const std::string jpeg = encode_jpeg(expanded(image.surface), mote_jpeg_quality(quality));
    if (!MOTE_HAS(&camera, store) ||
        !camera.store(camera.self, picture, reinterpret_cast<const std::uint8_t*>(jpeg.data()), jpeg.size()))
      fail("the camera has no slot ", picture);
    if (image.origin == Origin::camera) image.origin = Origin::returned;
    return jpeg.size();
  });
}

constexpr const char* caption_parameters = "slot, x, y, color, fieldWidth, align, text";

constexpr auto builtins = std::array{
    function<picture>("dspPicture", "path, scale", "Draw a JPEG or a PNG at the position, halved 0 to 3 times."),
    function<load>("dspLoadImage", "path", "Load a JPEG or a PNG into an image slot. Gives the slot, or -1."),
    function<create>("imgCreate", "width, height", "Make a black canvas in an image slot. Gives the slot, or -1."),
    function<release>("dspFreeImage", "slot", "Free an image slot."),
    function<side<&Surface::width>>("dspImageWidth", "slot", "An image's width, or 0."),
    function<side<&Surface::height>>("dspImageHeight", "slot", "An image's height, or 0."),
    function<begin_drawing>("imgBeginDraw", "slot", "Have this program's dsp functions draw into a canvas."),
    function<end_drawing>("imgEndDraw", "", "Have them draw on the screen again."),
    function<clear>("imgClear", "slot, color", "Fill an image with a colour."),
    function<blit>("imgBlit", "dst, src, sx, sy, dx, dy, w, h", "Copy a rectangle between images, or within one."),
    function<invalidate>("imgInvalidate", "slot, x, y, w, h", "Have imgFlush take a rectangle for changed."),
    function<flush>("imgFlush", "slot, x, y",
                    "Copy what has changed in an image to the screen, on which it lies at x,y."),
    function<push>("dspPushImageRect", "slot, sx, sy, dx, dy, w, h", "Copy a rectangle of an image to the screen."),
    function<caption<false>>("dspImgText", caption_parameters,
                             "Draw text on the screen over that part of an image, in a field of that many characters: "
                             "at its left (0), right (1) or centre (2)."),
    function<caption<true>>("dspImgTextBurn", caption_parameters, "Likewise, but into the image itself."),
    function<load_from_camera>("dspLoadImageFromCam", "cam_slot",
                               "Load a camera's picture into an image slot. Gives the slot, or -1."),
    function<give_to_camera>(
        "dspImageToCam", "img_slot, cam_slot, quality",
        "Make an image one of the camera's pictures, with a quality from 1, the best, to 63. Gives its bytes, or -1."),
};

}  // namespace

BuiltinTable image_builtins() { return builtins; }

}  // namespace mote::display
