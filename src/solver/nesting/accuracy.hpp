#pragma once

// `tolerance: discretization`

#include "solver/nesting/grid_solve.hpp"
#include "solver/nesting/grids.hpp"

namespace minioc::detail {

/// What a grid has shown.
struct AccuracyEvidence {
  double mean_first_residual = 0;
  bool first_run_sufficed = false;
};

/// After a grid's first run, goes on until the state and the control are each as accurate as the
/// grid allows. Where two grids cannot tell that, the finest goes on to the usual tolerance.
/// `evidence` comes as the next coarser grid's, and leaves as this one's.
Ending reach_grid_accuracy(const Attempt& attempt, GridSolve& grid, int level, const Work& work,
                           AccuracyEvidence& evidence);

}  // namespace minioc::detail
