#include "builtins.hpp"
#include "mote/cpp/steps.hpp"
#include "mote/services/pictures.h"

namespace mote::camera {
namespace {

constexpr auto settings = std::array{
    choice("backend", "sim|linux", "sim", "A simulated camera, or one of libcamera's."),
    setting("device", MOTE_SETTING_TEXT, nullptr, "A part of its id, as `cam --list` shows it. Without it, the first."),
    setting("pictures", MOTE_SETTING_PATH, nullptr,
            "A JPEG file for the simulated one, or a folder of them, of which each frame is the next."),
};

Scene scene_of(const std::string& word, const std::string& folder) {
  if (word == "moving" || word == "still") return {word == "moving" ? Scene::Kind::moving : Scene::Kind::still};
  if (word == "unplugged") return {Scene::Kind::unplugged};
  const std::string path = word.starts_with('/') ? word : concat(folder, "/", word);
  pictures_at(path);
  return {Scene::Kind::files, path};
}

class State : public Studio {
 public:
  explicit State(Host table) : Studio(table) {
    host.offer_service(MOTE_PICTURES_SERVICE, MOTE_PICTURES_VERSION, &pictures_);
    const auto show = [this](const mote_node& value, const std::string& folder) {
      return std::make_unique<scenario::Action>(
          [this, scene = scene_of(scenario::text_of(value), folder)] { camera.scene = scene; });
    };
    words_.stimulus("camera", show, MOTE_STEP_LASTS);
  }

  void services_changed() override { stream.follow_server(); }

 private:
  static const std::uint8_t* jpeg(void* self, std::int32_t number, std::size_t* count) noexcept {
    const std::string* picture = static_cast<Album*>(self)->find(number);
    if (picture == nullptr || picture->empty()) return nullptr;
    *count = picture->size();
    return reinterpret_cast<const std::uint8_t*>(picture->data());
  }

  static bool store(void* self, std::int32_t number, const std::uint8_t* bytes, std::size_t count) noexcept {
    std::string* picture = static_cast<Album*>(self)->find(number);
    if (picture != nullptr) picture->assign(reinterpret_cast<const char*>(bytes), count);
    return picture != nullptr;
  }

  mote_pictures pictures_{sizeof pictures_, &album, jpeg, store};
  scenario::Words words_{host};
};

}  // namespace
}  // namespace mote::camera

const mote_pack* mote_describe_pack() {
  using namespace mote::camera;
  keep_libcamera_loaded();
  static const mote::Pack<State, Program> pack({.name = "camera", .version = MOTE_VERSION}, {camera_builtins()},
                                               settings);
  return pack.description();
}
