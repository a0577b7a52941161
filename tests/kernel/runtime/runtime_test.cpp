#include "kernel/runtime/runtime.hpp"

#include <gtest/gtest.h>

#include "kernel/base/text.hpp"

namespace mote {
namespace {

struct Transcript final : Console {
  void print(std::string_view bytes) override { text += bytes; }
  bool flush() override { return true; }
  void message(std::string_view line) override { text += concat('[', line, ']'); }

  std::string text;
};

struct Simulation {
  explicit Simulation(const std::string& source, bool is_exclusive = false) {
    Image image = *runtime.compilers().build({"test.tc", source}).value().image;
    image.is_exclusive = is_exclusive;
    runtime.start({"test.tc"}, std::make_shared<const Image>(std::move(image)));
  }

  Transcript output;
  Runtime runtime{std::make_shared<const Setup>(Options{.home = MOTE_HOME, .has_virtual_time = true}), output};
};

TEST(Runtime, TwoInOneProcessShareNothing) {
  const std::string source = R"(int main() { print(shareHas("k")); shareSetInt("k", 1); delay(5); print(millis()); })";
  Simulation first(source);
  Simulation second(source);
  first.runtime.run();
  second.runtime.run();
  EXPECT_EQ(first.output.text, "0\n5\n");
  EXPECT_EQ(second.output.text, "0\n5\n");
}

TEST(Runtime, ALanguageCanAskThatNothingInterleaves) {
  const std::string source = R"(void Other() { print(2); } int main() { spawnTask("Other"); delay(5); print(1); })";
  for (const bool is_exclusive : {false, true}) {
    Simulation simulation(source, is_exclusive);
    simulation.runtime.run();
    EXPECT_EQ(simulation.output.text, is_exclusive ? "1\n2\n" : "2\n1\n");
  }
}

}  // namespace
}  // namespace mote
