#pragma once

#include "solver/newton/linear_solver.hpp"
#include "solver/newton/monitor.hpp"

#include "solver/progress.hpp"

namespace minioc::detail {

/// Semismooth Newton on any level of a hierarchy, with cycles in the precision `Real`.
template <class Real>
class Newton {
 public:
  /// `options` must have every choice filled in.
  Newton(Hierarchy& hierarchy, const Options& options)
      : options_(options),
        multigrid_(hierarchy, options),
        linear_solver_(hierarchy, multigrid_, options.krylov) {}

  /// Allocates for the coefficients that vary in `problem`. It does not communicate.
  void reserve(const Discretization& problem);

  /// Improves `problem.solution`, once the stages waiting in `start` have made it. Where that goes
  /// badly it raises `effort`, and it ends as `stalled` if that makes it give up.
  Progress solve(Discretization& problem, const ControlLaw& law, Pass& start, const Goal& goal,
                 Effort& effort, const Observer& observer);

  Multigrid<Real>& multigrid() { return multigrid_; }

 private:
  Options options_;
  Multigrid<Real> multigrid_;
  LinearSolver<Real> linear_solver_;
  std::optional<double> last_strength_;  ///< Of the penalty, in the last run.
};

}  // namespace minioc::detail
