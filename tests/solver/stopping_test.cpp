// The stopping tests and the rule for a stall, on made-up norms.

#include "solver/newton/stopping.hpp"

#include <gtest/gtest.h>

namespace minioc::detail {
namespace {

Norms all_at(double residual) {
  const Balance each{residual, 1, 1e-14};
  return {{each, each, each}};
}

constexpr std::array each_equation{&Balances::state, &Balances::adjoint, &Balances::bounds};

TEST(Stopping, NotANumberMeetsNoTest) {
  for (const auto equation : each_equation) {
    Norms broken = all_at(0);
    (broken.*equation).residual = NAN;
    EXPECT_FALSE(within(1e-10).is_met(Trail(broken)));
    EXPECT_FALSE(broken.are_finite());
  }
}

TEST(Stopping, EachEquationMustHoldAgainstItsOwnTerms) {
  EXPECT_TRUE(within(1e-10).is_met(Trail(all_at(1e-11))));
  for (const auto equation : each_equation) {
    Norms hidden = all_at(1e-11);
    hidden.*equation = {1e-11, 1e-10, 1e-24};
    EXPECT_FALSE(within(1e-10).is_met(Trail(hidden)));
    EXPECT_NEAR(within(1e-10).shortfall(Trail(hidden)), 1e9, 1);
    EXPECT_TRUE(within(1e-10, &Balances::joint).is_met(Trail(hidden)));
  }
}

TEST(Stopping, NearTheFloorItStopsOnceTheResidualDoes) {
  Trail trail(all_at(1e-13));
  EXPECT_FALSE(within(1e-14).is_met(trail));
  trail.advance(all_at(5e-14), 1);
  EXPECT_FALSE(within(1e-14).is_met(trail));
  trail.advance(all_at(5e-14), 1);
  EXPECT_TRUE(within(1e-14).is_met(trail));
}

TEST(Stopping, ADropCountsAfterAFullStepAndTestsCompose) {
  const StoppingTest either = within(1e-10) || after_drop(0.1);
  Trail trail(all_at(1));
  EXPECT_DOUBLE_EQ(either.shortfall(trail), 10);
  trail.advance(all_at(0.05), 0.5);
  EXPECT_FALSE(either.is_met(trail));
  EXPECT_FALSE(after_steps(2).is_met(trail));
  trail.advance(all_at(0.05), 1);
  EXPECT_TRUE(either.is_met(trail));
  EXPECT_TRUE(after_steps(2).is_met(trail));
  EXPECT_TRUE(either.is_met(Trail(all_at(1e-11))));
}

int steps_until_it_runs_out(double rate, double length) {
  Patience patience;
  int steps = 0;
  for (double residual = 1; !patience.has_run_out() && steps < 100; residual *= rate, ++steps)
    patience.note(residual, length);
  return steps;
}

TEST(Patience, RunsOutWithoutProgressAndLaterForShortSteps) {
  EXPECT_EQ(steps_until_it_runs_out(1, 1), 17);
  EXPECT_EQ(steps_until_it_runs_out(1, 0.3), 32);
  EXPECT_EQ(steps_until_it_runs_out(0.98, 1), 100);
}

}  // namespace
}  // namespace minioc::detail
