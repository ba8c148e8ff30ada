#include "benchmark/checks.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "support/problems.hpp"

namespace minioc::benchmark {
namespace {

/// base + slope * (x + 2 y)
Data ramp(double base, double slope) {
  return test::formula(
      [=](double x, double y, double /*z*/) { return base + slope * (x + 2 * y); });
}

Data diffusion() { return ramp(1, 0.5); }

Solver solver_with_every_field(const std::array<int, 3>& cells, double tolerance) {
  Problem problem;
  problem.alpha = problem.beta = 1e-3;
  problem.target = ramp(-1, 1);
  problem.source = ramp(1, -1);
  problem.lower = ramp(-3, 0.5);
  problem.upper = ramp(2, 1);
  problem.boundary = ramp(0, 0.1);
  problem.diffusion = diffusion();
  problem.weight = ramp(0.5, 1);
  Options options;
  options.tolerance = tolerance;
  return {Grid{cells, {1.5, 1, 1}}, problem, options};
}

TEST(ParallelChecks, ThePlainKernelFindsTheSolversResidual) {
  for (const auto& cells : {std::array{45, 32, 0}, std::array{14, 10, 11}}) {
    Solver solver = solver_with_every_field(cells, 1e-5);
    const Result result = solver.solve();
    const Finding finding = check_residual(solver, diffusion(), false);
    EXPECT_NEAR(finding.value, result.residual, 1e-6 * result.residual);
    EXPECT_FALSE(finding.passed());
    EXPECT_TRUE(check_residual(solver, diffusion(), false, result.residual).passed());
  }
}

TEST(ParallelChecks, EachFailsWithItsFaultAndPassesAfterwards) {
  Solver solver = solver_with_every_field({45, 32, 0}, tolerance);
  ASSERT_TRUE(solver.solve().succeeded());
  for (const bool faulty : {true, false}) {
    EXPECT_NE(check_residual(solver, diffusion(), faulty).passed(), faulty);
    EXPECT_NE(check_stencil(solver, diffusion(), faulty).passed(), faulty);
    EXPECT_NE(check_optimality(solver, faulty).passed(), faulty);
  }
}

std::vector<Size> sizes_with_errors(const std::array<double, 3>& errors) {
  std::vector<Size> sizes(3);
  for (int n = 0; n < 3; ++n) {
    sizes[n].grid.cells = {64 >> n, 64 >> n, 0};
    sizes[n].state_error = std::pow(4, n);
    sizes[n].adjoint_error = errors[n];
  }
  return sizes;
}

TEST(Checks, TheOrderMustBeTwoOnBothSteps) {
  EXPECT_TRUE(check_order(sizes_with_errors({1, 4.2, 16})).passed());
  EXPECT_FALSE(check_order(sizes_with_errors({1, 4, 8})).passed());
  EXPECT_FALSE(check_order(sizes_with_errors({1, 8, 32})).passed());
  EXPECT_FALSE(check_order(sizes_with_errors({0, 0, 0})).passed());
  EXPECT_FALSE(check_order(sizes_with_errors({NAN, 4, 16})).passed());
}

TEST(Checks, BothErrorsMustBeNearThoseOfTheDiscretisation) {
  const auto passes = [](double of_state, double of_adjoint) {
    Size size;
    size.grid.cells = {100, 100, 0};
    size.state_error = of_state * 0.2737e-4;
    size.adjoint_error = of_adjoint * 0.00754e-4;
    return check_accuracy(size).passed();
  };
  EXPECT_TRUE(passes(1.2, 1.2));
  EXPECT_FALSE(passes(1.3, 1));
  EXPECT_FALSE(passes(1, 1.3));
  EXPECT_FALSE(passes(NAN, 1));
  EXPECT_FALSE(passes(1, NAN));
}

TEST(Checks, ALaterGoodRepeatHidesNoBadOne) {
  Result good;
  good.status = Status::converged;
  good.objective = 1;
  Result not_a_number = good;
  not_a_number.objective = NAN;
  Result stalled = good;
  stalled.status = Status::stalled;
  for (const Result& bad : {not_a_number, stalled}) {
    RepeatsCheck repeats(good);
    repeats.compare(good);
    EXPECT_TRUE(repeats.finding().passed());
    repeats.compare(bad);
    repeats.compare(good);
    EXPECT_FALSE(repeats.finding().passed());
  }
}

}  // namespace
}  // namespace minioc::benchmark
