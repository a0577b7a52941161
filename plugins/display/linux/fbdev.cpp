// A screen through a frame buffer device. It is written and not mapped, so that unplugging it is an error and no
// signal.
#include <fcntl.h>
#include <sys/ioctl.h>

#include "linux/fb_format.hpp"
#include "linux/screen.hpp"
#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::display {
namespace {

class FrameBuffer final : public Screen {
 public:
  FrameBuffer(const std::string& path, int wanted_width, int wanted_height)
      : device_(::open(path.c_str(), O_RDWR | O_CLOEXEC)) {
    if (!device_.is_open()) fail(error_text(errno), errno == EACCES ? "; add the user to the group video" : "");
    if (::ioctl(device_.get(), FBIOGET_VSCREENINFO, &format_) != 0 ||
        ::ioctl(device_.get(), FBIOGET_FSCREENINFO, &layout_) != 0)
      fail("it is no frame buffer");
    if (!is_known(format_, layout_)) fail("its format of ", format_.bits_per_pixel, " bits is not supported");
    width = wanted_width != 0 ? wanted_width : static_cast<int>(format_.xres);
    height = wanted_height != 0 ? wanted_height : static_cast<int>(format_.yres);
    if (std::cmp_greater(width, format_.xres) || std::cmp_greater(height, format_.yres))
      fail("it is only ", format_.xres, " by ", format_.yres);
  }

  void show(const Surface& picture, const Damage& damage) override {
    for (Box box : damage.boxes()) {
      if (format_.bits_per_pixel == 1) box = {0, box.y, width, box.height};
      for (Length y = box.y; y < box.bottom(); ++y) {
        const std::string bytes = encode_row(picture, {box.x, y, box.width, 1}, format_, layout_);
        const Length offset =
            (y + format_.yoffset) * layout_.line_length + (box.x + format_.xoffset) * format_.bits_per_pixel / 8;
        if (::pwrite(device_.get(), bytes.data(), bytes.size(), offset) < 0)
          fail("cannot send a frame: ", error_text(errno));
      }
    }
  }

  /// Not every driver can blank its panel. It is shown black then.
  void switch_on(bool is_on) override {
    ::ioctl(device_.get(), FBIOBLANK, is_on ? FB_BLANK_UNBLANK : FB_BLANK_POWERDOWN);
  }

 private:
  Descriptor device_;
  fb_var_screeninfo format_{};
  fb_fix_screeninfo layout_{};
};

}  // namespace

std::unique_ptr<Screen> open_fbdev(const std::string& path, int width, int height) {
  return std::make_unique<FrameBuffer>(path, width, height);
}

}  // namespace mote::display
