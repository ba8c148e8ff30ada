// How many cycles a Newton step takes.

#include "solver/newton/cycle_count.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "support/problems.hpp"

namespace minioc::detail {
namespace {

CycleCount after_a_step(double left, int cycles, double noise = 0) {
  Norms before;
  Norms after;
  before.state.residual = 1;
  after.state.residual = left;
  after.noise = noise;
  CycleCount count;
  count.learn(before, after, cycles);
  return count;
}

TEST(CycleCount, IsWhatTheLastRateNeedsUpToFour) {
  const CycleCount count = after_a_step(1e-2, 2);
  EXPECT_EQ(count.for_step(2), 1);
  EXPECT_EQ(count.for_step(0.09), 1);
  EXPECT_EQ(count.for_step(0.05), 2);
  EXPECT_EQ(count.for_step(1e-3), 3);
  EXPECT_EQ(count.for_step(1e-12), 4);
  EXPECT_EQ(count.for_step(0), 4);
}

TEST(CycleCount, IsAsAskedForInTheFirstStepAlone) {
  CycleCount count(2);
  EXPECT_EQ(count.for_step(0.5), 2);
  count.forget();
  EXPECT_EQ(count.for_step(1e-12), 1);
}

TEST(CycleCount, AtMostDoubles) {
  EXPECT_EQ(after_a_step(0.1, 1).for_step(1e-12), 2);
  EXPECT_EQ(after_a_step(1e-4, 4).for_step(1e-12), 4);
}

TEST(CycleCount, StopsWhereRoundingWouldHideTheGain) {
  EXPECT_EQ(after_a_step(1e-2, 2, 1e-3).for_step(1e-12), 3);
  EXPECT_EQ(after_a_step(0.1, 1, 5).for_step(1e-12), 1);
}

TEST(CycleCount, IsOneWithoutAGoodRate) {
  EXPECT_EQ(CycleCount().for_step(1e-9), 1);
  for (const double left : {0.4, 0.0, 7.0, std::nan("")})
    EXPECT_EQ(after_a_step(left, 1).for_step(1e-9), 1) << left;
  CycleCount count = after_a_step(0.1, 1);
  count.forget();
  EXPECT_EQ(count.for_step(1e-9), 1);
}

TEST(ParallelCycleCount, SavesStepsForTheDefaultMethodAlone) {
  const Grid grid{{200, 200, 0}};
  Options named;
  named.damping.rule = Damping::Rule::optimal;
  const Result joined = Solver(grid, test::example2(1e-4, 1e-3)).solve();
  const Result single = Solver(grid, test::example2(1e-4, 1e-3), named).solve();
  ASSERT_TRUE(joined.succeeded() && single.succeeded());
  EXPECT_EQ(static_cast<int>(single.history.size()), single.cycles);
  EXPECT_LE(2 * static_cast<int>(joined.history.size()), single.cycles);
  EXPECT_LE(joined.cycles, single.cycles);
  EXPECT_NEAR(joined.objective / single.objective, 1, 1e-12);
}

}  // namespace
}  // namespace minioc::detail
