#pragma once

// From the end of a solve to what the user is told.

#include "solver/newton/goal.hpp"
#include "solver/verdict/verdict.hpp"

namespace minioc::detail {

/// Of the attempts so far, on the finest grid.
struct Outcome {
  Work work;
  Reason reason = Reason::too_hard;
  Verdict verdict{};

  /// Whether another strategy has nothing to add.
  bool is_final() const {
    return reason == Reason::out_of_steps ||
           (reason != Reason::too_hard && verdict.status && verdict.status != Status::diverged);
  }
};

/// Ranks that own no node took no part, and learn the outcome from rank 0. Collective.
void share_with_idle_ranks(Outcome& outcome, Discretization& problem);

/// Where the verdict has no status, the reason names the failure. Collective.
Result result_of(Outcome outcome, const Discretization& problem, Variant variant, const Grid& grid,
                 const Options& options);

}  // namespace minioc::detail
