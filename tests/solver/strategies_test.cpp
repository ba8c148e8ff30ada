// The choice of strategies alone: nothing is solved.

#include "solver/strategies.hpp"

#include <gtest/gtest.h>

#include "solver/engine.hpp"
#include "support/problems.hpp"

namespace minioc::detail {
namespace {

std::vector<Strategy> strategies_of(const Problem& problem, const Options& options = {},
                                    Variant variant = Variant::given, int cells = 128) {
  const Solver solver({{cells, cells, 0}}, problem, options, Communicator::self());
  Engine& engine = solver.engine();
  return strategies_for(engine.finest(), variant, solver.options(), engine.hierarchy(),
                        solver.options().precision.value_or(Precision::full));
}

TEST(Strategies, AnOrdinaryProblemGetsOneMeansAtATime) {
  const std::vector<Strategy> list = strategies_of(test::example2(1e-4, 1e-3));
  ASSERT_EQ(list.size(), 4U);
  EXPECT_TRUE(!list[0].is_thorough && list[0].is_impatient);
  EXPECT_EQ(list[0].coarsening, Coarsening::thrifty);
  EXPECT_EQ(list[0].direct_level, 4);  // 8 x 8 cells
  EXPECT_TRUE(list[1].is_thorough && list[1].is_impatient);
  EXPECT_EQ(list[1].precision, Precision::single);
  EXPECT_EQ(list[1].coarsening, Coarsening::by_data);
  EXPECT_TRUE(list[2].is_impatient && !list[2].has_patches);
  EXPECT_EQ(list[2].precision, Precision::full);
  EXPECT_EQ(list[2].coarsening, Coarsening::galerkin);
  EXPECT_TRUE(list[3].has_patches && !list[3].is_impatient);
  for (std::size_t n = 1; n < list.size(); ++n) EXPECT_TRUE(list[n - 1].is_cheaper_than(list[n]));
}

TEST(Strategies, TheDirectLevelDoesNotGrowWithTheGrid) {
  for (const int doublings : {0, 3}) {
    const auto list =
        strategies_of(test::example2(1e-4, 1e-3), {}, Variant::given, 64 << doublings);
    EXPECT_EQ(list.back().direct_level, 1 + doublings);  // 32 x 32 cells
  }
}

TEST(Strategies, ANamedMethodGetsJustThat) {
  std::array<Options, 3> named{};
  named[0].smoother = Smoother::cjr;
  named[1].krylov = Krylov::none;
  named[2].line_search = LineSearch::backtracking;
  Problem hard = test::example2(1e-12, 0);
  hard.diffusion = test::inclusion(1e-3);
  for (const Options& options : named) {
    const std::vector<Strategy> list = strategies_of(hard, options);
    ASSERT_EQ(list.size(), 1U);
    EXPECT_FALSE(list[0].is_thorough || list[0].is_impatient);
    EXPECT_EQ(list[0].coarsening, Coarsening::by_data);
  }
}

TEST(Strategies, UnevenDataSkipTheRoundsOnlyAtASmallAlpha) {
  Problem problem = test::example2(1e-9, 0);
  problem.diffusion = test::inclusion(1e-3);
  problem.state_upper = 0.05;
  EXPECT_TRUE(strategies_of(problem)[0].is_interior);
  problem.alpha = 1;
  EXPECT_FALSE(strategies_of(problem)[0].is_interior);
}

TEST(Strategies, ANonlinearReactionGetsALastOneFromTheTarget) {
  Problem problem = test::example2(1e-4, 0);
  problem.reaction.cubic = 1;
  const std::vector<Strategy> list = strategies_of(problem);
  ASSERT_EQ(list.size(), 5U);
  EXPECT_FALSE(list[0].starts_at_target || list[3].starts_at_target || list[3].is_impatient);
  EXPECT_TRUE(list[4].starts_at_target && list[4].is_thorough);
}

TEST(Strategies, BoundsOnTheStateGetRoundsAndThenTheInteriorPointMethod) {
  Problem problem = test::example2(1e-4, 0);
  problem.state_upper = 0.05;
  const std::vector<Strategy> list = strategies_of(problem);
  ASSERT_EQ(list.size(), 3U);
  EXPECT_TRUE(list[0].is_thorough && list[0].is_impatient && !list[0].is_interior);
  EXPECT_EQ(list[0].precision, Precision::single);
  EXPECT_TRUE(list[1].is_interior && !list[1].is_impatient);
  EXPECT_FALSE(list[2].is_interior || list[2].is_impatient);
  EXPECT_FALSE(strategies_of(problem, {}, Variant::no_control)[0].is_thorough);
}

TEST(Strategies, RoundsOnAFineGridGetASecondTryInDouble) {
  Problem problem = test::example2(1e-4, 0);
  problem.state_upper = 0.05;
  const std::vector<Strategy> list = strategies_of(problem, {}, Variant::given, 520);
  ASSERT_EQ(list.size(), 4U);
  EXPECT_EQ(list[0].precision, Precision::single);
  EXPECT_EQ(list[1].precision, Precision::full);
  EXPECT_TRUE(list[0].is_cheaper_than(list[1]) && list[1].is_impatient && list[2].is_interior);
}

}  // namespace
}  // namespace minioc::detail
