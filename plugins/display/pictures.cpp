#include "pictures.hpp"

#include <libyuv/scale_argb.h>
#include <png.h>
#include <sys/stat.h>
#include <turbojpeg.h>

#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/services/files.h"
#include "mote/services/slots.h"

namespace mote::display {
namespace {

constexpr std::int64_t most_pixels = 16 << 20;
constexpr std::int64_t longest_side = 16'384;
constexpr std::int64_t largest_file = 32 << 20;

using Turbo = std::unique_ptr<void, int (*)(tjhandle)>;

Bitmap bitmap_of_size(std::int64_t width, std::int64_t height) {
  if (std::min(width, height) < 1) fail("it has no picture in it");
  if (std::max(width, height) > longest_side || width * height > most_pixels)
    fail("it is ", width, " by ", height, ", and a picture has at most ", most_pixels >> 20, " megapixels");
  return {static_cast<int>(width), static_cast<int>(height), std::vector<std::uint32_t>(width * height)};
}

Bitmap decode_jpeg(std::string_view bytes) {
  const Turbo turbo(::tjInitDecompress(), ::tjDestroy);
  const auto* data = reinterpret_cast<const unsigned char*>(bytes.data());
  const auto check = [&](int result) {
    if (result != 0) fail("it is a broken JPEG: ", ::tjGetErrorStr2(turbo.get()));
  };
  int width = 0;
  int height = 0;
  int unused = 0;
  check(::tjDecompressHeader3(turbo.get(), data, bytes.size(), &width, &height, &unused, &unused));
  Bitmap bitmap = bitmap_of_size(width, height);
  check(::tjDecompress2(turbo.get(), data, bytes.size(), bitmap.bytes(), width, 0, height, TJPF_BGRA,
                        TJFLAG_LIMITSCANS | TJFLAG_STOPONWARNING));
  return bitmap;
}

Bitmap decode_png(std::string_view bytes) {
  png_image image{.version = PNG_IMAGE_VERSION};
  const std::unique_ptr<png_image, void (*)(png_imagep)> owner(&image, ::png_image_free);
  const auto check = [&](int result) {
    if (result == 0) fail("it is a broken PNG: ", static_cast<const char*>(image.message));
  };
  check(::png_image_begin_read_from_memory(&image, bytes.data(), bytes.size()));
  Bitmap bitmap = bitmap_of_size(image.width, image.height);
  image.format = PNG_FORMAT_BGRA;
  image.flags |= PNG_IMAGE_FLAG_16BIT_sRGB;
  check(::png_image_finish_read(&image, nullptr, bitmap.bytes(), 0, nullptr));
  return bitmap;
}

}  // namespace

Bitmap decode_picture(std::string_view bytes) {
  if (bytes.starts_with("\xFF\xD8")) return decode_jpeg(bytes);
  if (bytes.starts_with("\x89PNG")) return decode_png(bytes);
  fail("it is neither a JPEG nor a PNG");
}

Bitmap load_picture(Host host, mote_slot* slot, const std::string& path) {
  const auto* files = host.load_service<mote_files>(MOTE_FILES_SERVICE, MOTE_FILES_VERSION);
  const auto* slots = host.find_service<mote_slots>(MOTE_SLOTS_SERVICE, MOTE_SLOTS_VERSION);
  if (files == nullptr || (slot != nullptr && slots->find_service(slot, MOTE_FILES_SERVICE, 0) == nullptr))
    fail("a picture needs the pack 'fs', which the manifest does not allow");
  const Descriptor file(files->open(files->self, path.c_str()));
  if (!file.is_open()) fail("cannot open ", files->problem(files->self));
  try {
    struct stat status {};
    if (::fstat(file.get(), &status) != 0 || status.st_size > largest_file)
      fail("it has more than ", largest_file >> 20, " MB");
    std::string bytes(status.st_size, '\0');
    if (::read(file.get(), bytes.data(), bytes.size()) < 0) fail(error_text(errno));
    return decode_picture(bytes);
  } catch (const Failure& failure) {
    fail("cannot show ", path, ": ", failure.what());
  }
}

Bitmap reduced(const Bitmap& bitmap, int halvings) {
  Bitmap result = bitmap_of_size(std::max(bitmap.width >> halvings, 1), std::max(bitmap.height >> halvings, 1));
  libyuv::ARGBScale(bitmap.bytes(), 4 * bitmap.width, bitmap.width, bitmap.height, result.bytes(), 4 * result.width,
                    result.width, result.height, libyuv::kFilterBox);
  return result;
}

std::string encode_jpeg(const Bitmap& bitmap, int quality) {
  const Turbo turbo(::tjInitCompress(), ::tjDestroy);
  unsigned long size = ::tjBufSize(bitmap.width, bitmap.height, TJSAMP_420);
  std::string bytes(size, '\0');
  auto* data = reinterpret_cast<unsigned char*>(bytes.data());
  if (::tjCompress2(turbo.get(), bitmap.bytes(), bitmap.width, 0, bitmap.height, TJPF_BGRA, &data, &size, TJSAMP_420,
                    quality, TJFLAG_NOREALLOC) != 0)
    fail("cannot make a JPEG: ", ::tjGetErrorStr2(turbo.get()));
  return bytes.substr(0, size);
}

void write_png(const Bitmap& bitmap, const std::string& path) {
  png_image image{.version = PNG_IMAGE_VERSION,
                  .width = static_cast<png_uint_32>(bitmap.width),
                  .height = static_cast<png_uint_32>(bitmap.height),
                  .format = PNG_FORMAT_BGRA};
  if (::png_image_write_to_file(&image, path.c_str(), 0, bitmap.bytes(), 0, nullptr) == 0)
    fail("cannot write ", path, ": ", static_cast<const char*>(image.message));
}

}  // namespace mote::display
