#include "darkroom.hpp"

#include <libyuv/convert_argb.h>
#include <libyuv/convert_from_argb.h>
#include <libyuv/planar_functions.h>
#include <libyuv/scale_argb.h>
#include <turbojpeg.h>

#include <algorithm>
#include <cmath>

#include "mote/cpp/failure.hpp"
#include "mote/services/pictures.h"

namespace mote::camera {
namespace {

constexpr std::int64_t most_pixels = 64 << 20;

/// A driver's frame may be cut short.
void check(const Frame& frame) {
  const int width = frame.size.width;
  const int height = frame.size.height;
  const auto holds = [&](std::size_t plane, std::int64_t stride, std::int64_t row, std::int64_t rows) {
    return stride >= row && std::ssize(frame.planes.at(plane)) >= stride * (rows - 1) + row;
  };
  const int pairs = (width + 1) / 2;
  const std::array<int, 6> rows{4 * width, 3 * width, 3 * width, 4 * pairs, width, width};
  bool is_whole =
      width > 0 && height > 0 && holds(0, frame.stride, rows.at(static_cast<std::size_t>(frame.layout)), height);
  if (frame.layout == Layout::nv12) is_whole = is_whole && holds(1, frame.stride, 2 * pairs, (height + 1) / 2);
  for (std::size_t plane = 1; plane < 3 && frame.layout == Layout::i420; ++plane)
    is_whole = is_whole && holds(plane, frame.stride / 2, pairs, (height + 1) / 2);
  if (!is_whole) fail("its frame is not whole");
}

bool is_plain(const Look& look) {
  return look.brightness == 0 && look.contrast == 0 && look.saturation == 0 && look.sharpness == 0 &&
         look.effect == 0 && look.mirrors == 0;
}

/// For libyuv, in 64ths: each colour moves towards the pixel's grey, or away from it.
std::array<std::int8_t, 16> saturation_matrix(double factor) {
  constexpr std::array weights{0.114, 0.587, 0.299};
  std::array<std::int8_t, 16> matrix{};
  for (std::size_t row = 0; row < 3; ++row) {
    for (std::size_t column = 0; column < 3; ++column)
      matrix.at(4 * row + column) = static_cast<std::int8_t>(
          std::lround(64 * ((1 - factor) * weights.at(column) + (row == column ? factor : 0))));
  }
  matrix.back() = 64;
  return matrix;
}

/// Moves each pixel away from the mean of its four neighbours, or towards it.
void sharpen(const std::vector<std::uint8_t>& from, std::vector<std::uint8_t>& to, std::size_t stride, int amount) {
  for (std::size_t at = stride; at + stride < from.size(); ++at) {
    const int edge = 4 * from[at] - from[at - 4] - from[at + 4] - from[at - stride] - from[at + stride];
    to[at] = static_cast<std::uint8_t>(std::clamp(from[at] + edge * amount / 10, 0, 255));
  }
}

}  // namespace

Darkroom::Darkroom() : encoder_(::tjInitCompress(), ::tjDestroy), decoder_(::tjInitDecompress(), ::tjDestroy) {}

Frame Darkroom::own_frame(Size size) {
  pixels_.resize(std::size_t{4} * size.width * size.height);
  return {Layout::bgra, size, 4 * size.width, {pixels_}};
}

Frame Darkroom::decode(std::span<const std::uint8_t> jpeg) {
  Size size;
  int unused = 0;
  // Cameras on USB pad their frames, which is worth no more than a warning.
  const auto check_result = [&](int result) {
    if (result != 0 && ::tjGetErrorCode(decoder_.get()) == TJERR_FATAL)
      fail("its JPEG is broken: ", ::tjGetErrorStr2(decoder_.get()));
  };
  check_result(
      ::tjDecompressHeader3(decoder_.get(), jpeg.data(), jpeg.size(), &size.width, &size.height, &unused, &unused));
  if (size.width < 1 || size.height < 1) fail("its JPEG is broken: it ends before its size");
  if (std::max(size.width, size.height) > 16'384 || std::int64_t{size.width} * size.height > most_pixels)
    fail("its JPEG is ", size.width, " by ", size.height);
  Frame frame = own_frame(size);
  check_result(::tjDecompress2(decoder_.get(), jpeg.data(), jpeg.size(), pixels_.data(), size.width, 0, size.height,
                               TJPF_BGRA, TJFLAG_LIMITSCANS));
  return frame;
}

Frame Darkroom::convert(const Frame& frame) {
  Frame result = own_frame(frame.size);
  const auto [width, height] = frame.size;
  const auto& [first, second, third] = frame.planes;
  const libyuv::YuvConstants* matrix = frame.has_full_range ? &libyuv::kYuvJPEGConstants : &libyuv::kYuvI601Constants;
  std::uint8_t* to = pixels_.data();
  switch (frame.layout) {
    case Layout::bgr: libyuv::RGB24ToARGB(first.data(), frame.stride, to, result.stride, width, height); break;
    case Layout::rgb: libyuv::RAWToARGB(first.data(), frame.stride, to, result.stride, width, height); break;
    case Layout::yuyv: libyuv::YUY2ToARGB(first.data(), frame.stride, to, result.stride, width, height); break;
    case Layout::nv12:
      libyuv::NV12ToARGBMatrix(first.data(), frame.stride, second.data(), frame.stride, to, result.stride, matrix,
                               width, height);
      break;
    case Layout::i420:
      libyuv::I420ToARGBMatrix(first.data(), frame.stride, second.data(), frame.stride / 2, third.data(),
                               frame.stride / 2, to, result.stride, matrix, width, height);
      break;
    default: libyuv::ARGBCopy(first.data(), frame.stride, to, result.stride, width, height);
  }
  return result;
}

Frame Darkroom::scale(const Frame& frame, Size size) {
  spare_.swap(pixels_);
  Frame result = own_frame(size);
  libyuv::ARGBScale(spare_.data(), frame.stride, frame.size.width, frame.size.height, pixels_.data(), result.stride,
                    size.width, size.height, libyuv::kFilterBox);
  return result;
}

void Darkroom::adjust(Size size, const Look& look) {
  const auto [width, height] = size;
  const int stride = 4 * width;
  if (look.mirrors != 0 || look.sharpness != 0) spare_ = pixels_;
  if (look.sharpness != 0) sharpen(pixels_, spare_, stride, look.sharpness);
  if (look.mirrors != 0) {
    libyuv::ARGBMirror(spare_.data(), stride, pixels_.data(), stride, width, height);
  } else if (look.sharpness != 0) {
    pixels_ = spare_;
  }
  if (look.effect == Look::grey) {
    libyuv::ARGBGray(pixels_.data(), stride, 0, 0, width, height);
  } else if (look.saturation != 0) {
    libyuv::ARGBColorMatrix(pixels_.data(), stride, pixels_.data(), stride,
                            saturation_matrix(1 + 0.35 * look.saturation).data(), width, height);
  }
  if (look.brightness == 0 && look.contrast == 0 && look.effect != Look::negative) return;
  std::array<std::uint8_t, 1024> table{};
  for (int at = 0; at < std::ssize(table); ++at) {
    const int level = std::clamp(128 + (at / 4 - 128) * (5 + look.contrast) / 5 + 24 * look.brightness, 0, 255);
    table.at(at) = static_cast<std::uint8_t>(look.effect == Look::negative ? 255 - level : level);
  }
  libyuv::RGBColorTable(pixels_.data(), stride, table.data(), 0, 0, width, height);
}

std::string Darkroom::encode(const Frame& frame, const Look& look) {
  constexpr std::array formats{TJPF_BGRA, TJPF_BGR, TJPF_RGB};
  unsigned long size = ::tjBufSize(frame.size.width, frame.size.height, TJSAMP_420);
  jpeg_.resize(size);
  unsigned char* data = jpeg_.data();
  if (::tjCompress2(encoder_.get(), frame.planes[0].data(), frame.size.width, frame.stride, frame.size.height,
                    formats.at(static_cast<std::size_t>(frame.layout)), &data, &size, TJSAMP_420,
                    mote_jpeg_quality(look.quality), TJFLAG_NOREALLOC | (look.flips != 0 ? TJFLAG_BOTTOMUP : 0)) != 0)
    fail("cannot make a JPEG: ", ::tjGetErrorStr2(encoder_.get()));
  return {reinterpret_cast<const char*>(data), size};
}

Shot Darkroom::develop(Frame frame, const Order& order) {
  const bool is_own = frame.layout == Layout::jpeg;
  if (is_own) frame = decode(frame.planes[0]);
  check(frame);
  const bool is_scaled = order.size.width != 0 && order.size != frame.size;
  const bool is_as_it_comes =
      frame.layout <= Layout::rgb && is_plain(order.look) && !is_scaled && !order.wants_thumbnail;
  if (!is_own && !is_as_it_comes) frame = convert(frame);
  if (is_scaled) frame = scale(frame, order.size);

  Shot shot{frame.size};
  if (order.wants_thumbnail) {
    const auto [width, height] = thumbnail_size;
    spare_.resize(std::size_t{4} * width * height);
    shot.thumbnail.resize(spare_.size() / 4);
    libyuv::ARGBScale(pixels_.data(), frame.stride, frame.size.width, frame.size.height, spare_.data(), 4 * width,
                      width, height, libyuv::kFilterBox);
    libyuv::ARGBToJ400(spare_.data(), 4 * width, shot.thumbnail.data(), width, width, height);
  }
  if (!order.wants_jpeg) return shot;
  if (!is_plain(order.look)) {
    adjust(frame.size, order.look);
    frame = own_frame(frame.size);
  }
  shot.jpeg = encode(frame, order.look);
  return shot;
}

}  // namespace mote::camera
