// The simulated camera: colour bars with a ball that bounces, or files.
#include <algorithm>
#include <cmath>
#include <filesystem>
#include <fstream>

#include "mote/cpp/failure.hpp"
#include "source.hpp"

namespace mote::camera {
namespace {

constexpr std::array<std::uint32_t, 8> bars{0xFFFFFF, 0xFFFF00, 0x00FFFF, 0x00FF00,
                                            0xFF00FF, 0xFF0000, 0x0000FF, 0x000000};
constexpr std::uintmax_t largest_file = 32 << 20;

void check_plug(const Scene& scene) {
  if (scene.kind == Scene::Kind::unplugged) fail("it has been unplugged");
}

class Simulation final : public Source {
 public:
  explicit Simulation(Size wanted) { size = wanted; }

  void grab(const Scene& scene, const std::function<void(const Frame&)>& use) override {
    check_plug(scene);
    if (scene.kind == Scene::Kind::files) return show_file(scene.path, use);
    draw(scene.kind == Scene::Kind::moving ? std::chrono::duration<double>(scene.time).count() : 0);
    use({Layout::bgra,
         size,
         4 * size.width,
         {std::span(reinterpret_cast<const std::uint8_t*>(pixels_.data()), 4 * pixels_.size())}});
  }

 private:
  void draw(double seconds) {
    const auto [width, height] = size;
    pixels_.resize(static_cast<std::size_t>(width) * height);
    // The bars are below, since programs stamp their text at the top.
    const int floor = height - height / 4;
    const auto first_bars = pixels_.begin() + std::ptrdiff_t{floor} * width;
    std::fill(pixels_.begin(), first_bars, 0x202830);
    for (int x = 0; x < width; ++x) first_bars[x] = bars.at(x * bars.size() / width);
    for (auto row = first_bars + width; row != pixels_.end(); row += width) std::copy_n(first_bars, width, row);

    const int radius = height / 5;
    const auto bounce = [&](double period, int from, int to) {
      return from + static_cast<int>((to - from) * std::abs(std::remainder(seconds / period, 1.0)) * 2);
    };
    const int centre_x = bounce(4.3, radius, width - 1 - radius);
    const int centre_y = bounce(1.7, floor - 1 - radius, radius);
    for (int y = -radius; y <= radius; ++y) {
      const int half = static_cast<int>(std::sqrt(radius * radius - y * y));
      std::fill_n(pixels_.begin() + std::ptrdiff_t{centre_y + y} * width + centre_x - half, 2 * half + 1, 0xFFE0B0);
    }
  }

  void show_file(const std::string& path, const std::function<void(const Frame&)>& use) {
    if (std::exchange(path_, path) != path) count_ = 0;
    const std::vector<std::string> names = pictures_at(path);
    const std::string& name = names[count_++ % names.size()];
    std::error_code error;
    std::ifstream file(name, std::ios::binary);
    if (!file || std::filesystem::file_size(name, error) > largest_file) fail(name, " cannot be read, or is too large");
    const std::vector<std::uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
    use({.layout = Layout::jpeg, .planes = {bytes}, .origin = name});
  }

  std::vector<std::uint32_t> pixels_;
  std::string path_;
  std::size_t count_ = 0;
};

}  // namespace

std::vector<std::string> pictures_at(const std::string& path) {
  namespace fs = std::filesystem;
  std::error_code error;
  if (fs::is_regular_file(path, error)) return {path};
  std::vector<std::string> names;
  for (const fs::directory_entry& entry : fs::directory_iterator(path, error)) {
    std::string suffix = entry.path().extension();
    for (char& letter : suffix) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
    if ((suffix == ".jpg" || suffix == ".jpeg") && entry.is_regular_file(error)) names.push_back(entry.path());
  }
  if (names.empty()) fail("there is no JPEG file at ", path);
  std::ranges::sort(names);
  return names;
}

std::unique_ptr<Source> open_simulation(const Scene& scene, Size wanted) {
  check_plug(scene);
  return std::make_unique<Simulation>(wanted);
}

}  // namespace mote::camera
