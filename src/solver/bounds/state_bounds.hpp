#pragma once

#include "solver/bounds/penalty.hpp"
#include "solver/bounds/proofs.hpp"

namespace minioc::detail {

/// Holds the state within its bounds on one grid, by the method of multipliers. Each round gives
/// Newton's method a problem without such bounds. All calls are collective on the grid.
class StateBounds {
 public:
  StateBounds(Discretization& problem, Newton& newton)
      : problem_(problem),
        memory_(problem),
        newton_(newton),
        penalty_(problem.grid.plan.mesh),
        proofs_(problem, newton) {}

  /// As Newton::solve. A later call goes on from the multiplier and the penalty of this one.
  Reason solve(const ControlLaw& law, Pass& start, const Goal& goal, Work& work);

  Proofs& proofs() { return proofs_; }

 private:
  std::pair<Reason, ContactChange> solve_round(const Contact& contact, Goal goal, Work& work);

  Discretization& problem_;
  ContactMemory memory_;
  Newton& newton_;
  Penalty penalty_;
  Proofs proofs_;
};

}  // namespace minioc::detail
