// The line searches alone, along exact Newton directions.

#include "solver/newton/line_search.hpp"

#include <gtest/gtest.h>

#include <algorithm>

#include "solver/engine.hpp"
#include "support/level.hpp"
#include "support/problems.hpp"

namespace minioc::detail {
namespace {

constexpr int cells = 24;
constexpr double alpha = 1e-9;
constexpr double beta = 1e-3;
constexpr double bound = 30;

/// The convex function of docs/method.md whose gradient the optimality system is, for Example 2.
double dual_function(const std::vector<double>& p, const std::vector<double>& g) {
  constexpr int row = cells + 1;
  double sum = 0;
  for (int j = 1; j < cells; ++j) {
    for (int n = j * row + 1; n < j * row + cells; ++n) {
      const double l_p = cells * cells * (4 * p[n] - p[n - 1] - p[n + 1] - p[n - row] - p[n + row]);
      const double u = std::min(std::max(std::abs(p[n]) - beta, 0.0) / alpha, bound);
      sum += l_p * l_p / 2 - g[n] * l_p + (std::abs(p[n]) - beta) * u - alpha / 2 * u * u;
    }
  }
  return sum;
}

/// Calls `check(system, direction, norms, solver)` for each of the first steps from zero.
template <class Check>
void for_each_newton_step(const Check& check) {
  Options options;
  options.precision = Precision::full;
  const Solver solver({{cells, cells, 0}}, test::example2(alpha, beta), options,
                      Communicator::self());
  Engine& engine = solver.engine();
  engine.prepare();
  engine.with_newton([&](auto& newton) {
    if constexpr (std::is_same_v<decltype(newton), NewtonIn<double>&>) {
      OptimalitySystem<double> system(
          Subproblem::given(engine.finest(), engine.finest().solved_law()), newton.multigrid());
      DirectSolver<double> direct(system.level());
      Norms norms = system.evaluate();
      for (int step = 0; step < 8; ++step) {
        direct.factor();
        check(system, system.find_direction([&] { direct.solve(); }), norms, solver);
      }
    }
  });
}

TEST(DualSearch, GoesNearlyToTheMinimumOfTheDualFunction) {
  int short_steps = 0;
  for_each_newton_step(
      [&](auto& system, const Direction& direction, Norms& norms, const Solver& solver) {
        const std::vector<double> g = test::values_of(solver, Quantity::target);
        const std::vector<double> before = test::values_of(solver, Quantity::adjoint);
        const double length = dual_search(system, direction, norms);
        const std::vector<double> after = test::values_of(solver, Quantity::adjoint);
        ASSERT_GT(length, 0);
        short_steps += length < 1 ? 1 : 0;

        const auto gain_at = [&](double t) {
          std::vector<double> p = before;
          for (std::size_t n = 0; n < p.size(); ++n) p[n] += t / length * (after[n] - before[n]);
          return dual_function(before, g) - dual_function(p, g);
        };
        double best = 0;
        for (double t = 1; t > 1e-6; t *= 0.97) best = std::max(best, gain_at(t));
        EXPECT_GT(gain_at(length), 0.9 * best) << "length " << length;
      });
  EXPECT_GE(short_steps, 3);
}

TEST(ControlLaw, ItsMeanSlopeEndsWhereItGivesTheWantedControl) {
  for (const double base : {0.0, 1.0}) {
    const LocalLaw<double> law{2, 1, -3, 4, base};  // u = 2 (p - 1) for p from 1 to 3
    const auto slope = [&](double wanted, double p) { return law.slope_up_to(wanted, p - base); };
    EXPECT_EQ(slope(2, 5), (4 - 2) / (5 - 2.0));
    EXPECT_EQ(slope(0, 5), (4 - 0) / (5 - 1.0));
    EXPECT_EQ(slope(-9, 5), (4 + 3) / (5 + 2.5));
    EXPECT_EQ(slope(-1, 0.5), (0 + 1) / (0.5 + 1.5));
    EXPECT_EQ(slope(3, 2), 2);
    EXPECT_EQ(slope(9, 5), 0);
  }
}

TEST(Backtracking, TakesTheLongestHalvingThatLowersTheResidual) {
  int short_steps = 0;
  for_each_newton_step([&](auto& system, const Direction& direction, Norms& norms, const Solver&) {
    const double before = norms.residual();
    const double length = backtrack(system, direction, norms);
    if (length == 0 || length == 1) return;
    ++short_steps;
    EXPECT_LT(norms.residual(), before);
    EXPECT_GT(system.advance(direction, length).residual(), (1 - 2e-4 * length) * before);
    norms = system.advance(direction, -length);
  });
  EXPECT_GE(short_steps, 1);
}

}  // namespace
}  // namespace minioc::detail
