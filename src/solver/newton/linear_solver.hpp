#pragma once

#include <deque>

#include "krylov/gmres.hpp"
#include "multigrid/multigrid.hpp"
#include "solver/newton/patch_cycle.hpp"
#include "solver/newton/strategy.hpp"

namespace minioc::detail {

struct LinearOutcome {
  int cycles;
  bool is_slow;  ///< GMRES missed its goal, and left over half of the residual a step.
};

/// Solves a level's system for its correction to a given accuracy, by as many cycles as it takes.
template <class Real>
class LinearSolver {
 public:
  LinearSolver(Hierarchy& hierarchy, Multigrid<Real>& multigrid, Krylov krylov);

  void adopt(const Strategy& strategy);
  /// Sets up the cycles from `level`, before its first solve. Collective on the level.
  void enter(int level);

  /// Goes on until the residual is `drop` times `rhs_norm`, or no longer falls. It leaves the rhs
  /// as it was.
  LinearOutcome solve(int level, double rhs_norm, double drop);

 private:
  KrylovOutcome accelerate(Level<Real>& level, const KrylovGoal& goal, const Field<Real>& weights);
  KrylovOutcome solve_thoroughly(Level<Real>& level, double drop);
  int iterate(Level<Real>& level, double rhs_norm, double drop);

  Multigrid<Real>& multigrid_;
  Krylov krylov_;
  Strategy strategy_;
  std::unique_ptr<PatchMultigrid> patches_;  ///< From the level that was entered last.
  std::deque<Gmres<Real>> gmres_;
  std::vector<OwnedField<Real>> row_weights_;
};

}  // namespace minioc::detail
