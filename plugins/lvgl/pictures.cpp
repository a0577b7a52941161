#include "pictures.hpp"

#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/services/files.h"
#include "mote/services/slots.h"

namespace mote::lvgl {
namespace {

constexpr std::uint32_t solid = 0xFF000000;

std::uint32_t from_rgb565(std::uint32_t pixel) {
  const std::uint32_t high = (pixel & 0xF800) << 8 | (pixel & 0x07E0) << 5 | (pixel & 0x001F) << 3;
  return high | (high >> 5 & 0x070007) | (high >> 6 & 0x000300);
}

std::uint32_t premultiplied(std::uint32_t pixel) {
  const std::uint32_t alpha = pixel >> 24;
  const auto channel = [&](int shift) { return ((pixel >> shift & 0xFF) * alpha + 127) / 255 << shift; };
  return alpha << 24 | channel(16) | channel(8) | channel(0);
}

template <class PixelAt>
Picture make_picture(Point size, cairo_format_t format, const PixelAt& pixel_at) {
  Surface picture(cairo_image_surface_create(format, size.x, size.y));
  auto* pixel = reinterpret_cast<std::uint32_t*>(cairo_image_surface_get_data(picture.get()));
  if (pixel == nullptr) fail("there is no memory for a picture of ", size.x, " by ", size.y);
  for (int y = 0; y < size.y; ++y)
    for (int x = 0; x < size.x; ++x) *pixel++ = pixel_at(x, y);
  cairo_surface_mark_dirty(picture.get());
  return picture;
}

void check_size(const std::string& path, Point size, std::int64_t most_pixels) {
  if (std::max(size.x, size.y) > farthest || std::int64_t{size.x} * size.y > most_pixels)
    fail("cannot show ", path, ": the program's pictures would be too large; delete some, or shrink them");
}

Descriptor open_file(const Slot& slot, const std::string& path) {
  const auto* files = slot.host().load_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION);
  const auto* slots = slot.host().find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
  if (files == nullptr || slots->find_service(slot.handle(), MOTE_FILES_SERVICE, 0) == nullptr)
    fail("a picture needs the pack 'fs', which the manifest does not allow");
  Descriptor file(files->open(files->self, path.c_str()));
  if (!file.is_open()) fail("cannot open ", files->problem(files->self));
  return file;
}

/// Some bytes of a file in LVGL's format, whose numbers are little-endian.
class Section {
 public:
  Section(const Descriptor& file, const std::string& path, std::size_t count) : bytes_(count) {
    if (std::cmp_not_equal(::read(file.get(), bytes_.data(), count), count))
      fail("cannot show ", path, ": it ends too early; copy it again");
  }

  [[nodiscard]] std::uint32_t number(std::size_t offset, int length) const {
    std::uint32_t value = 0;
    for (int index = 0; index < length; ++index) value |= std::uint32_t{bytes_[offset + index]} << 8 * index;
    return value;
  }

 private:
  std::vector<std::uint8_t> bytes_;
};

enum BinaryFormat : std::uint32_t { rgb888 = 0x0F, argb8888 = 0x10, xrgb8888 = 0x11, rgb565 = 0x12, rgb565a8 = 0x14 };

/// 0 for a format that is not read.
int bytes_per_pixel(std::uint32_t format) {
  if (format == rgb565 || format == rgb565a8) return 2;
  if (format == argb8888 || format == xrgb8888) return 4;
  return format == rgb888 ? 3 : 0;
}

Picture load_binary(const Slot& slot, const std::string& path, std::int64_t most_pixels) {
  constexpr std::uint32_t magic = 0x19;
  constexpr std::uint32_t premultiplied_or_compressed = 0x09;
  constexpr std::size_t most_row_padding = 256;
  const Descriptor file = open_file(slot, path);
  const Section header(file, path, 12);
  const std::uint32_t format = header.number(1, 1);
  const Point size{static_cast<int>(header.number(4, 2)), static_cast<int>(header.number(6, 2))};
  const int depth = bytes_per_pixel(format);
  const std::size_t row = size.x * depth;
  const std::size_t stride = header.number(8, 2) != 0 ? header.number(8, 2) : row;
  if (header.number(0, 1) != magic || (header.number(2, 2) & premultiplied_or_compressed) != 0 || row == 0 ||
      size.y == 0 || stride < row || stride > row + most_row_padding)
    fail("cannot show ", path, ": it is no plain true-colour picture of LVGL 9; convert it to PNG");
  check_size(path, size, most_pixels);

  const Section colours(file, path, stride * size.y);
  const Section alphas(file, path, format == rgb565a8 ? stride / 2 * size.y : 0);
  return make_picture(size, CAIRO_FORMAT_ARGB32, [&](int x, int y) {
    const std::uint32_t stored = colours.number(y * stride + x * depth, depth);
    if (format == argb8888) return premultiplied(stored);
    if (format == rgb565a8) return premultiplied(alphas.number(y * (stride / 2) + x, 1) << 24 | from_rgb565(stored));
    return solid | (format == rgb565 ? from_rgb565(stored) : stored);
  });
}

}  // namespace

Picture load_picture(const Slot& slot, const mote_canvas& canvas, const std::string& path, std::int64_t most_pixels) {
  if (path.ends_with(".bin")) return load_binary(slot, path, most_pixels);
  mote_bitmap bitmap{};
  if (const char* problem = canvas.load(canvas.self, slot.handle(), path.c_str(), &bitmap)) fail(problem);
  const Point size{bitmap.width, bitmap.height};
  check_size(path, size, most_pixels);
  return make_picture(size, CAIRO_FORMAT_ARGB32,
                      [&](int x, int y) { return premultiplied(bitmap.pixels[y * size.x + x]); });
}

Picture copy_picture(const mote_surface& image) {
  if (image.pixels == nullptr) return {};
  return make_picture({as_length(image.width), as_length(image.height)}, CAIRO_FORMAT_RGB24,
                      [image](int x, int y) { return solid | from_rgb565(image.pixels[y * image.width + x]); });
}

}  // namespace mote::lvgl
