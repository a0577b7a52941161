// Bytes that only a pause ends.
#include "protocols/framer.hpp"

namespace mote::sml {
namespace {

class BlockFramer final : public Framer {
 public:
  using Framer::Framer;

  void feed(std::string_view bytes) override { block_ += bytes.substr(0, longest_frame - block_.size()); }
  [[nodiscard]] bool heeds_pauses() const override { return true; }

  void pause() override {
    if (!block_.empty()) frames.take(std::exchange(block_, {}));
  }

 private:
  std::string block_;
};

}  // namespace

std::unique_ptr<Framer> block_framer(Frames& frames) { return std::make_unique<BlockFramer>(frames); }

}  // namespace mote::sml
