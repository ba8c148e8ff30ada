#pragma once

#include "multigrid/hierarchy.hpp"
#include "problem/discretization.hpp"

namespace minioc::detail {

/// Tells whether a grid's solution is as accurate as the grid allows, in the state and in the
/// control apart. At the nodes that they share, it differs from the next coarser grid's solution by
/// q^2 - 1 discretisation errors, and a step that works removes most of the algebraic error.
/// All calls are collective on the fine level.
class AccuracyGauge {
 public:
  /// Notes the present solution. Both grids must have been solved for the same alpha.
  AccuracyGauge(Transfer& transfer, Discretization& fine, Discretization& coarse, Variant variant);

  /// The change since the solution was last noted, over the discretisation error: the larger of the
  /// state's and the control's. It notes the solution again.
  double relative_change();

 private:
  void note();

  Transfer& transfer_;
  Discretization& fine_;
  Discretization& coarse_;
  Variant variant_;
  OwnedField<double> noted_;
  OwnedField<double> earlier_;
};

}  // namespace minioc::detail
