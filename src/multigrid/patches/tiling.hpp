#pragma once

#include "kernel/nodes.hpp"
#include "mesh/boxes.hpp"

namespace minioc::detail {

/// Cuts a level into tiles by planes of nodes, which belong to none. No entry of the matrix joins
/// two tiles, so each has its own factors, whose cost does not grow with the level.
struct Tiling {
  /// Along one axis, the planes are at origin + period, origin + 2 period and so on.
  struct Planes {
    int origin, period, count;

    KOKKOS_INLINE_FUNCTION int nearest(int index) const {
      return origin + period * clamped((index - origin + period / 2) / period, 1, count);
    }
    KOKKOS_INLINE_FUNCTION bool is_within(int distance, int index) const {
      return count > 0 && std::abs(index - nearest(index)) <= distance;
    }
  };
  Kokkos::Array<Planes, 3> along{};

  /// Into nearly equal tiles, with at most so many nodes along an axis.
  Tiling(const Box& unknowns, int most_nodes) {
    for (int axis = 0; axis < 3; ++axis) {
      const int tiles = ceil_div(unknowns.extent(axis) + 1, most_nodes + 1);
      along[axis] = {unknowns.begin[axis] - 1, ceil_div(unknowns.extent(axis) + 1, tiles),
                     tiles - 1};
    }
  }
  /// By so many `parts` of a `whole` tile.
  KOKKOS_INLINE_FUNCTION Tiling shifted(int parts, int whole) const {
    Tiling other = *this;
    for (int axis = 0; axis < 3; ++axis) {
      Planes& planes = other.along[axis];
      if (planes.count > 0 && parts > 0)
        planes = {planes.origin - planes.period * parts / whole, planes.period, planes.count + 1};
    }
    return other;
  }

  /// The axes along which it has planes.
  int axes() const {
    return (along[0].count > 0 ? 1 : 0) + (along[1].count > 0 ? 1 : 0) +
           (along[2].count > 0 ? 1 : 0);
  }
  KOKKOS_INLINE_FUNCTION bool has_plane_within(int distance, int i, int j, int k) const {
    return along[0].is_within(distance, i) || along[1].is_within(distance, j) ||
           along[2].is_within(distance, k);
  }
  /// Counted along `axis`.
  int tile_of(int axis, int index) const {
    return std::min((index - along[axis].origin) / along[axis].period, along[axis].count);
  }
};

/// The nodes that one of a level's tilings is for. Each next one is shifted, and takes those near
/// the planes of all before it. Planes along d axes can cross, so it takes d + 1 to leave out none.
class Cover {
 public:
  Cover(const Tiling& first, int number, int margin)
      : first_(first), number_(number), tilings_(first.axes() + 1), margin_(margin) {}

  KOKKOS_INLINE_FUNCTION Tiling tiles() const { return first_.shifted(number_, tilings_); }
  KOKKOS_INLINE_FUNCTION bool holds(int i, int j, int k) const {
    for (int before = 0; before < number_; ++before) {
      if (!first_.shifted(before, tilings_).has_plane_within(margin_, i, j, k)) return false;
    }
    return !tiles().has_plane_within(0, i, j, k);
  }

 private:
  Tiling first_;
  int number_, tilings_, margin_;
};

}  // namespace minioc::detail
