#pragma once

// Numbers on a wall, which take memory for that wall alone. A rank keeps those of the wall's nodes
// that it stores. No exchange fills their halo: data get it once, and the rest is for owned nodes.

#include "kernel/field.hpp"
#include "kernel/loop.hpp"

namespace minioc::detail {

/// Where the node lies among those of a wall across `axis`. Its index along that axis plays no
/// part, so a node beside the wall finds its neighbour's place.
KOKKOS_INLINE_FUNCTION std::int64_t place_on_wall(const Numbering& stored, int axis, Offset node) {
  const int along = axis == 0 ? 1 : 0;
  const int above = axis == 2 ? 1 : 2;
  return std::int64_t{node[above] - stored.begin[above]} * stored.extent[along] +
         (node[along] - stored.begin[along]);
}

/// As a Coefficient, for one node at a time.
struct WallValues {
  double constant = 0;
  bool varies = false;
  double* values = nullptr;
  int step = 1;  ///< From one node's value to the next one's.
  int axis = 0;
  Numbering stored{Box{}};

  KOKKOS_INLINE_FUNCTION double& at(Node n) const {
    return values[step * place_on_wall(stored, axis, {n.i(), n.j, n.k})];
  }
  KOKKOS_INLINE_FUNCTION double operator()(Node n) const { return varies ? at(n) : constant; }
};

/// WallValues with their memory. Copies share it.
class OwnedWallValues : public WallValues {
 public:
  OwnedWallValues() = default;
  explicit OwnedWallValues(double value) : WallValues{value} {}
  /// Zeros, `components` for each node. Collective on `ranks`, or else on all.
  OwnedWallValues(const Subgrid& grid, int face, int components, const Communicator& ranks);
  OwnedWallValues(const Subgrid& grid, int face, int components = 1)
      : OwnedWallValues(grid, face, components, grid.context.world) {}

  /// Of `data` on the wall, halo included. Collective on all ranks.
  static OwnedWallValues of(const Subgrid& grid, int face, const Coefficient<double>& data);

  /// Takes the values of `field` at `layer`, which is the wall or lies along it, halo included.
  /// Collective on the level.
  void take(const Subgrid& grid, const Box& layer, const Field<double>& field) const;

  WallValues component(int index) const;

 private:
  Kokkos::View<double*, MemorySpace> memory_;
};

}  // namespace minioc::detail
