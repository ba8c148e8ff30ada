// What the library says when a solve cannot succeed, and what it does with a solver's second use.

#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "minioc/views.hpp"

#include "support/problems.hpp"

namespace minioc::test {
namespace {

using testing::HasSubstr;

const Grid small{{48, 40, 0}};

TEST(Status, AToleranceOutOfReachEndsAtTheFloor) {
  Options options;
  options.tolerance = 1e-20;
  const Result result = Solver(small, example2(1e-4, 1e-3), options).solve();
  EXPECT_EQ(result.status, Status::round_off);
  EXPECT_LT(result.residual, 1e-13);
  EXPECT_LT(result.cycles, 15);
}

TEST(Status, TheLimitNamesItsKey) {
  Options options;
  options.max_steps = 2;
  const Result result = Solver(small, example2(1e-12, 0), options).solve();
  EXPECT_EQ(result.status, Status::limit);
  EXPECT_EQ(result.newton_steps, 2);
  EXPECT_THAT(result.message, HasSubstr("solver.max_steps"));
}

TEST(Status, AnObjectiveThatOverflowsIsNoSuccess) {
  Problem problem = example2(1e-4, 1e-3);
  problem.target = 1e200;
  const Result result = Solver(small, problem).solve();
  EXPECT_EQ(result.status, Status::diverged);
  EXPECT_THAT(result.message, HasSubstr("rescale"));
}

TEST(Status, TheSizeOfTheDataPlaysNoPart) {
  Problem problem;
  problem.alpha = 1e-4;
  problem.target = 1;
  const Result expected = Solver(small, problem).solve();
  for (const double size : {1e-100, 1e-50, 1e50, 1e100}) {
    problem.target = size;
    const Result result = Solver(small, problem).solve();
    EXPECT_EQ(result.status, Status::converged);
    EXPECT_NEAR(result.objective / (size * size * expected.objective), 1, 1e-10);
  }
}

TEST(Status, DataNearTheLeastNumberKeepTheirDigits) {
  const auto control_over = [](double size) {
    Problem problem = example2(1e-4, 1e-3 * size);
    problem.target = formula([size](double x, double y, double /*z*/) { return size * (x - y); });
    problem.source = problem.boundary = size / 4;
    problem.lower = -30 * size;
    problem.upper = 20 * size;
    Solver solver(small, problem);
    EXPECT_EQ(solver.solve().status, Status::converged) << size;
    std::vector<double> control = values_of(solver, Quantity::control);
    for (double& value : control) value /= size;
    return control;
  };
  const std::vector<double> expected = control_over(1);
  for (const double size : {1e-160, 1e-300, 1e-306}) {
    EXPECT_THAT(control_over(size), testing::Pointwise(testing::DoubleNear(1e-7), expected));
  }
}

TEST(Status, AStateThatTendsToZeroConverges) {
  Problem problem = example2(1e-4, 0);
  Solver solver(small, problem);
  solver.solve();
  problem.beta = 1;
  solver.update(problem);
  const Result result = solver.solve_from_last();
  EXPECT_TRUE(result.succeeded()) << result.message;
  EXPECT_EQ(result.sparsity, 1);
  EXPECT_LT(result.cycles, 15);
}

Problem observed_in_a_disc(double elsewhere) {
  const auto inside = [](double x, double y) { return std::hypot(x - 0.5, y - 0.5) < 0.3; };
  Problem problem;
  problem.alpha = 1e-6;
  problem.boundary = 300;
  problem.weight = formula([=](double x, double y, double /*z*/) { return inside(x, y) ? 1 : 0; });
  problem.target =
      formula([=](double x, double y, double /*z*/) { return inside(x, y) ? 301 : elsewhere; });
  return problem;
}

TEST(ParallelWeight, WhereItIsZeroTheTargetHasNoEffect) {
  for (const bool to_discretization : {false, true}) {
    Options options;
    options.to_discretization = to_discretization;
    const Grid grid{{128, 128, 0}};
    const Result expected = Solver(grid, observed_in_a_disc(301), options).solve();
    EXPECT_NEAR(expected.objective, 2.267e-4, 1e-7);
    for (const double fill : {0.0, -9999.0, 1e300, HUGE_VAL, double{NAN}}) {
      const Result result = Solver(grid, observed_in_a_disc(fill), options).solve();
      EXPECT_EQ(result.objective, expected.objective) << fill;
      EXPECT_EQ(result.cycles, expected.cycles) << fill;
    }
  }
}

TEST(ParallelWeight, WhereItIsNotZeroTheTargetMustBeFinite) {
  Problem problem = observed_in_a_disc(NAN);
  problem.weight =
      formula([](double x, double y, double /*z*/) { return x > 0.74 && y > 0.89 ? 1 : 0; });
  EXPECT_THAT([&] { Solver(small, problem); },
              testing::ThrowsMessage<InputError>(HasSubstr("is NaN at x = 0.75, y = 0.9")));
}

TEST(SecondSolve, AFailedUpdateIsNamedAndCanBeMended) {
  Problem problem = example2(1e-4, 1e-3);
  Solver solver(small, problem);
  const double objective = solver.solve().objective;
  problem.source = formula([](double x, double /*y*/, double /*z*/) { return 1 / (x - 0.5); });
  EXPECT_THAT([&] { solver.update(problem); },
              testing::ThrowsMessage<InputError>(HasSubstr("0.5")));
  EXPECT_THROW(solver.solve(), InputError);
  solver.update(example2(1e-4, 1e-3));
  EXPECT_EQ(solver.solve().objective, objective);
}

TEST(SecondSolve, NewDataOfAnyKindGivesWhatANewSolverGives) {
  Solver solver(small, example2(1e-4, 1e-3));
  solver.solve();
  Problem linear;
  linear.alpha = 1e-3;
  linear.target = 1;
  for (const Problem& problem : {everything_varies(), linear, example2(1e-12, 1e-3),
                                 example2(1e-10, 2e-3), example2(1e-3, 0)}) {
    solver.update(problem);
    const Result result = solver.solve_from_last();
    EXPECT_TRUE(result.succeeded()) << result.message;
    EXPECT_NEAR(result.objective / Solver(small, problem).solve().objective, 1, 1e-8);
  }
}

TEST(ParallelSecondSolve, AControlWithATinyAlphaKeepsItsDigitsThroughUpdates) {
  const auto sparse = [](double alpha, double beta) {
    Problem problem = example2(alpha, beta);
    problem.upper = HUGE_VAL;
    return problem;
  };
  Solver solver(small, sparse(1e-20, 1e-3));
  ASSERT_EQ(solver.solve().status, Status::converged);
  EXPECT_EQ(solver.solve_from_last().cycles, 0);
  for (const Problem& problem : {sparse(1e-22, 2e-3), sparse(1e-4, 0), sparse(0, 1e-3)}) {
    solver.update(problem);
    const Result result = solver.solve_from_last();
    EXPECT_EQ(result.status, Status::converged) << result.message;
    EXPECT_LT(result.state_residual, 2e-10);
    EXPECT_NEAR(result.objective / Solver(small, problem).solve().objective, 1, 1e-8);
  }
}

TEST(SecondSolve, ACloseProblemTakesLessWork) {
  Solver solver(small, example2(1e-4, 1e-3));
  const int from_scratch = solver.solve().cycles;
  EXPECT_EQ(solver.solve_from_last().cycles, 0);
  solver.update(example2(1.00001e-4, 1e-3));
  EXPECT_LT(solver.solve_from_last().cycles, from_scratch);
}

struct Ramp {
  KOKKOS_INLINE_FUNCTION double operator()(double x, double y, double /*z*/) const {
    return x - 2 * y;
  }
};

TEST(Views, FunctorsViewsAndHostSamplersAgree) {
  Problem problem = example2(1e-4, 1e-3);
  problem.target = formula(Ramp{});
  Solver solver(small, problem);
  const double expected = solver.solve().objective;
  const NodeView target = to_view(solver, Quantity::target);
  const auto on_host = Kokkos::create_mirror_view_and_copy(Kokkos::HostSpace(), target);
  EXPECT_DOUBLE_EQ(on_host(0, 10, 12), 12.0 / 48 - 2 * 10.0 / 40);

  for (const Data& data : {from_functor(Ramp{}), from_view(target)}) {
    problem.target = data;
    EXPECT_NEAR(Solver(small, problem).solve().objective / expected, 1, 1e-12);
  }
  EXPECT_THAT([&] { Solver(Grid{{40, 48, 0}}, problem); },
              testing::ThrowsMessage<InputError>(HasSubstr("has 49 nodes along x, not 41")));
}

}  // namespace
}  // namespace minioc::test
