#pragma once

#include <cstdint>

#include "kernel/bytecode/image.hpp"

namespace mote {

/// What the format allows. These keep every offset within 32 bits and the time to load a file linear in its size.
namespace image_limits {
inline constexpr std::uint32_t object_size = 256 << 20;  // a global, a frame or the constants
inline constexpr std::uint32_t stack_depth = 1024;
inline constexpr std::uint32_t parameters = 255;
inline constexpr std::uint32_t locals = 1 << 20;
inline constexpr std::uint32_t dimensions = 64;
}  // namespace image_limits

/// Proves that the image's code is well typed and refers only to what exists, or throws Malformed. The engine relies
/// on this: with the bounds checks on references, it is why no image can touch memory outside its slot.
void verify(const Image& image);

}  // namespace mote
