#include "kernel/bytecode/verifier.hpp"

#include <gtest/gtest.h>

#include "kernel/base/bytes.hpp"

namespace mote {
namespace {

using enum Opcode;

/// Its function has an int local, a reference local and a frame of 8 bytes.
Image image_with(std::vector<Instruction> code) {
  Image image{.files = {"test"}, .constants = "abcd", .globals = {{"g", 0, 4, {{"g"}}}}};
  image.functions.push_back({"main", true, {}, {int_type, reference_type}, 8, std::move(code)});
  return image;
}

std::string problem_of(const Image& image) {
  try {
    verify(image);
  } catch (const Malformed& problem) {
    return problem.what();
  }
  return "none";
}

TEST(Verifier, RefusesEachKindOfUnsafeCode) {
  const std::vector<std::pair<std::vector<Instruction>, std::string_view>> cases{
      {{{frame, 4, 4}, {int_constant}, {put, MOTE_INT}, {leave}}, "none"},
      {{}, "does not end"},
      {{{block}, {leave}}, "does not end"},
      {{{add}, {leave}}, "missing"},
      {{{int_constant}, {block}, {drop}, {end}, {leave}}, "missing"},
      {{{int_constant}, {get, MOTE_INT}, {leave}}, "wrong type"},
      {{{int_constant}, {local_set, 1}, {leave}}, "wrong type"},
      {{{global}, {local_set, 0}, {leave}}, "wrong type"},
      {{{global}, {global}, {put, MOTE_INT}, {leave}}, "wrong type"},
      {{{global}, {get, MOTE_VOID}, {leave}}, "no element type"},
      {{{local_get, 2}, {leave}}, "does not exist"},
      {{{global, 1}, {leave}}, "does not exist"},
      {{{call, 1}, {leave}}, "does not exist"},
      {{{frame, 6, 4}, {leave}}, "does not exist"},
      {{{frame, UINT32_MAX, 2}, {leave}}, "does not exist"},
      {{{constant, 0, 5}, {leave}}, "does not exist"},
      {{{global}, {int_constant}, {element, 0}, {leave}}, "stride"},
      {{{block}, {branch, 1}, {end}, {leave}}, "out of the function"},
      {{{block, MOTE_INT}, {int_constant}, {branch_if}, {end}, {leave}}, "carry a value"},
      {{{loop}, {int_constant}, {end}, {leave}}, "left on the stack"},
      {{{leave}, {leave}}, "cannot be reached"},
  };
  for (const auto& [code, wanted] : cases) {
    const std::string problem = problem_of(image_with(code));
    EXPECT_NE(problem.find(wanted), std::string::npos) << "wanted '" << wanted << "', got '" << problem << "'";
  }
}

TEST(Verifier, NoReferenceIsReturned) {
  Image image = image_with({{frame, 0, 8}, {leave}});
  image.functions[0].type.result = reference_type;
  EXPECT_EQ(problem_of(image), "a result is no number");
}

TEST(Verifier, ATableHoldsOnlyFunctionsOfItsType) {
  Image image = image_with({{leave}});
  image.tables.push_back({{int_type, {}}, {0, 1}});
  EXPECT_EQ(problem_of(image), "a table holds a function of another type");
}

TEST(Verifier, AMemberLiesInsideItsGlobal) {
  Image image = image_with({{leave}});
  image.globals[0].members[0].dimensions = {{2, 4}};
  EXPECT_EQ(problem_of(image), "a member lies outside its global");
}

}  // namespace
}  // namespace mote
