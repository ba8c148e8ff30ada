#pragma once

#include "solver/bounds/proofs.hpp"
#include "solver/interior/iterate.hpp"
#include "solver/interior/step_solver.hpp"
#include "solver/verdict/verdict.hpp"

namespace minioc::detail {

/// Mehrotra's predictor-corrector method, with a proximal term on the state's multipliers, for a
/// problem with bounds on the state on one grid. docs/constraints.md derives it. It holds its
/// memory while it lives. All calls are collective on the grid.
class InteriorPoint {
 public:
  /// At a node, before GMRES grows and the patches are factored.
  static constexpr int least_fields = 56;

  /// It starts from the problem's answer. That `is_warm` if it solved a similar problem.
  InteriorPoint(Hierarchy& hierarchy, Discretization& problem, Newton& newton, bool is_warm);

  /// What the answer is held to, given its objective in the units of Objective.
  using StandardFor = std::function<Standard(double objective)>;
  /// On the finest grid. It leaves its best answer in the problem.
  Reason solve(const StandardFor& standard_for, int last_step, Work& work);
  /// Returns the objective, once that is right to `share` of itself. NaN if it does not get there.
  double estimate_objective(double share, Work& work);

 private:
  void centre(const Sizes& sizes, double product);
  void take_stock();
  bool is_worth_judging(const Standard& standard) const;
  bool looks_infeasible();
  double next_product(const Outlook& predicted) const;
  double corrector_drop() const;
  void step(Work& work);

  Discretization& problem_;
  Proofs proofs_;
  StepSolver solver_;
  Iterate iterate_;
  Sizes of_data_;
  Standing now_{};
  double firmness_;
  double suspected_multiplier_;
  Patience patience_;
};

}  // namespace minioc::detail
