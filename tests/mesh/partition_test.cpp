#include "mesh/partition.hpp"

#include <gtest/gtest.h>

#include "mesh/boxes.hpp"

namespace minioc::detail {
namespace {

TEST(Partition, TilesEveryLevelAndEndsOnOneRank) {
  for (const Grid& grid : {Grid{{1000, 333, 0}}, Grid{{3, 2, 0}}, Grid{{130, 97, 64}}}) {
    for (const int ranks : {1, 7, 12, 64}) {
      const auto plans = plan_levels(Mesh(grid, {false, ranks > 7, true, true}),
                                     choose_process_grid(grid, ranks), 2, 4);
      for (const LevelPlan& plan : plans) {
        std::int64_t nodes = 0;
        for (int rank = 0; rank < ranks; ++rank) {
          nodes += plan.partition.owned(rank).count();
          for (int other = 0; other < rank; ++other) {
            ASSERT_TRUE(intersect(plan.partition.owned(rank), plan.partition.owned(other)).empty());
          }
        }
        EXPECT_EQ(nodes, plan.mesh.nodes().count());
      }
      EXPECT_EQ(plans.back().partition.active_ranks(), 1);
    }
  }
}

TEST(Axis, AnOpenEndHasNoVeryShortCellAndLosesNoVolume) {
  for (const int q : {2, 3, 4}) {
    for (int cells = 5; cells < 300; ++cells) {
      Axis axis = Mesh(Grid{{cells, 2, 0}}, {true, true}).axes[0];
      while (axis.cells > q) {
        axis = axis.coarsened(q);
        const double last_cell = axis.position(axis.cells) - axis.position(axis.cells - 1);
        ASSERT_GE(last_cell, 0.3 * axis.stride) << cells << " cells by " << q;
        double volume = 0;
        for (int node = 0; node <= axis.cells; ++node) volume += axis.volume(node);
        ASSERT_EQ(volume, cells) << "by " << q;
      }
    }
  }
}

}  // namespace
}  // namespace minioc::detail
