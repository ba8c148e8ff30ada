// Walls, reactions, bounds on the state and alpha = 0, through the C++ interface. The survey holds
// their optima against an independent solver.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <algorithm>

#include "minioc/views.hpp"
#include "support/problems.hpp"

namespace minioc::test {
namespace {

struct Plane {
  KOKKOS_INLINE_FUNCTION double operator()(double x, double y, double /*z*/) const {
    return x + 10 * y;
  }
};

Problem capped_at(double limit) {
  Problem problem = example2(1e-4, 0);
  problem.state_upper = limit;
  return problem;
}

TEST(ParallelWalls, AnUpdateMayOpenAndCloseThem) {
  const Grid grid{{40, 33, 0}};
  const Problem closed = example2(1e-4, 1e-3);
  Problem open = closed;
  open.walls.x_high = Wall::with_transfer(4, 0.2);
  Solver solver(grid, closed);
  const double first = solver.solve().objective;
  solver.update(open);
  const double second = solver.solve_from_last().objective;
  EXPECT_NEAR(second / Solver(grid, open).solve().objective, 1, 1e-10);
  EXPECT_GT(std::abs(second / first - 1), 1e-3);
  solver.update(closed);
  EXPECT_NEAR(solver.solve_from_last().objective / first, 1, 1e-10);
}

TEST(Walls, AHugeTransferActsLikeAFixedWall) {
  Problem fixed = example2(1e-4, 0);
  fixed.boundary = 300;
  fixed.target = formula([](double x, double y, double /*z*/) { return 300 + 0.1 * x * y; });
  Problem cooled = fixed;
  cooled.walls.all = Wall::with_transfer(1e13, 300);
  const Grid grid{{50, 50, 0}};
  const Result result = Solver(grid, cooled).solve();
  EXPECT_TRUE(result.succeeded()) << result.message;
  EXPECT_NEAR(result.objective / Solver(grid, fixed).solve().objective, 1, 1e-8);
}

TEST(ParallelStateBounds, TheMultiplierPressesOnlyWhereTheStateIsAtItsBound) {
  constexpr double limit = 0.05;
  Solver solver({{48, 41, 0}}, capped_at(limit));
  const Result result = solver.solve();
  ASSERT_TRUE(result.succeeded()) << result.message;
  EXPECT_LE(result.state_violation, 1e-10 * limit);
  const std::vector<double> state = values_of(solver, Quantity::state);
  const std::vector<double> multiplier = values_of(solver, Quantity::multiplier);
  double held = 0;
  for (std::size_t n = 0; n < state.size(); ++n) {
    EXPECT_GE(multiplier[n], 0);
    if (multiplier[n] == 0) continue;
    EXPECT_NEAR(state[n], limit, 1e-10 * limit);
    ++held;
  }
  Communicator::world().sum(&held, 1);
  EXPECT_GT(held, 20);
  EXPECT_DOUBLE_EQ(result.at_state_upper, held / (47 * 40));
}

TEST(StateBounds, TheMultiplierIsThePriceOfTheBound) {
  const Grid grid{{32, 32, 0}};
  Solver solver(grid, capped_at(0.05), {}, Communicator::self());
  solver.solve();
  double price = 0;
  for (const double value : values_of(solver, Quantity::multiplier)) price += value / (32 * 32);
  constexpr double step = 1e-5;
  const double gain = Solver(grid, capped_at(0.05 - step)).solve().objective -
                      Solver(grid, capped_at(0.05 + step)).solve().objective;
  EXPECT_NEAR(gain / (2 * step) / price, 1, 1e-3);
}

TEST(StateBounds, EveryStartFindsTheSameOptimum) {
  const Grid grid{{40, 40, 0}};
  const double expected = Solver(grid, capped_at(0.05)).solve().objective;
  for (const Start start : {Start::zero, Start::unconstrained}) {
    Options options;
    options.start = start;
    const Result result = Solver(grid, capped_at(0.05), options).solve();
    EXPECT_TRUE(result.succeeded()) << result.message;
    EXPECT_NEAR(result.objective / expected, 1, 1e-9);
  }
}

TEST(ParallelStateBounds, OnesThatNoControlMeetsAreInfeasible) {
  // With u = 2 throughout, the centre of the square rises to twice 0.07367.
  Problem problem = capped_at(0.1);
  problem.lower = 2;
  const Result result = Solver({{64, 64, 0}}, problem).solve();
  EXPECT_EQ(result.status, Status::infeasible);
  EXPECT_NEAR(result.state_violation, 2 * 0.07367 - 0.1, 1e-4);
  EXPECT_THAT(result.message, testing::HasSubstr("above problem.state_upper at x = 0.5, y = 0.5"));
  EXPECT_LT(result.cycles, 100);
}

TEST(ParallelStateBounds, AReactionDoesNotHideThatTheyAreInfeasible) {
  for (const double sign : {1, -1}) {
    Problem problem = example2(1e-4, 1e-3);
    problem.reaction.exponential = 30;
    problem.source = 30;
    (sign > 0 ? problem.lower : problem.upper) = 8 * sign;
    (sign > 0 ? problem.state_upper : problem.state_lower) = 0.15 * sign;
    const Grid grid{{48, 40, 0}};
    Solver solver(grid, problem);
    const Result result = solver.solve();
    EXPECT_EQ(result.status, Status::infeasible);
    EXPECT_LT(result.cycles, 30);

    Problem forced = example2(1e-4, 0);
    forced.reaction = problem.reaction;
    forced.source = problem.source;
    forced.lower = forced.upper = 8 * sign;
    Solver plain(grid, forced, {}, Communicator::self());
    ASSERT_TRUE(plain.solve().succeeded());
    double peak = 0;
    for (const double y : values_of(plain, Quantity::state)) peak = std::max(peak, sign * y);
    EXPECT_NEAR(result.state_violation, peak - 0.15, 1e-7);
    for (const double u : values_of(solver, Quantity::control))
      EXPECT_TRUE(u == 0 || u == 8 * sign) << u;
  }
}

TEST(ParallelStateBounds, InfeasibleOnesAreNamedThoughTheStepsRunOut) {
  // Only the finest grid has a node at the dip in the bound, so no coarser one fails.
  Problem problem = example2(1e-4, 1e-3);
  problem.reaction.cubic = 50;
  problem.lower = 1;
  const auto dipping_to = [](double least) {
    return formula([least](double x, double y, double /*z*/) {
      return std::hypot(x - 15.0 / 32, y - 17.0 / 32) < 1e-6 ? least : 1;
    });
  };
  Options options;
  options.max_steps = 8;
  problem.state_upper = dipping_to(0.05);
  const Result result = Solver({{32, 32, 0}}, problem, options).solve();
  EXPECT_EQ(result.status, Status::infeasible);
  EXPECT_NEAR(result.state_violation, 0.0725 - 0.05, 1e-3);

  // One that can be met keeps its status, and its last solution.
  problem.state_upper = dipping_to(0.08);
  const Result unfinished = Solver({{32, 32, 0}}, problem, options).solve();
  EXPECT_EQ(unfinished.status, Status::limit);
  EXPECT_LT(unfinished.at_lower, 1);
  EXPECT_EQ(result.at_lower, 1);
}

TEST(StateBounds, StepsThatRunOutAtOnceAreALimitWhereOnlyAPartIsBounded) {
  Problem problem = example2(1e-4, 0);
  problem.state_upper =
      formula([](double x, double /*y*/, double /*z*/) { return x > 0.73 ? 0.01 : HUGE_VAL; });
  Options options;
  options.max_steps = 1;
  const Result result = Solver({{64, 64, 0}}, problem, options).solve();
  EXPECT_EQ(result.status, Status::limit);
  EXPECT_LT(result.gap, 1);
}

TEST(ParallelWalls, ConstantDataGiveWhatTheSameInFieldsGive) {
  Problem constant = example2(1e-4, 1e-3);
  constant.walls.all = Wall::with_transfer(40, 0.2);
  constant.source = 3;
  constant.reaction.linear = 7;
  Problem stored = constant;
  stored.source = formula([](double /*x*/, double /*y*/, double /*z*/) { return 3; });
  stored.reaction.linear = formula([](double /*x*/, double /*y*/, double /*z*/) { return 7; });
  for (const Grid& grid : {Grid{{261, 258, 0}}, Grid{{135, 17, 16}, {8, 1, 1}}}) {
    const Result result = Solver(grid, constant).solve();
    const Result expected = Solver(grid, stored).solve();
    EXPECT_NEAR(result.objective / expected.objective, 1, 1e-10);
    EXPECT_EQ(result.cycles, expected.cycles);
  }
}

TEST(LargeStateBounds, CyclesDoNotGrowWithTheGrid) {
  const auto cycles_on = [](int cells) {
    const Result result = Solver({{cells, cells, 0}}, capped_at(0.05)).solve();
    EXPECT_TRUE(result.succeeded()) << result.message;
    return result.cycles;
  };
  EXPECT_LE(cycles_on(600), 1.5 * cycles_on(150));
}

TEST(Reaction, ASteepOneIsFoundFromZero) {
  Problem problem;
  problem.alpha = 1e-8;
  problem.target = 12;
  problem.walls.all = Wall::insulated();
  problem.reaction.exponential = 1;
  Solver solver({{16, 16, 0}}, problem);
  ASSERT_TRUE(solver.solve().succeeded());
  // The optimum is uniform, with u = exp(y) and y - 12 + alpha exp(2 y) = 0.
  const double y = values_of(solver, Quantity::state).front();
  EXPECT_NEAR(y - 12 + 1e-8 * std::exp(2 * y), 0, 1e-7);
}

TEST(Origin, ShiftsWhatAFunctorSees) {
  Grid grid{{4, 4, 0}, {2, 2, 1}};
  grid.origin = {-1, 3, 0};
  const Data sampled = from_functor(Plane{});
  Problem problem;
  problem.alpha = 1;
  problem.target = sampled;
  const std::vector<double> target = values_of(Solver(grid, problem), Quantity::target);
  EXPECT_EQ(target.front(), -1 + 10 * 3);
  EXPECT_EQ(target.back(), 1 + 10 * 5);
}

}  // namespace
}  // namespace minioc::test
