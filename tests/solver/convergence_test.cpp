// How accurate the default method is, and how much work it takes.

#include <gtest/gtest.h>

#include <algorithm>

#include "support/problems.hpp"

namespace minioc::test {
namespace {

double bump(double x, double y, double z, int dimension) {
  return std::sin(pi * x) * std::sin(2 * pi * y) * (dimension == 3 ? std::sin(pi * z) : 1);
}

/// A problem whose state is `bump` and whose adjoint is a multiple of it.
struct Manufactured {
  Problem problem;
  Data state;
  Data adjoint;
  Data control;

  Manufactured(int dimension, double alpha, bool constrained) {
    const double eigenvalue = (dimension == 3 ? 6 : 5) * pi * pi;
    const double size = 20 * alpha;
    const double beta = constrained ? size / 4 : 0;
    const double bound = constrained ? 10 : INFINITY;
    const auto times = [=](double factor) {
      return formula(
          [=](double x, double y, double z) { return factor * bump(x, y, z, dimension); });
    };
    state = times(1);
    adjoint = times(size);
    problem.alpha = alpha;
    problem.beta = beta;
    problem.lower = -bound;
    problem.upper = bound;
    problem.target = times(1 + size * eigenvalue);
    const auto u = [=](double x, double y, double z) {
      const double p = size * bump(x, y, z, dimension);
      return std::copysign(std::fmin(std::fmax(std::abs(p) - beta, 0) / alpha, bound), p);
    };
    control = formula(u);
    problem.source = formula([=](double x, double y, double z) {
      return eigenvalue * bump(x, y, z, dimension) - u(x, y, z);
    });
  }
};

Grid cube(int dimension, int cells) { return {{cells, cells, dimension == 3 ? cells : 0}}; }

TEST(Accuracy, IsOfSecondOrder) {
  for (const int dimension : {2, 3}) {
    for (const bool constrained : {false, true}) {
      SCOPED_TRACE(testing::Message() << dimension << "D, constrained " << constrained);
      const Manufactured exact(dimension, 1e-3, constrained);
      const int cells = dimension == 2 ? 50 : 20;
      Solver coarse(cube(dimension, cells), exact.problem);
      Solver fine(cube(dimension, 2 * cells), exact.problem);
      ASSERT_TRUE(coarse.solve().succeeded());
      ASSERT_TRUE(fine.solve().succeeded());
      const auto order = [&](Quantity quantity, const Data& data) {
        return std::log2(coarse.error(quantity, data) / fine.error(quantity, data));
      };
      EXPECT_NEAR(order(Quantity::state, exact.state), 2, 0.1);
      EXPECT_NEAR(order(Quantity::adjoint, exact.adjoint), 2, 0.1);
    }
  }
}

Data copy_of(const Solver& solver, Quantity quantity) {
  return Data::on_host(
      [values = values_of(solver, quantity)](const Grid& grid, const Box& block, double* out) {
        for (int k = block.begin[2]; k < block.end[2]; ++k) {
          for (int j = block.begin[1]; j < block.end[1]; ++j) {
            const auto row = (std::int64_t{k} * (grid.cells[1] + 1) + j) * (grid.cells[0] + 1);
            out = std::copy_n(values.begin() + row + block.begin[0], block.extent(0), out);
          }
        }
      });
}

void expect_less_than_the_discretisation_error(const Grid& grid,
                                               const std::vector<double>& alphas) {
  Options full_multigrid;
  full_multigrid.to_discretization = true;
  for (const double alpha : alphas) {
    for (const bool constrained : {false, true}) {
      SCOPED_TRACE(testing::Message() << grid.cells[0] << " cells, alpha " << alpha
                                      << ", constrained " << constrained);
      const Manufactured exact(grid.dimension(), alpha, constrained);
      Solver tight(grid, exact.problem);
      Solver quick(grid, exact.problem, full_multigrid);
      const Result tight_result = tight.solve();
      const Result quick_result = quick.solve();
      ASSERT_TRUE(quick_result.succeeded());
      if (alpha >= (constrained ? 1e-2 : 1e-6)) {
        EXPECT_LT(quick_result.cycles, tight_result.cycles);
      }
      for (const auto& [quantity, continuous] :
           {std::pair{Quantity::state, exact.state}, std::pair{Quantity::control, exact.control}}) {
        EXPECT_LT(quick.error(quantity, copy_of(tight, quantity)),
                  tight.error(quantity, continuous))
            << static_cast<int>(quantity);
      }
    }
  }
}

TEST(Accuracy, FullMultigridLeavesLessThanTheDiscretisationError) {
  for (const Grid& grid : {cube(2, 256), cube(2, 101), cube(3, 32), cube(3, 27)}) {
    expect_less_than_the_discretisation_error(grid, {1e-2, 1e-6, 1e-9, 1e-12});
  }
}

TEST(LargeAccuracy, ItDoesSoWhereFineLevelsAreVisitedOnce) {
  expect_less_than_the_discretisation_error(cube(2, 2001), {1e-2, 1e-9});
}

class Example2 : public testing::TestWithParam<int> {};

TEST_P(Example2, ConvergesForEveryAlpha) {
  const int cells = GetParam();
  Solver solver(cube(2, cells), example2(1, 0));
  for (const double beta : {0.0, 1e-3}) {
    for (const double alpha : {1e-2, 1e-4, 1e-6, 1e-8, 1e-10, 1e-12}) {
      SCOPED_TRACE(testing::Message() << "alpha " << alpha << ", beta " << beta);
      solver.update(example2(alpha, beta));
      const Result result = solver.solve();
      EXPECT_EQ(result.status, Status::converged);
      EXPECT_LE(result.residual, 1e-10);
      if (alpha >= 1e-8 && cells >= 512) {
        EXPECT_LE(result.cycles, 10);
      }
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Small, Example2, testing::Values(16, 32, 45, 64, 127, 256));
INSTANTIATE_TEST_SUITE_P(Large, Example2, testing::Values(512, 1024));

int cycles_for(const Grid& grid, const Data& diffusion, const Options& options = {}) {
  Problem problem = example2(1e-4, 1e-3);
  problem.diffusion = diffusion;
  const Result result = Solver(grid, problem, options).solve();
  EXPECT_TRUE(result.succeeded()) << result.message;
  return result.cycles;
}

TEST(Diffusion, ASmoothOneAtMostDoublesTheCycles) {
  const Data smooth = formula([](double /*x*/, double y, double /*z*/) { return y * y + 0.05; });
  for (const Grid& grid : {cube(2, 100), cube(2, 256), cube(3, 24)}) {
    EXPECT_LE(cycles_for(grid, smooth), 2 * cycles_for(grid, 1.0)) << grid.cells[0];
  }
}

TEST(Diffusion, CyclesForAJumpDoNotGrowWithTheGrid) {
  Options in_double;  // At such a contrast, rounding to single costs a cycle here and there.
  in_double.precision = Precision::full;
  const auto cycles_on = [&](int dimension, int cells) {
    EXPECT_LE(cycles_for(cube(dimension, cells), inclusion(1e4)), 16) << cells;
    return cycles_for(cube(dimension, cells), inclusion(1e4), in_double);
  };
  const int on_coarse_grid = cycles_on(2, 63);
  EXPECT_LE(on_coarse_grid, 16);
  for (const int cells : {128, 301}) EXPECT_LE(cycles_on(2, cells), on_coarse_grid + 1) << cells;
  EXPECT_LE(cycles_on(3, 36), cycles_on(3, 18) + 1);
}

Data insulating_disc() {
  return formula([](double x, double y, double /*z*/) {
    return std::pow(x - 0.4, 2) + std::pow(y - 0.6, 2) < 0.0301 ? 1e-4 : 1;
  });
}

TEST(LargeDiffusion, AnInsulatorTakesFewCyclesOnAnyGrid) {
  constexpr int few = 40;
  for (const int cells : {128, 160, 200, 256})
    EXPECT_LE(cycles_for(cube(2, cells), insulating_disc()), few) << cells;
  // On a coarser grid single nodes block the steps, so that its count is a matter of chance.
  int total = 0;
  int grids = 0;
  for (int cells = 48; cells < 128; cells += 8, ++grids)
    total += cycles_for(cube(2, cells), insulating_disc());
  EXPECT_LE(total, few * grids);
}

TEST(Escalation, LeavesEasyProblemsAlone) {
  Problem smooth = example2(1e-4, 1e-3);
  smooth.diffusion = formula([](double x, double y, double /*z*/) { return 1 + x * y; });
  Problem conductor = example2(1e-4, 1e-3);
  conductor.diffusion = inclusion(1e3);
  for (const Problem& problem : {example2(1e-4, 1e-3), example2(1e-12, 1e-3), smooth, conductor}) {
    EXPECT_FALSE(Solver(cube(2, 160), problem).solve().escalated) << problem.alpha;
  }
}

/// The control acts along one wall, and a strip along the opposite one is observed.
Problem far_from_the_observer(double alpha) {
  Problem problem;
  problem.alpha = alpha;
  problem.target = formula([](double x, double y, double /*z*/) { return 1 + x * y; });
  problem.weight = formula([](double x, double /*y*/, double /*z*/) { return x < 0.5 ? 1 : 0; });
  problem.upper =
      formula([](double x, double /*y*/, double /*z*/) { return x > 0.7 ? HUGE_VAL : 0; });
  problem.lower =
      formula([](double x, double /*y*/, double /*z*/) { return x > 0.7 ? -HUGE_VAL : 0; });
  return problem;
}

TEST(Cycles, AreFewWhereTheControlAndTheWeightLieApart) {
  const Result result = Solver(cube(2, 256), far_from_the_observer(1e-7)).solve();
  EXPECT_EQ(result.status, Status::converged);
  EXPECT_FALSE(result.escalated);
  EXPECT_LE(result.cycles, 12);
}

TEST(ParallelCycles, HardlyGrowWhereTheSpacingsDiffer) {
  const int on_cubes = cycles_for(cube(3, 32), 1.0);
  for (const std::array<double, 3> size : {std::array{2.0, 1.3, 1.0}, std::array{1.0, 1.0, 0.4}})
    EXPECT_LE(cycles_for({{32, 32, 32}, size}, 1.0), on_cubes + 3) << size[0];
}

TEST(Escalation, TriesSinglePrecisionAtAnyContrastUnlessAMethodIsNamed) {
  Problem problem = example2(1e-4, 1e-3);
  problem.diffusion = inclusion(1e5);
  Options named;
  named.krylov = Krylov::none;
  Solver usual(cube(2, 128), problem);
  Solver exact(cube(2, 128), problem, named);
  EXPECT_NEAR(usual.solve().objective / exact.solve().objective, 1, 1e-9);
  EXPECT_EQ(usual.options().precision, Precision::single);
  EXPECT_EQ(exact.options().precision, Precision::full);
}

TEST(ParallelEscalation, ChangesThePrecisionAndLastsForOneProblem) {
  const Grid grid{{140, 125, 0}};
  Solver solver(grid, far_from_the_observer(1e-13));
  ASSERT_EQ(solver.options().precision, Precision::single);
  const Result hard = solver.solve();
  EXPECT_TRUE(hard.succeeded()) << hard.message;
  EXPECT_TRUE(hard.escalated);
  EXPECT_EQ(solver.options().precision, Precision::full);
  const Result alone = Solver(grid, far_from_the_observer(1e-13), {}, Communicator::self()).solve();
  EXPECT_NEAR(hard.objective / alone.objective, 1, 1e-8);

  solver.update(example2(1e-4, 1e-3));
  EXPECT_FALSE(solver.solve().escalated);
  EXPECT_EQ(solver.options().precision, Precision::single);
}

TEST(Weight, ASmallObservedRegionConvergesAtASmallAlpha) {
  for (const double beta : {0.0, 1e-3}) {
    Problem problem = example2(1e-9, beta);
    problem.weight =
        formula([](double x, double y, double /*z*/) { return x > 0.6 && y > 0.6 ? 1 : 0; });
    EXPECT_EQ(Solver(cube(2, 128), problem).solve().status, Status::converged);
  }
}

TEST(AnyGrid, EveryCycleRatioAndSmootherFindsOneOptimum) {
  for (const Grid& grid : {Grid{{2, 2, 0}}, Grid{{2, 2, 2}}, Grid{{3, 70, 0}},
                           Grid{{100, 45, 0}, {2, 1, 1}}, Grid{{13, 7, 10}, {1, 0.2, 3}}}) {
    Problem problem = everything_varies();
    problem.upper = 40;
    const Result expected = Solver(grid, problem).solve();
    ASSERT_TRUE(expected.succeeded());
    for (const Smoother smoother : {Smoother::red_black, Smoother::cjr}) {
      for (const auto& [cycle, q] :
           {std::pair{Cycle::V, 2}, std::pair{Cycle::W, 3}, std::pair{Cycle::F, 4}}) {
        SCOPED_TRACE(testing::Message() << grid.cells[0] << " cells, q " << q << ", smoother "
                                        << static_cast<int>(smoother));
        Options options;
        options.smoother = smoother;
        options.cycle = cycle;
        options.coarsening = q;
        const Result result = Solver(grid, problem, options).solve();
        EXPECT_TRUE(result.succeeded()) << result.message;
        EXPECT_NEAR(result.objective / expected.objective, 1, 1e-8);
      }
    }
  }
}

}  // namespace
}  // namespace minioc::test
