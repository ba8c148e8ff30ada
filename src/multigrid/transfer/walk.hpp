#pragma once

#include "kernel/loop.hpp"
#include "multigrid/transfer/taps.hpp"

namespace minioc::detail {

/// The axes along which a node lies strictly between coarse nodes, as bits, from its place in its
/// coarse cell.
KOKKOS_INLINE_FUNCTION int between_axes(Offset in_cell) {
  return (in_cell.i != 0 ? 1 : 0) | (in_cell.j != 0 ? 2 : 0) | (in_cell.k != 0 ? 4 : 0);
}

/// Calls `use(corner, offset)` for the corners of a cell that a node between `axes` takes after.
template <class Use>
KOKKOS_INLINE_FUNCTION void for_each_corner(int axes, const Use& use) {
  for (int corner = axes;; corner = (corner - 1) & axes) {
    use(corner, Offset{corner & 1, corner >> 1 & 1, corner >> 2});
    if (corner == 0) break;
  }
}

KOKKOS_INLINE_FUNCTION int coarsened_axes(Offset ratio) {
  return between_axes({ratio.i - 1, ratio.j - 1, ratio.k - 1});
}

/// The place of `corner` among a cell's, of which it has none along an axis that does not coarsen.
KOKKOS_INLINE_FUNCTION int place_of_corner(int corner, Offset ratio) {
  const int along_y = ratio.i > 1 ? 2 : 1;
  const int along_z = ratio.j > 1 ? 2 * along_y : along_y;
  return (corner & 1) + (corner >> 1 & 1) * along_y + (corner >> 2) * along_z;
}

/// Which corner of its cell the coarse node is, for the fine node at `offset` from it.
KOKKOS_INLINE_FUNCTION int corner_of_tap(Offset offset) {
  return (offset.i < 0 ? 1 : 0) | (offset.j < 0 ? 2 : 0) | (offset.k < 0 ? 4 : 0);
}

inline int count_corners(Offset ratio) { return place_of_corner(coarsened_axes(ratio), ratio) + 1; }

/// Walks over the fine nodes around a pack of coarse ones, for the transfers whose weights are no
/// product of one rule for each axis.
struct TapWalk {
  template <int W>
  struct Tap {
    SpacedNodes<W> nodes;
    Offset offset;  ///< From the fine node under the coarse one.
    int number;     ///< Among all count() taps.
    bool is_inside;
  };

  Offset ratio;
  Numbering fine_nodes;  ///< The others are left out.

  int count() const { return (2 * ratio.i - 1) * (2 * ratio.j - 1) * (2 * ratio.k - 1); }
  int reach() const { return restriction_reach(ratio); }

  /// Whether for_each() takes the nine taps of a plane without a loop. A GPU never does.
  template <int W>
  KOKKOS_INLINE_FUNCTION bool is_unrolled(const Nodes<W>& n) const {
    return W > 1 && n.regular && ratio.i == 2 && ratio.j == 2;
  }
  /// The same walk where is_unrolled() holds, with ratios that the compiler knows.
  KOKKOS_INLINE_FUNCTION TapWalk unrolled(bool is_planar = false) const {
    return {{2, 2, is_planar ? 1 : ratio.k}, fine_nodes};
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION SpacedNodes<W> under(const Nodes<W>& n, Offset by) const {
    return {Node::at(ratio.i * n.i() + by.i, ratio.j * n.j + by.j, ratio.k * n.k + by.k), ratio.i};
  }

  /// Calls `use(tap)`. Some lanes of a tap may lie outside `fine_nodes`: see inside().
  template <int W, class Use>
  KOKKOS_INLINE_FUNCTION void for_each(const Nodes<W>& n, const Use& use) const {
    const auto visit = [&](const TapWalk& walk, Offset at) {
      const Offset q = walk.ratio;
      const int row = (at.k + q.k - 1) * (2 * q.j - 1) + at.j + q.j - 1;
      use(Tap<W>{walk.under(n, at), at, row * (2 * q.i - 1) + at.i + q.i - 1, n.regular});
    };
    if constexpr (W > 1) {
      if (is_unrolled(n)) {
        const TapWalk halving = unrolled();
        for (int k = 1 - ratio.k; k < ratio.k; ++k) {
          MINIOC_UNROLL
          for (int place = 0; place < 9; ++place) visit(halving, {place % 3 - 1, place / 3 - 1, k});
        }
        return;
      }
    }
    const Taps y = restriction_taps(n.j, ratio.j, fine_nodes.begin.j, fine_nodes.extent.j);
    const Taps z = restriction_taps(n.k, ratio.k, fine_nodes.begin.k, fine_nodes.extent.k);
    for (int k = z.first; k < z.last; ++k) {
      for (int j = y.first; j < y.last; ++j) {
        MINIOC_KEEP_LOOP
        for (int i = 1 - ratio.i; i < ratio.i; ++i) visit(*this, {i, j, k});
      }
    }
  }

  /// `value`, but 0 in the lanes that lie outside.
  template <class T, int W>
  KOKKOS_INLINE_FUNCTION Pack<T, W> inside(const Tap<W>& tap, Pack<T, W> value) const {
    if (tap.is_inside) return value;
    const auto distance = static_cast<T>(tap.nodes.lane_distance()) * lane_numbers<T, W>();
    const int first = fine_nodes.begin.i - tap.nodes.index(0);
    value = distance >= static_cast<T>(first) ? value : Pack<T, W>{};
    return distance < static_cast<T>(first + fine_nodes.extent.i) ? value : Pack<T, W>{};
  }

  /// Linear interpolation's weight along each axis, times the ratio.
  KOKKOS_INLINE_FUNCTION Offset hat(Offset at) const {
    return {ratio.i - magnitude(at.i), ratio.j - magnitude(at.j), ratio.k - magnitude(at.k)};
  }
};

}  // namespace minioc::detail
