#include "camera.hpp"

#include "mote/cpp/failure.hpp"

namespace mote::camera {
namespace {

constexpr Duration simulated_frame_time = std::chrono::milliseconds(40);

}  // namespace

Camera::Camera(Host host)
    : host_(host),
      is_simulated_(host.setting("backend") == "sim" || host.is_sealed()),
      name_(host.setting("device").value_or("")) {
  if (const auto path = host.setting("pictures")) {
    checked_setting("pictures", [&] { return pictures_at(*path); });
    scene = {Scene::Kind::files, *path};
  }
}

/// In virtual time a simulation needs no thread, and so runs the same each time.
void Camera::on_thread(const Worker::Action& job, Worker::Action done) {
  if (!is_simulated_) return worker_.run(job, std::move(done));
  const auto later = [this, done = std::move(done), due = host_.now() + simulated_frame_time] {
    agenda_.add(done, std::max(due - host_.now(), Duration()), 0);
  };
  if (!host_.is_virtual_time()) return worker_.run(job, later);
  job();
  later();
}

void Camera::work(Job& job) {
  try {
    if (std::exchange(source_wanted_, job.wanted) != job.wanted) source_.reset();
    if (!source_) source_ = is_simulated_ ? open_simulation(job.scene, job.wanted) : open_libcamera(name_, job.wanted);
    job.shot.size = source_->size;
    if (!job.order) return;
    job.order->size = source_->size;
    // A bad frame, as cameras on USB give now and then, is no reason to fail or to start the camera afresh.
    constexpr int most_frames = 3;
    for (int count = 0; count == 0 || (!job.problem.empty() && count < most_frames); ++count) {
      source_->grab(job.scene, [&](const Frame& frame) {
        try {
          job.shot = darkroom_.develop(frame, *job.order);
          job.skipped = std::exchange(job.problem, "");
        } catch (const Failure& failure) {
          job.problem = concat(frame.origin, frame.origin.empty() ? "" : ": ", failure.what());
        }
      });
    }
  } catch (const std::exception& problem) {
    job.problem = problem.what();
    source_.reset();
  }
}

void Camera::run(std::optional<Order> order, Done done) {
  scene.time = host_.now();
  const auto job = std::make_shared<Job>(Job{frame_sizes.at(frame_size()), scene, order});
  on_thread([this, job] { work(*job); },
            [this, job, done = std::move(done)] {
              const std::string name = is_simulated_ ? "the simulated camera"
                                                     : concat("the camera", name_.empty() ? "" : " '" + name_ + "'");
              if (std::exchange(last_problem_, job->problem) != job->problem)
                job->problem.empty() ? host_.log(MOTE_LOG_INFO, name + " works again")
                                     : host_.log(MOTE_LOG_ERROR, concat("cannot use ", name, ": ", job->problem));
              if (!job->skipped.empty() && !std::exchange(has_skipped_, true))
                host_.log(MOTE_LOG_WARNING, concat(name, " gives bad frames, which are left out: ", job->skipped));
              if (!job->problem.empty()) retry_time_ = host_.now() + std::chrono::seconds(1);
              if (job->problem.empty()) size_ = job->shot.size;
              done(job->problem.empty() && is_open() ? &job->shot : nullptr);
            });
}

void Camera::open(int frame_size, Done done) {
  frame_size_ = frame_size;
  run(std::nullopt, std::move(done));
}

void Camera::close() {
  if (!std::exchange(frame_size_, std::nullopt)) return;
  look = {};
  size_ = {};
  on_thread([this] { source_.reset(); }, [] {});
}

void Camera::capture(bool wants_jpeg, bool wants_thumbnail, Done done) {
  next_order_.wants_jpeg = next_order_.wants_jpeg || wants_jpeg;
  next_order_.wants_thumbnail = next_order_.wants_thumbnail || wants_thumbnail;
  waiting_.push_back(std::move(done));
  start_capture();
}

void Camera::start_capture() {
  if (is_capturing_ || waiting_.empty()) return;
  is_capturing_ = true;
  next_order_.look = look;
  const Order order = std::exchange(next_order_, Order{.wants_jpeg = false});
  const auto finish = [this, served = std::exchange(waiting_, {})](const Shot* shot) {
    for (const Done& done : served) done(shot);
    is_capturing_ = false;
    start_capture();
  };
  // Looking for a camera that is missing is costly.
  is_open() && (is_simulated_ || host_.now() >= retry_time_) ? run(order, finish)
                                                             : agenda_.add([finish] { finish(nullptr); }, {}, 0);
}

void Motion::watch(std::int32_t milliseconds, std::int32_t threshold) {
  constexpr std::int32_t usual_threshold = 1000;
  threshold_ = threshold > 0 ? threshold : usual_threshold;
  milliseconds = std::max(milliseconds, 0);
  if (std::exchange(interval, milliseconds) == milliseconds) return;
  forget();
  interval > 0 ? timer_.start(host_.now(), std::chrono::milliseconds(interval)) : timer_.stop();
}

void Motion::forget() {
  reference_.clear();
  change = 0;
}

void Motion::look() {
  if (std::exchange(is_looking_, true)) return;
  camera_.capture(false, true, [this](const Shot* shot) {
    is_looking_ = false;
    shot != nullptr&& interval > 0 ? compare(shot->thumbnail) : forget();
  });
}

void Motion::compare(const std::vector<std::uint8_t>& thumbnail) {
  std::int64_t light = 0;
  std::int64_t difference = 0;
  for (std::size_t at = 0; at < thumbnail.size(); ++at) {
    light += thumbnail[at];
    difference += reference_.empty() ? 0 : std::abs(thumbnail[at] - reference_[at]);
  }
  brightness = static_cast<std::int32_t>(100 * light / std::ssize(thumbnail));
  change = static_cast<std::int32_t>(100 * difference / std::ssize(thumbnail));
  reference_ = thumbnail;
}

}  // namespace mote::camera
