#include "benchmark/plan.hpp"

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <Kokkos_Core.hpp>

#include "benchmark/sizing.hpp"
#include "minioc/error.hpp"

namespace minioc::benchmark {
namespace {

RunPlan plan_of(const std::array<int, 3>& cells, int ranks) {
  Problem problem;
  problem.alpha = 1e-4;
  return plan_run(Grid{cells}, problem, {}, ranks);
}

int allocations = 0;

TEST(RunPlan, CountsOverFourBillionNodesWithoutAllocatingThem) {
  Kokkos::Tools::Experimental::set_allocate_data_callback(
      [](Kokkos_Profiling_SpaceHandle, const char*, const void*, std::uint64_t) { ++allocations; });
  for (const int ranks : {1, 7, 64}) {
    for (const auto& [cells, nodes] : {std::pair{std::array{100'000, 70'000, 0}, 7'000'170'001},
                                       std::pair{std::array{2048, 2048, 2048}, 8'602'523'649}}) {
      const RunPlan planned = plan_of(cells, ranks);
      const PlannedLevel& finest = planned.levels.front();
      EXPECT_EQ(finest.nodes, nodes);
      EXPECT_EQ(finest.ranks, ranks);
      EXPECT_NEAR(finest.most_owned * ranks, nodes, 0.01 * nodes);
      EXPECT_GT(planned.bytes, 16.0 * nodes);
      for (const PlannedLevel& level : planned.levels) {
        EXPECT_EQ(level.nodes, level.grid.nodes().count());
      }
      EXPECT_EQ(planned.levels.back().ranks, 1);
    }
  }
  Kokkos::Tools::Experimental::set_allocate_data_callback(nullptr);
  EXPECT_EQ(allocations, 0);
}

TEST(RunPlan, EachBoxOfACubeOfEightTouchesTheOtherSeven) {
  Problem problem;
  problem.alpha = 1;
  const RunPlan planned = plan_run({{127, 127, 127}, {1, 1, 1}, {2, 2, 2}}, problem, {}, 8);
  const PlannedLevel& finest = planned.levels.front();
  EXPECT_EQ(finest.most_owned, 64 * 64 * 64);
  EXPECT_EQ(finest.halo.messages, 8 * 7);
  EXPECT_EQ(finest.halo.most_messages, 7);
  EXPECT_EQ(finest.halo.nodes, 8 * (finest.most_stored - finest.most_owned));

  // One layer is three faces, three edges and a corner, and half of the corners are red.
  const Reach& first = finest.halo.by_layers[1];
  EXPECT_EQ(first.nodes[0] + first.nodes[1], 8 * (65 * 65 * 65 - 64 * 64 * 64));
  EXPECT_EQ(first.messages[1], 8 * 7);
  EXPECT_EQ(first.messages[0], 8 * 6 + 4);
  EXPECT_EQ(finest.halo.by_layers[0].messages[0], 0);
}

TEST(RunPlan, OneRankSendsNothing) {
  for (const PlannedLevel& level : plan_of({300, 200, 0}, 1).levels) {
    EXPECT_EQ(level.halo.messages + level.gather.messages + level.scatter.messages, 0);
  }
}

TEST(RunPlan, RefusesAGridBeyondItsCounters) {
  constexpr int side = 1 << 20;
  EXPECT_EQ(plan_of({side - 1, side - 1, side - 1}, 1).levels.front().nodes, std::int64_t{1} << 60);
  for (const int cells : {side, 1 << 29}) {
    const auto plan = [cells] { plan_of({cells, cells, cells}, 1); };
    EXPECT_THAT(plan, testing::ThrowsMessage<InputError>(testing::HasSubstr("2^60 nodes")));
  }
}

TEST(Sizing, EveryRankGetsAboutItsShare) {
  EXPECT_EQ(cells_for_ranks(1000, 2, 1), 992);
  EXPECT_EQ(cells_for_ranks(2048, 2, 2), 2944);
  EXPECT_EQ(cells_for_ranks(128, 3, 4096), 2048);
  for (const int dimension : {2, 3}) {
    for (int ranks = 1; ranks < 5000; ++ranks) {
      const double exact = 200 * std::pow(ranks, 1.0 / dimension);
      ASSERT_NEAR(cells_for_ranks(200, dimension, ranks), exact, exact / 32) << ranks;
    }
  }
  EXPECT_THROW(cells_for_ranks(1 << 30, 2, 4), InputError);
}

}  // namespace
}  // namespace minioc::benchmark
