// A screen through DRM/KMS: one dumb buffer on the first connector that has something connected.
#include <fcntl.h>
#include <sys/mman.h>
#include <xf86drm.h>
#include <xf86drmMode.h>

#include "linux/screen.hpp"
#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/failure.hpp"

namespace mote::display {
namespace {

template <class Type>
using Owned = std::unique_ptr<Type, void (*)(Type*)>;

void check(int result, const char* what) {
  const int error = errno;
  if (result < 0)
    fail(what, ": ",
         error == EACCES || error == EBUSY ? "another program, such as a desktop, has it" : error_text(error));
}

/// Closing the device gives everything back, and has the console return.
class DrmScreen final : public Screen {
 public:
  DrmScreen(const std::string& path, int wanted_width, int wanted_height)
      : device_(::open(path.c_str(), O_RDWR | O_CLOEXEC)) {
    if (!device_.is_open()) fail(error_text(errno), errno == EACCES ? "; add the user to the group video" : "");
    const Owned<drmModeRes> resources(::drmModeGetResources(device_.get()), ::drmModeFreeResources);
    if (!resources) fail("it is no device that drives screens");
    for (const std::uint32_t id : std::span(resources->connectors, resources->count_connectors)) {
      const Owned<drmModeConnector> connector(::drmModeGetConnector(device_.get(), id), ::drmModeFreeConnector);
      if (!connector || connector->connection != DRM_MODE_CONNECTED || connector->count_modes == 0) continue;
      connector_ = id;
      choose_mode(*connector, wanted_width, wanted_height);
      choose_controller(*resources, *connector);
      break;
    }
    if (controller_ == 0) fail("no screen is connected to it");
    make_buffer();
  }
  ~DrmScreen() override { ::munmap(pixels_, size_); }

  void show(const Surface& picture, const Damage& damage) override {
    std::vector<drmModeClip> clips;
    for (const Box& box : damage.boxes()) {
      picture.expand(box, pixels_ + box.y * stride_ + 4 * box.x, stride_);
      clips.push_back({static_cast<std::uint16_t>(box.x), static_cast<std::uint16_t>(box.y),
                       static_cast<std::uint16_t>(box.right()), static_cast<std::uint16_t>(box.bottom())});
    }
    // A driver that scans the buffer out by itself does not know this call.
    if (is_on_ && !clips.empty() && ::drmModeDirtyFB(device_.get(), buffer_, clips.data(), clips.size()) < 0 &&
        errno != ENOSYS)
      check(-1, "cannot send a frame");
  }

  void switch_on(bool is_on) override {
    is_on_ = is_on;
    check(is_on ? ::drmModeSetCrtc(device_.get(), controller_, buffer_, 0, 0, &connector_, 1, &mode_)
                : ::drmModeSetCrtc(device_.get(), controller_, 0, 0, 0, nullptr, 0, nullptr),
          "cannot set its mode");
  }

 private:
  void choose_mode(const drmModeConnector& connector, int wanted_width, int wanted_height) {
    const std::span modes(connector.modes, connector.count_modes);
    auto mode = std::ranges::find_if(modes, [&](const drmModeModeInfo& each) {
      return wanted_width == 0 ? (each.type & DRM_MODE_TYPE_PREFERRED) != 0
                               : each.hdisplay == wanted_width && each.vdisplay == wanted_height;
    });
    if (mode == modes.end() && wanted_width != 0)
      fail("it has no mode of ", wanted_width, " by ", wanted_height,
           "; without display.width and display.height it takes its own");
    mode_ = mode != modes.end() ? *mode : modes.front();
    width = mode_.hdisplay;
    height = mode_.vdisplay;
  }

  void choose_controller(const drmModeRes& resources, const drmModeConnector& connector) {
    for (const std::uint32_t id : std::span(connector.encoders, connector.count_encoders)) {
      const Owned<drmModeEncoder> encoder(::drmModeGetEncoder(device_.get(), id), ::drmModeFreeEncoder);
      if (encoder && encoder->crtc_id != 0) controller_ = encoder->crtc_id;
      for (int index = 0; encoder && controller_ == 0 && index < resources.count_crtcs; ++index) {
        if ((encoder->possible_crtcs >> index & 1) != 0) controller_ = resources.crtcs[index];
      }
    }
  }

  void make_buffer() {
    drm_mode_create_dumb made{.height = mode_.vdisplay, .width = mode_.hdisplay, .bpp = 32};
    check(::drmIoctl(device_.get(), DRM_IOCTL_MODE_CREATE_DUMB, &made), "cannot make a buffer");
    check(::drmModeAddFB(device_.get(), made.width, made.height, 24, 32, made.pitch, made.handle, &buffer_),
          "cannot use a buffer");
    drm_mode_map_dumb map{.handle = made.handle};
    check(::drmIoctl(device_.get(), DRM_IOCTL_MODE_MAP_DUMB, &map), "cannot map a buffer");
    void* pixels =
        ::mmap(nullptr, made.size, PROT_READ | PROT_WRITE, MAP_SHARED, device_.get(), static_cast<off_t>(map.offset));
    check(pixels == MAP_FAILED ? -1 : 0, "cannot map a buffer");
    pixels_ = static_cast<std::uint8_t*>(pixels);
    size_ = made.size;
    stride_ = static_cast<int>(made.pitch);
  }

  Descriptor device_;
  std::uint32_t connector_ = 0;
  std::uint32_t controller_ = 0;
  std::uint32_t buffer_ = 0;
  drmModeModeInfo mode_{};
  std::uint8_t* pixels_ = nullptr;
  std::size_t size_ = 0;
  int stride_ = 0;
  bool is_on_ = false;
};

}  // namespace

std::unique_ptr<Screen> open_drm(const std::string& path, int width, int height) {
  return std::make_unique<DrmScreen>(path, width, height);
}

}  // namespace mote::display
