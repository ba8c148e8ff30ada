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
  expect_same_optimum({{40, 40, 0}}, example2(1e-5, 1e-3), {2, 3, 4},
                      {Cycle::V, Cycle::W, Cycle::F});
}

TEST(SameOptimum, In3D) {
  const Grid grid{{18, 12, 10}};
  expect_same_optimum(grid, example2(1e-5, 5e-4), {2}, {Cycle::V});
  expect_same_optimum(grid, example2(1e-5, 5e-4), {3}, {Cycle::F});
  expect_same_optimum(grid, example2(1e-5, 5e-4), {4}, {Cycle::W});
}

TEST(SameOptimum, WithUnequalSpacingsAndShortLastCells) {
  expect_same_optimum({{65, 11, 0}}, example2(1e-5, 1e-3), {2, 4}, {Cycle::F});
}

TEST(SameOptimum, WithAWeightAndAConstantDiffusion) {
  Problem problem = example2(1e-6, 1e-4);
  problem.weight = formula([](double x, double y, double /*z*/) { return x > 0.4 ? 1 + y : 0.0; });
  problem.diffusion = 2.5;
  expect_same_optimum({{40, 40, 0}}, problem, {2}, {Cycle::W});
}

Result solve_as_in_the_paper(const Problem& problem, LineSearch search) {
  Options options = ibsr.as_in_the_paper();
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

/// Shared among the ranks with the default traversal, against flat on one rank.
void expect_same_iterates(const Grid& grid, Options options) {
  options.precision = Precision::full;
  options.start = Start::zero;
  options.krylov = Krylov::none;
  options.linear_tolerance = 0.99;
  options.max_steps = 2;
  Problem problem = example2(1e-5, 0);
  problem.weight = formula([](double x, double y, double z) { return 1 + x * y + z; });
  const Result shared = Solver(grid, problem, options).solve();
  options.traversal = Traversal::flat;
  const Result alone = Solver(grid, problem, options, Communicator::self()).solve();
  EXPECT_GT(alone.at_upper, 0);
  EXPECT_NEAR(shared.residual / alone.residual, 1, 1e-8);
  EXPECT_NEAR(shared.objective / alone.objective, 1, 1e-10);
}

TEST(ParallelSmoothers, InexactBraessSarazinDoesNotDependOnRanksOrTraversal) {
  struct Case {
    int q, steps, pre, post;
  };
  for (const Method& method : {ibsr, chebyshev}) {
    // Chebyshev's steps outrun the halo. CG exchanges at every step, and each magnifies the
    // rounding of its sums, whose order depends on the ranks.
    const int many = method.schur_solver == SchurSolver::chebyshev ? 7 : 4;
    const std::vector<Case> cases{{2, 2, 1, 1}, {2, 1, 2, 0}, {3, 3, 0, 2}, {4, many, 1, 1}};
    for (const Case& test : cases) {
      SCOPED_TRACE(method.name + ", steps: " + std::to_string(test.steps));
      Options options = method.options(test.q);
      options.schur_steps = test.steps;
      options.pre = test.pre;
      options.post = test.post;
      expect_same_iterates({{201, 170, 0}}, options);
    }
    expect_same_iterates({{25, 22, 27}}, method.options());
  }
}

TEST(ParallelSmoothers, NorDoesExactBraessSarazin) {
  expect_same_iterates({{90, 81, 0}}, bsr.options(2, Cycle::V));
  expect_same_iterates({{12, 11, 13}}, bsr.options(3, Cycle::V));
}

TEST(ParallelSmoothers, NorDoesCollectiveJacobi) {
  expect_same_iterates({{201, 170, 0}}, cjr.options(3, Cycle::F));
  expect_same_iterates({{201, 170, 0}}, cjr_f.as_in_the_paper(4));
  expect_same_iterates({{25, 22, 27}}, cjr.options());
}

TEST(ParallelSmoothers, TheSeededStartGivesOneRate) {
  const Grid grid{{150, 130, 0}};
  for (const Method& method : {cjr, ibsr}) {
    const Options options = method.as_in_the_paper();
    EXPECT_NEAR(factor_after(3, grid, 1e-6, options),
                factor_after(3, grid, 1e-6, options, Communicator::self()), 1e-9);
  }
}

}  // namespace
}  // namespace minioc::paper
