#pragma once

#include "problem/discretization.hpp"
#include "solver/verdict/balance.hpp"

namespace minioc::detail {

/// The state's error as far as the objective feels it, from the adjoint times the state equation's
/// residual. Rounding cancels in that sum, so it sees what a floor may hide. All three are norms.
struct StateError {
  double error = 0;
  double state = 0;     ///< Less its mean.
  double of_loads = 0;  ///< The most that the state equation's terms could move the state.

  /// Within `share` of the state, beyond what a residual of `tolerance` may cause.
  bool is_within(double share, double tolerance) const {
    return error <= share * state + tolerance * of_loads;
  }
};

/// What the answer leaves of the problem's own equations: with the whole reaction, the multiplier,
/// and the control that the user gets.
struct Residuals : Balances {
  StateError state_error{};
  /// What the residuals add to the duality gap, in the units of Objective.
  double gap = 0;
};

/// For the finest grid. Collective on it.
Residuals residuals_of(const Discretization& problem, Variant variant);

}  // namespace minioc::detail
