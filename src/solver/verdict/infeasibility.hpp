#pragma once

// The two proofs that no control keeps the state within its bounds. docs/constraints.md derives
// them. Both are collective on the level.

#include "problem/discretization.hpp"

namespace minioc::detail {

/// Whether all controls are at their lower bounds throughout, or all at their upper ones, the state
/// is clearly beyond the bound that this favours, and the reaction lets no other control do better.
/// It takes the state equation as solved.
bool extreme_control_proves_infeasible(const Discretization& problem);

/// Whether the witness q, with K q = multiplier, shows that every control leaves the state beyond
/// its bounds in the multiplier's sum. For the finest grid and a linear state equation.
bool witness_proves_infeasible(const Discretization& problem);

/// The least that `price` times the control can be, less what it is at `u`.
template <class V>
KOKKOS_INLINE_FUNCTION V best_saving(const LocalLaw<V>& law, V price, V u) {
  return price * ((price > 0 ? law.lower : price < 0 ? law.upper : u) - u);
}
template <int W>
KOKKOS_INLINE_FUNCTION Pack<double, W> best_saving(const ControlLaw& law, const Nodes<W>& n,
                                                   Pack<double, W> price, Pack<double, W> u) {
  return best_saving(law.at(n), price, u);
}

}  // namespace minioc::detail
