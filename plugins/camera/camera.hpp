// The camera as the loop sees it. Opening it and taking pictures happen on a thread. One that fails is reported once,
// and is opened again for the next picture.
#pragma once

#include "mote/cpp/agenda.hpp"
#include "mote/cpp/worker.hpp"
#include "source.hpp"

namespace mote::camera {

inline constexpr std::array<Size, 14> frame_sizes{{{96, 96},
                                                   {160, 120},
                                                   {176, 144},
                                                   {240, 176},
                                                   {240, 240},
                                                   {320, 240},
                                                   {400, 296},
                                                   {480, 320},
                                                   {640, 480},
                                                   {800, 600},
                                                   {1024, 768},
                                                   {1280, 720},
                                                   {1280, 1024},
                                                   {1600, 1200}}};

class Camera {
 public:
  /// The shot is null after a failure.
  using Done = std::function<void(const Shot* shot)>;

  explicit Camera(Host host);

  /// With an index of `frame_sizes`. The shot has only the size.
  void open(int frame_size, Done done);
  void close();
  /// Those who ask at the same time get the same frame.
  void capture(bool wants_jpeg, bool wants_thumbnail, Done done);

  [[nodiscard]] bool is_open() const { return frame_size_.has_value(); }
  [[nodiscard]] int frame_size() const { return frame_size_.value_or(0); }
  [[nodiscard]] Size size() const { return is_open() ? size_ : Size{}; }
  /// Whether virtual time may pass while it is waited for.
  [[nodiscard]] bool is_simulated() const { return is_simulated_; }

  Look look;
  Scene scene;

 private:
  struct Job {
    Size wanted;
    Scene scene;
    std::optional<Order> order;  // none if it only opens
    Shot shot{};
    std::string problem{};
    std::string skipped{};  // the problem of a frame before
  };

  void start_capture();
  void run(std::optional<Order> order, Done done);
  void work(Job& job);
  void on_thread(const Worker::Action& job, Worker::Action done);

  Host host_;
  bool is_simulated_;
  std::string name_;
  std::optional<int> frame_size_;
  Size size_;
  std::string last_problem_;
  Duration retry_time_{};
  bool has_skipped_ = false;

  std::vector<Done> waiting_;
  Order next_order_{.wants_jpeg = false};
  bool is_capturing_ = false;

  // The thread's.
  std::unique_ptr<Source> source_;
  Size source_wanted_;
  Darkroom darkroom_;

  Agenda agenda_{host_};
  Worker worker_{host_};
};

/// Compares frame with frame. Its values are the firmware's: a hundred times a mean of grey levels.
class Motion {
 public:
  Motion(Host host, Camera& camera) : host_(host), camera_(camera) {}

  /// An interval of 0 ends it.
  void watch(std::int32_t milliseconds, std::int32_t threshold);
  void forget();
  [[nodiscard]] bool is_triggered() const { return change > threshold_; }

  std::int32_t change = 0;
  std::int32_t brightness = 0;
  std::int32_t interval = 0;

 private:
  void look();
  void compare(const std::vector<std::uint8_t>& thumbnail);

  Host host_;
  Camera& camera_;
  std::int32_t threshold_ = 0;
  std::vector<std::uint8_t> reference_;
  bool is_looking_ = false;
  Timer timer_{host_, [this] { look(); }};
};

}  // namespace mote::camera
