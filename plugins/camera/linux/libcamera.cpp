// A camera through libcamera. It streams all the time, so that exposure settles and each frame that is taken is fresh.
#include <fcntl.h>
#include <libcamera/camera.h>
#include <libcamera/camera_manager.h>
#include <libcamera/formats.h>
#include <libcamera/framebuffer_allocator.h>
#include <libcamera/logging.h>
#include <linux/dma-buf.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <condition_variable>
#include <map>
#include <mutex>

#include "mote/cpp/descriptor.hpp"
#include "mote/cpp/failure.hpp"
#include "mote/cpp/libraries.hpp"
#include "source.hpp"

namespace mote::camera {
namespace {

namespace formats = libcamera::formats;

constexpr auto longest_wait = std::chrono::seconds(10);

/// In the order of preference. libcamera names a pixel's colours from its highest byte.
constexpr std::array<std::pair<libcamera::PixelFormat, Layout>, 7> known_formats{{{formats::BGR888, Layout::rgb},
                                                                                  {formats::RGB888, Layout::bgr},
                                                                                  {formats::XRGB8888, Layout::bgra},
                                                                                  {formats::MJPEG, Layout::jpeg},
                                                                                  {formats::YUYV, Layout::yuyv},
                                                                                  {formats::NV12, Layout::nv12},
                                                                                  {formats::YUV420, Layout::i420}}};

/// libcamera ends a process that has two managers. Each runtime has its own copy of this pack and of its variables, so
/// the right to have one is a lock on a folder that only this process has.
Descriptor claim_libcamera() {
  Descriptor claim(::open("/proc/self/fd", O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (::flock(claim.get(), LOCK_EX | LOCK_NB) != 0 && errno == EWOULDBLOCK)
    fail("libcamera serves one runtime in a process, and another has it");
  if (std::getenv("LIBCAMERA_LOG_LEVELS") == nullptr) libcamera::logSetTarget(libcamera::LoggingTargetNone);
  return claim;
}

void check(int result, const char* what) {
  if (result < 0) fail(what, ": ", error_text(-result), "; LIBCAMERA_LOG_LEVELS=1 shows more");
}

struct Unmap {
  std::size_t size;
  void operator()(std::uint8_t* bytes) const { ::munmap(bytes, size); }
};

class Libcamera final : public Source {
 public:
  ~Libcamera() override {
    if (!camera_) return;
    {
      const std::lock_guard lock(mutex_);
      is_stopping_ = true;
    }
    if (is_started_) camera_->stop();
    camera_->requestCompleted.disconnect(this);
    camera_->disconnected.disconnect(this);
    requests_.clear();
    allocator_.reset();
    camera_->release();
  }

  void open(const std::string& name, Size wanted) {
    if (manager_.start() != 0) fail("libcamera cannot look for cameras; LIBCAMERA_LOG_LEVELS=1 shows why");
    acquire(name);
    configure(wanted);
    allocator_ = std::make_unique<libcamera::FrameBufferAllocator>(camera_);
    check(allocator_->allocate(stream_), "cannot get its buffers");
    for (const auto& buffer : allocator_->buffers(stream_)) {
      const auto& request = requests_.emplace_back(camera_->createRequest());
      check(request ? request->addBuffer(stream_, buffer.get()) : -ENOMEM, "cannot use its buffers");
      for (const auto& plane : buffer->planes()) map(plane.fd.get());
    }
    camera_->requestCompleted.connect(this, &Libcamera::complete);
    camera_->disconnected.connect(this, &Libcamera::unplug);
    check(camera_->start(), "cannot start it");
    is_started_ = true;
    for (const auto& request : requests_) check(camera_->queueRequest(request.get()), "cannot ask it for frames");
  }

  void grab(const Scene& /*scene*/, const std::function<void(const Frame&)>& use) override {
    std::unique_lock lock(mutex_);
    is_wanted_ = true;
    arrival_.wait_for(lock, longest_wait, [this] { return taken_ != nullptr || is_unplugged_; });
    is_wanted_ = false;
    const auto give_back = [this](libcamera::Request* request) {
      synchronise(*request, DMA_BUF_SYNC_END);
      queue_again(*request);
    };
    const std::unique_ptr<libcamera::Request, decltype(give_back)> request(std::exchange(taken_, nullptr), give_back);
    const bool is_unplugged = is_unplugged_;
    lock.unlock();
    if (!request) fail(is_unplugged ? "it has been unplugged" : "it gives no frames");
    synchronise(*request, DMA_BUF_SYNC_START);
    use(frame_of(*request->findBuffer(stream_)));
  }

 private:
  void acquire(const std::string& name) {
    std::string others;
    for (const auto& camera : manager_.cameras()) {
      others += concat(others.empty() ? "" : ", ", "'", camera->id(), "'");
      if (camera->id().find(name) == std::string::npos) continue;
      if (camera->acquire() != 0) fail("another program has '", camera->id(), "'");
      camera_ = camera;
      return;
    }
    fail(others.empty() ? "libcamera finds no camera; check the cable, that no other program has it, and that the user "
                          "is in the group video"
                        : "libcamera finds only " + others);
  }

  /// Of the formats that it knows, the first that is granted in the size that is wanted, or else in the nearest.
  void configure(Size wanted) {
    std::unique_ptr<libcamera::CameraConfiguration> best;
    std::int64_t least_error = INT64_MAX;
    for (const auto& [format, layout] : known_formats) {
      auto attempt = camera_->generateConfiguration({libcamera::StreamRole::Viewfinder});
      if (!attempt || attempt->empty()) break;
      libcamera::StreamConfiguration& stream = attempt->at(0);
      stream.pixelFormat = format;
      stream.size = libcamera::Size(wanted.width, wanted.height);
      if (attempt->validate() == libcamera::CameraConfiguration::Invalid || stream.pixelFormat != format) continue;
      const std::int64_t error = std::abs(std::int64_t{stream.size.width} - wanted.width) +
                                 std::abs(std::int64_t{stream.size.height} - wanted.height);
      if (error >= least_error) continue;
      least_error = error;
      best = std::move(attempt);
      layout_ = layout;
    }
    if (!best) fail("it has none of the formats RGB, YUYV, NV12, YUV420 and MJPEG");
    check(camera_->configure(best.get()), "cannot set it up");
    const libcamera::StreamConfiguration& granted = best->at(0);
    size = {static_cast<int>(granted.size.width), static_cast<int>(granted.size.height)};
    stream_ = granted.stream();
    stride_ = static_cast<int>(granted.stride);
    has_full_range_ = granted.colorSpace && granted.colorSpace->range == libcamera::ColorSpace::Range::Full;
  }

  void map(int descriptor) {
    if (maps_.contains(descriptor)) return;
    const auto length = static_cast<std::size_t>(::lseek(descriptor, 0, SEEK_END));
    void* bytes = ::mmap(nullptr, length, PROT_READ, MAP_SHARED, descriptor, 0);
    check(bytes == MAP_FAILED ? -errno : 0, "cannot map its buffers");
    maps_.try_emplace(descriptor, static_cast<std::uint8_t*>(bytes), Unmap{length});
  }

  [[nodiscard]] Frame frame_of(const libcamera::FrameBuffer& buffer) const {
    Frame frame{layout_, size, stride_, {}, has_full_range_};
    for (std::size_t index = 0; index < std::min(buffer.planes().size(), frame.planes.size()); ++index) {
      const auto& plane = buffer.planes()[index];
      frame.planes.at(index) = {maps_.at(plane.fd.get()).get() + plane.offset,
                                std::min(plane.length, buffer.metadata().planes()[index].bytesused)};
    }
    return frame;
  }

  void synchronise(const libcamera::Request& request, std::uint64_t phase) const {
    dma_buf_sync sync{phase | DMA_BUF_SYNC_READ};
    for (const auto& plane : request.findBuffer(stream_)->planes()) ::ioctl(plane.fd.get(), DMA_BUF_IOCTL_SYNC, &sync);
  }

  void queue_again(libcamera::Request& request) {
    request.reuse(libcamera::Request::ReuseBuffers);
    camera_->queueRequest(&request);
  }

  // These two are called on libcamera's thread.

  void complete(libcamera::Request* request) {
    const std::lock_guard lock(mutex_);
    if (is_stopping_ || is_unplugged_ || request->status() != libcamera::Request::RequestComplete) return;
    const bool is_good = request->findBuffer(stream_)->metadata().status == libcamera::FrameMetadata::FrameSuccess;
    if (!is_good || !is_wanted_ || taken_ != nullptr) return queue_again(*request);
    taken_ = request;
    arrival_.notify_one();
  }

  void unplug() {
    const std::lock_guard lock(mutex_);
    is_unplugged_ = true;
    arrival_.notify_one();
  }

  Descriptor claim_ = claim_libcamera();
  libcamera::CameraManager manager_;
  std::shared_ptr<libcamera::Camera> camera_;
  libcamera::Stream* stream_ = nullptr;
  Layout layout_ = Layout::rgb;
  int stride_ = 0;
  bool has_full_range_ = false;
  std::unique_ptr<libcamera::FrameBufferAllocator> allocator_;
  std::vector<std::unique_ptr<libcamera::Request>> requests_;
  std::map<int, std::unique_ptr<std::uint8_t, Unmap>> maps_;
  bool is_started_ = false;

  std::mutex mutex_;
  std::condition_variable arrival_;
  bool is_wanted_ = false;
  libcamera::Request* taken_ = nullptr;
  bool is_stopping_ = false;
  bool is_unplugged_ = false;
};

}  // namespace

void keep_libcamera_loaded() { keep_loaded(&libcamera::CameraManager::version()); }

std::unique_ptr<Source> open_libcamera(const std::string& name, Size wanted) {
  auto source = std::make_unique<Libcamera>();
  source->open(name, wanted);
  return source;
}

}  // namespace mote::camera
