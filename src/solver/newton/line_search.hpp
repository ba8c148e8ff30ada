#pragma once

#include "solver/newton/optimality.hpp"

namespace minioc::detail {

// Each moves the solution along `direction`, and updates `norms`. Each returns the
// length of the step, which is 0 if it found none.

/// The optimality system is the gradient of a convex function of p. This goes to its minimum along
/// the step, or all the way if that is nearly as good. The level's rhs must be the step's own.
template <class Real>
double dual_search(OptimalitySystem<Real>& system, const Direction& direction, Norms& norms);

/// The paper's: halves the step until the residual falls.
template <class Real>
double backtrack(OptimalitySystem<Real>& system, const Direction& direction, Norms& norms);

}  // namespace minioc::detail
