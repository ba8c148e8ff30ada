#pragma once

#include "krylov/gmres.hpp"
#include "multigrid/patches/patch_multigrid.hpp"

namespace minioc::detail {

/// Solves the linear systems of an interior-point method on one grid, by GMRES on scaled rows
/// around a PatchMultigrid. All calls are collective on the grid.
class StepSolver {
 public:
  StepSolver(Hierarchy& hierarchy, const Level<double>& level);

  /// Set its coefficients before linearize().
  Level<double>& system() { return multigrid_.top(); }
  /// Also sets the step to zero.
  void linearize();

  /// Improves the step until its residual is `drop` times the rhs, which `write_rhs()` sets. Where
  /// that is slow, it widens the patches. Returns false if it gets far less than that.
  bool solve(const std::function<void()>& write_rhs, double drop);
  /// Since linearize().
  int cycles() const { return cycles_; }

  const Field<double>& step() const { return step_; }
  /// The step that would leave no residual where a coupling outweighs K, if only the couplings saw
  /// it. Controls and multipliers follow this one, so that no coupling magnifies the solve's error.
  const Field<double>& felt_step() const { return defect_; }

 private:
  void linearize_cycle();
  /// Returns the norms of the defect and of the rhs.
  std::array<double, 2> find_defect();

  PatchMultigrid multigrid_;
  std::optional<Gmres<double>> gmres_;
  OwnedField<double> step_, defect_, weights_;
  int cycles_ = 0;
  int cycles_at_widening_ = 0;
};

}  // namespace minioc::detail
