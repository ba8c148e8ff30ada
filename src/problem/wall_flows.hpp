#pragma once

// What flows through a node's share of a wall acts on its volume as a source and a reaction.

#include <array>

#include "minioc/problem.hpp"
#include "problem/on_walls.hpp"

namespace minioc::detail {

/// The walls' part of one coefficient, for each unit of volume.
class WallPart {
 public:
  bool is_empty() const;
  WithWalls beside(const Coefficient<double>& volume, const Subgrid& grid) const;

  /// Adds `factor` times `term` times `ambient` to the `power`. Collective on all ranks.
  void add(const Subgrid& grid, int face, double factor, const WallValues& term,
           const WallValues& ambient, int power);
  void scale(const Subgrid& grid, double factor) const;
  /// The part that is `field` on the walls that this one has, on another level. Collective on all
  /// ranks.
  WallPart taken_from(const Subgrid& grid, const Field<double>& field) const;

 private:
  std::array<OwnedWallValues, 6> faces_;
};

/// The walls' flux, transfer, radiation and reaction, by the coefficients that they add to.
struct WallFlows {
  /// Samples and checks them. Collective.
  static WallFlows of(Subgrid& grid, const Grid& geometry, const Walls& walls);

  WallPart source, linear, quadratic, cubic, quartic, exponential;
  static constexpr std::array parts{&WallFlows::source,    &WallFlows::linear,
                                    &WallFlows::quadratic, &WallFlows::cubic,
                                    &WallFlows::quartic,   &WallFlows::exponential};
  /// They come from a finer level's, by a transfer that follows the diffusion.
  bool are_adapted = false;
};

}  // namespace minioc::detail
