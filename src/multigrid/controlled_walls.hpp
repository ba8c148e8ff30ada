#pragma once

// Where a wall's control is cheap, it holds the adjoint near 0 and leaves the state free, as at the
// edge of a clamped plate. Averages and interpolation miss that, and this makes up for it.

#include <vector>

#include "multigrid/smoothers/smoother.hpp"
#include "problem/discretization.hpp"

namespace minioc::detail {

/// A cycle leaves a rough error along such a wall. It is small, and the next cycle removes it, but
/// its residual hides what the cycle has gained elsewhere. That falls with the square of the width
/// that is relaxed, so a wide strip pays where the residual is about to be judged.
enum class Strips { narrow, wide };

/// Its calls are collective on their level, and do nothing without such walls.
template <class Real>
class ControlledWalls {
 public:
  ControlledWalls() = default;
  ControlledWalls(const Hierarchy& hierarchy, const Discretization& finest);

  /// The actuation is being averaged down to this level.
  void note_average(int level) { level_to_mend_ = level; }
  /// Turns a new average on `coarse` into what the controls of the state would have on that grid.
  void mend_average(const Level<Real>& fine, Level<Real>& coarse);

  /// Runs `earlier`, and then relaxes a strip along each wall several times more.
  void relax(Relaxation<Real>& smoother, Subgrid& grid, Pass& earlier, Strips strips) const;

 private:
  OpenFaces sets_state_{};
  std::vector<OpenFaces> to_relax_;  ///< On each level.
  int level_to_mend_ = -1;
};

}  // namespace minioc::detail
