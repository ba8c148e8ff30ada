#pragma once

// What the open walls add to the equations of their nodes, for each unit of volume. Stages read it
// from the walls' own memory, and never at regular nodes.

#include "problem/wall_values.hpp"

// On a CPU, a copy in every stage would cost more to compile than it saves.
#if MINIOC_ON_DEVICE
#define MINIOC_ONE_COPY KOKKOS_INLINE_FUNCTION
#else
#define MINIOC_ONE_COPY __attribute__((noinline, pure))
#endif

namespace minioc::detail {

/// The WallValues of several walls, with so many `terms` at each node.
template <int terms>
struct WallTables {
  Kokkos::Array<const double*, 6> tables{};  ///< Null if this rank has none.
  Numbering stored{Box{}};
  Offset cells{};

  /// The sum over the walls that each node lies on.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> sum(const Nodes<W>& n, int term = 0) const {
    return sum_from<W>(n.i(), n.j, n.k, term);
  }

 private:
  template <int W>
  MINIOC_ONE_COPY Pack<double, W> sum_from(int i, int j, int k, int term) const {
    const auto n = Nodes<W>::at(i, j, k);
    Pack<double, W> total{};
    MINIOC_UNROLL
    for (int face = 0; face < 6; ++face) {
      const int axis = face / 2;
      const int index = face % 2 == 0 ? 0 : cells[axis];
      const int ahead = index - n.index(axis);
      if (tables[face] == nullptr || ahead < 0 || ahead > (axis == 0 ? 2 * (W - 1) : 0)) continue;
      total += axis == 0 ? if_at(n, 0, index, value(face, term, n), Pack<double, W>{})
                         : along_row(face, term, n);
    }
    return total;
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION double value(int face, int term, const Nodes<W>& n, int lane = 0) const {
    // Idle lanes may lie beyond the table.
    const int i = clamped(n.i() + 2 * lane, stored.begin.i, stored.begin.i + stored.extent.i - 1);
    return tables[face][terms * place_on_wall(stored, face / 2, {i, n.j, n.k}) + term];
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> along_row(int face, int term, const Nodes<W>& n) const {
    Pack<double, W> values{};
    if constexpr (W == 1) {
      values = value(face, term, n);
    } else {
      MINIOC_KEEP_LOOP
      for (int lane = 0; lane < W; ++lane) values[lane] = value(face, term, n, lane);
    }
    return values;
  }
};

/// Of the walls' controls and weights.
struct OnWalls : WallTables<3> {
  enum Term { inflow, weight, weighted_target, terms };

  bool has_inflow = false;  ///< From controls of the flux.
  bool has_weight = false;
};

/// A coefficient of the state equation: the volume's, and what passes through the walls.
class WithWalls {
 public:
  WithWalls() = default;
  explicit WithWalls(const Coefficient<double>& volume) : volume_(volume) {}
  WithWalls(const Coefficient<double>& volume, const WallTables<1>& walls)
      : volume_(volume), walls_(walls), has_walls_(true) {}

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> operator()(const Nodes<W>& n) const {
    return n.regular || !has_walls_ ? volume_(n) : volume_(n) + walls_.sum(n);
  }

  KOKKOS_INLINE_FUNCTION bool varies() const { return volume_.varies() || has_walls_; }
  KOKKOS_INLINE_FUNCTION bool is_zero() const { return !varies() && volume_.constant() == 0; }
  KOKKOS_INLINE_FUNCTION void assume_constant() {
    volume_.assume_constant();
    has_walls_ = false;
  }
  /// What a stage declares.
  const Coefficient<double>& volume() const { return volume_; }

 private:
  Coefficient<double> volume_;
  WallTables<1> walls_;
  bool has_walls_ = false;
};

}  // namespace minioc::detail

#undef MINIOC_ONE_COPY
