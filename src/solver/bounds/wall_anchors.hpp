#pragma once

#include "problem/discretization.hpp"
#include "solver/newton/minimum.hpp"

namespace minioc::detail {

/// The walls' controls at a Contact's anchor, and what the walls add to its sums. All calls are
/// collective on the grid.
class WallAnchors {
 public:
  /// For the members of ContactChange.
  struct Change {
    double squared_move;  ///< Of the forces.
    double cost;
    double saving;
  };

  explicit WallAnchors(const Discretization& problem);

  /// Moves them `length` of the way to the solution's controls.
  void move(double length) const;
  Change assess() const;
  /// Of the augmented Lagrangian, so far along that way.
  Lengths slopes(const Lengths& lengths) const;

 private:
  const Discretization& problem_;
  std::array<OwnedWallValues, 6> anchors_;
};

}  // namespace minioc::detail
