#include <gtest/gtest.h>

#include "minioc/fourier/analyze.hpp"
#include "paper/examples.hpp"

namespace minioc::paper {
namespace {

double two_grid_factor(const Grid& grid, double alpha, const Options& options) {
  Problem problem;
  problem.alpha = alpha;
  return analyze(grid, problem, options).two_grid_factor;
}

/// A W-cycle converges nearly as two grids do. From a random start its factor approaches the
/// analysis from below, so this measures the later cycles only.
void expect_predicted(const Grid& grid, double alpha, const Method& method, Options options) {
  options.precision = Precision::full;
  const double predicted = two_grid_factor(grid, alpha, options);
  constexpr int cycles = 40;
  const double measured = std::pow(factor_after(2 * cycles, grid, alpha, options), 2) /
                          factor_after(cycles, grid, alpha, options);
  EXPECT_NEAR(measured / predicted, 1, 0.08)
      << method.name << ", q = " << options.coarsening << ", alpha = " << alpha << ": measured "
      << measured << ", predicted " << predicted;
}

TEST(TwoGridFactor, PredictsMeasuredRatesIn2D) {
  for (const Method& method : {red_black, cjr, chebyshev}) {
    expect_predicted({{32, 32, 0}}, 1e-4, method, method.options(2));
    expect_predicted({{32, 32, 0}}, 1e-9, method, method.options(2));
    expect_predicted({{54, 54, 0}}, 1e-4, method, method.options(3));
    expect_predicted({{64, 64, 0}}, 1e-9, method, method.options(4));
  }
  expect_predicted({{16, 16, 0}}, 1e-8, bsr, bsr.options(2));
  expect_predicted({{24, 24, 0}}, 1e-4, bsr, bsr.options(3));
}

TEST(TwoGridFactor, PredictsMeasuredRatesIn3D) {
  expect_predicted({{32, 32, 32}}, 1e-4, red_black, red_black.options(2));
  expect_predicted({{27, 27, 27}}, 1e-4, cjr, cjr.options(3));
  expect_predicted({{27, 27, 27}}, 1e-4, chebyshev, chebyshev.options(3));
}

TEST(TwoGridFactor, PredictsSemiCoarseningAndOtherDampings) {
  for (const Method& method : {red_black, cjr, chebyshev}) {
    Options options = method.options();
    options.post = 0;
    expect_predicted({{128, 32, 0}}, 1e-4, method, options);
    options.damping = {Damping::Rule::fixed, 0.6};
    expect_predicted({{64, 64, 0}}, 1e-4, method, options);
  }
}

TEST(TwoGridFactor, EstimatesConjugateGradientsWhereTheCouplingIsWeak) {
  for (const int q : {2, 3, 4}) {
    const Grid grid{{72, 72, 0}};
    Options options = ibsr.as_in_the_paper(q);
    for (options.schur_steps = 1; options.schur_steps <= 3; ++options.schur_steps) {
      EXPECT_NEAR(factor_after(16, grid, 1e-4, options), two_grid_factor(grid, 1e-4, options), 0.1)
          << "q = " << q << ", steps: " << options.schur_steps;
    }
  }
}

TEST(LinearProblem, EverySmootherRatioAndCycleConvergesWithoutKrylov) {
  for (const Grid& grid : {Grid{{36, 36, 0}}, Grid{{18, 18, 18}}}) {
    for (const Method& method : {cjr, cjr_f, bsr, ibsr, chebyshev}) {
      for (const int q : {2, 3, 4}) {
        const double bound = two_grid_factor(grid, 1e-4, method.as_in_the_paper(q)) + 0.1;
        for (const Cycle cycle : {Cycle::V, Cycle::W, Cycle::F}) {
          EXPECT_LT(factor_after(3, grid, 1e-4, method.as_in_the_paper(q, cycle)),
                    std::min(bound, 0.95))
              << method.name << ", q = " << q << ", " << "VWF"[int(cycle)];
        }
      }
    }
  }
}

TEST(Damping, OptimalBeatsFixedAboveTheThresholdOnly) {
  const auto gain = [](double alpha) {
    return factor_after(4, {{32, 32, 0}}, alpha, cjr_f.as_in_the_paper()) /
           factor_after(4, {{32, 32, 0}}, alpha, cjr.as_in_the_paper());
  };
  EXPECT_NEAR(gain(1e-4), 1, 1e-6);
  EXPECT_GT(gain(1e-12), 10);
}

TEST(Damping, TunedBeatsThePapersAtASmallAlpha) {
  for (const Method& method : {bsr, ibsr, chebyshev}) {
    Options options = method.as_in_the_paper();
    const double optimal = factor_after(8, {{32, 32, 0}}, 1e-12, options);
    options.damping.rule = Damping::Rule::tuned;
    EXPECT_LT(factor_after(8, {{32, 32, 0}}, 1e-12, options), 0.8 * optimal) << method.name;
  }
}

}  // namespace
}  // namespace minioc::paper
