#include <gtest/gtest.h>

#include "minioc/fourier/analyze.hpp"
#include "paper/examples.hpp"

namespace minioc::paper {
namespace {

/// A W-cycle converges nearly as two grids do. From a random start its factor approaches the
/// analysis from below, so this measures the later cycles only.
void expect_predicted(const Grid& grid, double alpha, const Method& method, Options options) {
  options.precision = Precision::full;
  Problem problem;
  problem.alpha = alpha;
  const double predicted = analyze(grid, problem, options).two_grid_factor;
  constexpr int cycles = 40;
  const double measured = std::pow(factor_after(2 * cycles, grid, alpha, options), 2) /
                          factor_after(cycles, grid, alpha, options);
  EXPECT_NEAR(measured / predicted, 1, 0.08)
      << method.name << ", q = " << options.coarsening << ", alpha = " << alpha << ": measured "
      << measured << ", predicted " << predicted;
}

TEST(TwoGridFactor, PredictsMeasuredRatesIn2D) {
  for (const Method& method : {red_black, cjr, bsr, chebyshev}) {
    for (const int q : {2, 3, 4}) {
      const int cells = q == 2 ? 32 : q == 3 ? 54 : 64;
      for (const double alpha : {1e-4, 1e-9}) {
        expect_predicted({{cells, cells, 0}}, alpha, method, method.options(q));
      }
    }
  }
}

TEST(TwoGridFactor, PredictsMeasuredRatesIn3D) {
  for (const Method& method : {red_black, cjr, chebyshev}) {
    for (const int q : {2, 3}) {
      const int cells = q == 3 ? 27 : 32;
      expect_predicted({{cells, cells, cells}}, 1e-4, method, method.options(q));
    }
  }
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

}  // namespace
}  // namespace minioc::paper
