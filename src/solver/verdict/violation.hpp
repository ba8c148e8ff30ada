#pragma once

#include <string>

#include "problem/discretization.hpp"

namespace minioc::detail {

// These two are collective.

/// The most by which the state exceeds one of its bounds, in the problem's own units.
double largest_violation(const Discretization& problem);

/// Says where that is, and which bound it breaks.
std::string describe_violation(const Discretization& problem, const Grid& geometry);

/// The control at one of its bounds throughout. More control lowers the state nowhere, so a state
/// that is too high even at the lower bound, or too low at the upper, is so for every control.
/// Collective on the problem's level.
struct ExtremeControl {
  const Discretization& problem;
  bool is_lower;

  /// Whether it is finite, and the state has a bound on the side that it favours.
  bool can_break_bound() const;
  ControlLaw law() const;
  /// Whether the solution breaks the bound that it favours, by more than `share` of the state.
  bool breaks_bound(double share) const;
  /// Sets the adjoint so that the problem's own law gives this control, and clears the multiplier.
  void imprint_on_adjoint() const;

 private:
  Coefficient<double> control() const { return is_lower ? problem.lower : problem.upper; }
};

}  // namespace minioc::detail
