#include <gtest/gtest.h>

#include "benchmark/checks.hpp"
#include "minioc/analysis/rate.hpp"
#include "multigrid/transfer/weights.hpp"
#include "problem/faults.hpp"
#include "solver/engine.hpp"
#include "support/problems.hpp"

namespace minioc::test {
namespace {

using detail::Axis;
using detail::Mesh;

TEST(ParallelStencil, IsTheAssembledMatrix) {
  for (const Grid& grid : {Grid{{150, 45, 0}, {2, 1, 1}}, Grid{{37, 9, 12}, {1, 0.5, 3}}}) {
    for (const Data& diffusion : {Data(2.5), inclusion(1e4), everything_varies().diffusion}) {
      Problem problem = example2(1e-4, 0);
      problem.diffusion = diffusion;
      Solver solver(grid, problem);
      EXPECT_LT(benchmark::check_stencil(solver, diffusion, false).value, 1e-14);
    }
  }
}

/// Calls `check(fine, coarse, q)` for axes with and without a short last cell.
template <class Check>
void for_each_pair_of_axes(const Check& check) {
  for (const int q : {2, 3, 4}) {
    for (const int cells : {192, 197, 203}) {
      Mesh fine(Grid{{cells, cells, 0}});
      for (int level = 0; level < 2; ++level) {
        const Mesh coarse = fine.coarsened({q, q, 1});
        check(fine.axes[0], coarse.axes[0], q);
        fine = coarse;
      }
    }
  }
}

TEST(Interpolation, IsExactForItsPolynomials) {
  for_each_pair_of_axes([](const Axis& fine, const Axis& coarse, int q) {
    for (const int points : {2, 4}) {
      const auto polynomial = [&](double x) { return std::pow(x / 100 - 0.7, points - 1); };
      for (int node = 1; node < fine.cells; ++node) {
        double sum = 0;
        for (int tap = 2 - points; tap < points; ++tap) {
          sum += interpolation_weight(fine, coarse, points, node, tap) *
                 polynomial(coarse.position(node / q + tap));
        }
        ASSERT_NEAR(sum, polynomial(fine.position(node)), 1e-13) << q << ", " << node;
      }
    }
  });
}

TEST(Restriction, IsAnAverage) {
  for_each_pair_of_axes([](const Axis& fine, const Axis& coarse, int q) {
    for (int node = 1; node < coarse.cells; ++node) {
      double sum = 0;
      for (int tap = 1 - q; tap < q; ++tap) sum += restriction_weight(fine, coarse, node, tap);
      ASSERT_NEAR(sum, 1, 1e-14) << q << ", " << node;
    }
  });
}

TEST(Cycle, ItsFactorDependsNeitherOnAlphaNorOnTheCellCount) {
  for (const Grid& grid :
       {Grid{{128, 128, 0}}, Grid{{127, 127, 0}}, Grid{{129, 129, 0}}, Grid{{100, 100, 0}}}) {
    for (const double alpha : {1e-2, 1e-6, 1e-12}) {
      for (const Cycle cycle : {Cycle::V, Cycle::W, Cycle::F}) {
        Problem problem;
        problem.alpha = alpha;
        Options options;
        options.cycle = cycle;
        Solver solver(grid, problem, options);
        EXPECT_LT(measure_rate(solver).factor, 0.14) << grid.cells[0] << ", " << alpha;
      }
    }
  }
}

TEST(Cycle, OpenWallsHardlySlowItOnAnyCellCount) {
  for (const int cells : {64, 65, 66, 100}) {
    for (const Wall& wall : {Wall::insulated(), Wall::with_transfer(3), Wall::with_transfer(1e6)}) {
      for (const Data& diffusion : {Data(1), inclusion(1e3)}) {
        Problem problem;
        problem.alpha = 1e-2;
        problem.diffusion = diffusion;
        problem.walls.all = wall;
        problem.walls.x_low = Wall{};
        Solver solver({{cells, cells, 0}}, problem);
        EXPECT_LT(measure_rate(solver, {1, 1e-7}).factor, 0.25)
            << cells << " cells, transfer " << wall.transfer.constant() << ", constant "
            << diffusion.is_constant();
      }
    }
  }
}

TEST(Cycle, OverRelaxingSavesAFifthOfTheCyclesIn3D) {
  const auto cycles_with = [](Damping::Rule rule) {
    Options options;
    options.damping.rule = rule;
    return Solver({{32, 32, 32}}, example2(1e-4, 1e-3), options).solve().cycles;
  };
  EXPECT_LE(5 * cycles_with(Damping::Rule::automatic), 4 * cycles_with(Damping::Rule::optimal));
}

TEST(ParallelOperators, FollowTheDiffusionOnlyFromTheLevelOnWhichItIsRough) {
  const auto first_adapted = [](const Data& diffusion) {
    Problem problem = example2(1e-4, 1e-3);
    problem.diffusion = diffusion;
    Solver solver({{128, 128, 0}}, problem);
    const Result result = solver.solve();
    EXPECT_TRUE(result.succeeded() && !result.escalated);
    EXPECT_EQ(solver.options().precision, Precision::single);
    const auto& transfers = solver.engine().hierarchy().transfers;
    return std::find_if(transfers.begin(), transfers.end(),
                        [](const auto& one) { return one.is_adapted(); }) -
           transfers.begin();
  };
  // Neighbouring edges differ by exp(rate h), which passes 1.3 on 16 cells.
  const auto growing = [](double rate) {
    return formula([rate](double x, double, double) { return std::exp(rate * (x - 0.5)); });
  };
  EXPECT_EQ(first_adapted(growing(1)), 5);
  EXPECT_EQ(first_adapted(growing(5)), 3);
  EXPECT_EQ(first_adapted(inclusion(10)), 0);
}

// The layers lie across x, and each axis ends in a short coarse cell.
TEST(ParallelCoarseEdges, ConductInSeriesAcrossLayersAndInParallelAlongThem) {
  constexpr int cells = 383;
  Problem problem = example2(1e-4, 0);
  problem.diffusion =
      formula([](double x, double, double) { return std::pow(10, 2 * std::sin(500 * x)); });
  problem.walls.x_low = problem.walls.x_high = Wall::insulated();
  const Solver solver({{cells, cells, 0}}, problem);
  detail::Hierarchy& hierarchy = solver.engine().hierarchy();
  std::deque<detail::Level<double>> levels;
  for (detail::Subgrid& grid : hierarchy.grids) levels.emplace_back(grid);
  build_diffusion(hierarchy, solver.engine().finest(), detail::Coarsening::thrifty, levels);
  ASSERT_TRUE(levels[1].diffusion.two_colours_suffice());
  EXPECT_FALSE(levels[2].diffusion.two_colours_suffice());

  const auto edge = [&](int level, int axis, int i, int j) {
    const detail::Coefficient edges(levels[level].diffusion.memory().slice(axis));
    return value_at(levels[level].grid, edges, {i, j, 0});
  };
  for (int i = 0; i < cells / 2; ++i) {
    const double resistance = 1 / edge(0, 0, 2 * i, 10) + 1 / edge(0, 0, 2 * i + 1, 10);
    for (const int j : {5, cells / 2})
      EXPECT_NEAR(2 * edge(1, 0, i, j) * resistance, 1, 1e-13) << i << ", " << j;
  }
  const auto through_a_cut = [&](int level, int j) {
    const Axis& x = levels[level].grid.plan.mesh.axes[0];
    double sum = 0;
    for (int i = 0; i <= x.cells; ++i) sum += x.volume(i) * edge(level, 1, i, j);
    return sum;
  };
  EXPECT_NEAR(4 * through_a_cut(1, 5) / through_a_cut(0, 10), 1, 1e-13);
}

TEST(Cycle, UnequalSpacingsCoarsenOneAxisFirst) {
  Problem problem;
  problem.alpha = 1e-4;
  Solver solver({{256, 16, 0}}, problem);
  EXPECT_EQ(solver.engine().hierarchy().grids[0].plan.ratio, (detail::Ratio{2, 1, 1}));
  EXPECT_LT(measure_rate(solver).factor, 0.14);
}

}  // namespace
}  // namespace minioc::test
