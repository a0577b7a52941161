// Any DisplayText is drawn or refused, and each pixel that it changes is noted as changed.
#include <cstdlib>

#include "drawing/display_text.hpp"
#include "mote/cpp/failure.hpp"

namespace {

using namespace mote::display;

class Sheet final : public Stage {
 public:
  Surface& surface() override { return surface_; }
  void rotate(int quarters) override { surface_ = quarters % 2 == 0 ? Surface(40, 24) : Surface(24, 40); }
  void switch_on(bool /*is_on*/) override {}
  void show() override {}
  void show_automatically(bool /*is_automatic*/) override {}
  Bitmap load(const std::string& /*path*/) override { return {3, 2, std::vector<std::uint32_t>(6, 0x80FF'FFFF)}; }
  std::chrono::local_seconds now() override { return {}; }
  Graph::Time elapsed() override { return {}; }
  void add_button(std::int32_t /*number*/, const ButtonOrder& /*order*/) override {}
  void set_button(std::int32_t /*number*/, std::int32_t /*value*/) override {}

 private:
  Surface surface_{40, 24};
};

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  Sheet sheet;
  Pen pen;
  try {
    run_display_text({reinterpret_cast<const char*>(data), size}, pen, sheet);
  } catch (const mote::Failure& failure) {
    if (*failure.what() == '\0') std::abort();
  }
  Surface& surface = sheet.surface();
  const Damage damage = surface.damage;
  for (const Box& box : damage.boxes()) surface.fill(box, 0);
  if (std::any_of(surface.row(0), surface.row(surface.height()), [](Colour colour) { return colour != 0; }))
    std::abort();
  return 0;
}
