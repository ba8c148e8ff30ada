#pragma once

#include "solver/newton/newton.hpp"

namespace minioc::detail {

/// Seeks what verdict/infeasibility.hpp takes as proof that no control keeps the state within its
/// bounds. A search that succeeds leaves that in the answer, and one that fails leaves the answer
/// as it was. Each adds its cycles to `work`, and is collective on the grid.
class Proofs {
 public:
  Proofs(Discretization& problem, Newton& newton) : problem_(problem), newton_(newton) {}

  /// All controls at their lower bounds throughout, and then at their upper ones. It tries once.
  bool try_extreme_controls(Work& work);
  /// Those, and then a witness for the present multiplier. A coarse grid needs no proof.
  bool try_all(Work& work);

 private:
  bool try_extreme_control(bool is_lower, Work& work);
  bool try_witness(Work& work);
  /// Solves the state equation of `task` from its solution. Returns whether that succeeded.
  bool solve_state(const Subproblem& task, double tolerance, Work& work);

  Discretization& problem_;
  Newton& newton_;
  bool has_tried_extremes_ = false;
};

}  // namespace minioc::detail
