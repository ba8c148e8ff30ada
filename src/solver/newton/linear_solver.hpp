#pragma once

#include <deque>

#include "krylov/gmres.hpp"
#include "multigrid/multigrid.hpp"
#include "solver/effort.hpp"

namespace minioc::detail {

/// Solves a level's system for its correction to a given accuracy, by as many cycles as it takes.
template <class Real>
class LinearSolver {
 public:
  LinearSolver(Hierarchy& hierarchy, Multigrid<Real>& multigrid, Krylov krylov);

  /// Makes the cycles from `level` those of `effort`, whose direct solve it lowers to what fits.
  void adopt(int level, Effort& effort);

  /// Goes on until the residual is `drop` times `rhs_norm`, or no longer falls. It leaves the rhs
  /// as it was, and returns the number of cycles. Where they gain little, it raises `effort`.
  int solve(int level, double rhs_norm, double drop, Effort& effort);

 private:
  KrylovOutcome accelerate(Level<Real>& level, const KrylovGoal& goal, const Field<Real>& weights);
  int solve_thoroughly(Level<Real>& level, double drop, Effort& effort);
  int iterate(Level<Real>& level, double rhs_norm, double drop);

  Multigrid<Real>& multigrid_;
  Krylov krylov_;
  std::deque<Gmres<Real>> gmres_;
  std::vector<OwnedField<Real>> row_weights_;
};

}  // namespace minioc::detail
