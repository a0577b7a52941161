#include <gtest/gtest.h>

#include "mote/host.h"

namespace {

TEST(Sizes, AMemberIsThereOnlyIfTheSizeCoversIt) {
  mote_host host{.size = sizeof host};
  EXPECT_TRUE(MOTE_HAS(&host, load_service));
  host.size = offsetof(mote_host, load_service);
  EXPECT_FALSE(MOTE_HAS(&host, load_service));
  EXPECT_TRUE(MOTE_HAS(&host, find_service));
}

}  // namespace
