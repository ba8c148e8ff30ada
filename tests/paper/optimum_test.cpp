#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include "paper/examples.hpp"

namespace minioc::paper {
namespace {

void expect_same_optimum(const Grid& grid, const Problem& problem, const std::vector<int>& ratios,
                         const std::vector<Cycle>& cycles) {
  const Result reference = Solver(grid, problem).solve();
  ASSERT_EQ(reference.status, Status::converged);
  ASSERT_GT(reference.at_upper * reference.sparsity, 0) << "the constraints must matter";
  for (const Method& method : every_method) {
    for (const int q : ratios) {
      for (const Cycle cycle : cycles) {
        SCOPED_TRACE(method.name + ", q = " + std::to_string(q) + ", " + "VWF"[int(cycle)]);
        const Result result = Solver(grid, problem, method.options(q, cycle)).solve();
        EXPECT_EQ(result.status, Status::converged);
        EXPECT_NEAR(result.objective / reference.objective, 1, 1e-9);
        EXPECT_EQ(result.sparsity, reference.sparsity);
      }
    }
  }
}

TEST(SameOptimum, EverySmootherRatioAndCycle) {
  expect_same_optimum({{48, 48, 0}}, example2(1e-5, 1e-3), {2, 3, 4},
                      {Cycle::V, Cycle::W, Cycle::F});
}

TEST(SameOptimum, In3D) {
  expect_same_optimum({{18, 16, 14}}, example2(1e-5, 5e-4), {2, 3, 4}, {Cycle::W});
}

TEST(SameOptimum, WithUnequalSpacingsAndShortLastCells) {
  expect_same_optimum({{129, 19, 0}}, example2(1e-5, 1e-3), {2, 4}, {Cycle::F});
}

TEST(SameOptimum, WithAWeightAndAConstantDiffusion) {
  Problem problem = example2(1e-6, 1e-4);
  problem.weight = formula([](double x, double y, double /*z*/) { return x > 0.4 ? 1 + y : 0.0; });
  problem.diffusion = 2.5;
  expect_same_optimum({{40, 40, 0}}, problem, {2}, {Cycle::W});
}

Result solve_as_in_the_paper(const Problem& problem, LineSearch search) {
  Options options = ibsr.options();
  options.post = 0;
  options.krylov = Krylov::none;
  options.linear_tolerance = 1e-10;
  options.start = Start::unconstrained;
  options.line_search = search;
  return Solver({{32, 32, 0}}, problem, options).solve();
}

TEST(PaperNewton, SolvesTheExampleOfThePaper) {
  const Problem problem = example2(1e-4, 1e-3);
  const Result result = solve_as_in_the_paper(problem, LineSearch::backtracking);
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_LE(result.newton_steps, 4);
  EXPECT_NEAR(result.objective / Solver({{32, 32, 0}}, problem).solve().objective, 1, 1e-9);
}

TEST(PaperNewton, StallsAtATinyAlphaAndNamesTheOptionThatWorks) {
  const Problem problem = example2(1e-10, 0);
  const Result stalled = solve_as_in_the_paper(problem, LineSearch::backtracking);
  EXPECT_EQ(stalled.status, Status::stalled);
  EXPECT_THAT(stalled.message, testing::HasSubstr("line_search: dual"));
  EXPECT_TRUE(solve_as_in_the_paper(problem, LineSearch::dual).succeeded());
}

}  // namespace
}  // namespace minioc::paper
