#pragma once

// The shape of a level's cells, as kernels see it.

#include "kernel/nodes.hpp"
#include "mesh/mesh.hpp"

namespace minioc::detail {

/// A number for each node of an axis, which can differ only at its walls and beside a short cell.
template <class T>
struct AlongAxis {
  T regular = 1;
  T at_first = 1;
  T before_last = 1;
  T at_last = 1;
  int last = 0;
  bool varies = false;

  AlongAxis() = default;

  /// Calls `value(node)` for the nodes that may differ.
  template <class Value>
  AlongAxis(const Axis& axis, double usual, const Value& value)
      : regular(static_cast<T>(usual)),
        at_first(static_cast<T>(value(0))),
        before_last(static_cast<T>(value(axis.cells - 1))),
        at_last(static_cast<T>(value(axis.cells))),
        last(axis.cells),
        varies(at_first != regular || before_last != regular || at_last != regular) {}

  template <class At>
  KOKKOS_INLINE_FUNCTION Pack<T, At::width> operator()(const At& n, int axis) const {
    const auto usual = broadcast<At::width>(regular);
    if (n.regular || !varies) return usual;
    return if_at(n, axis, 0, at_first,
                 if_at(n, axis, last, at_last, if_at(n, axis, last - 1, before_last, usual)));
  }
};

/// What each node stands for, in cells of its level: the weights of the trapezoidal rule.
template <class T>
struct Volumes {
  Kokkos::Array<AlongAxis<T>, 3> along{};

  explicit Volumes(const Mesh& mesh) {
    for (int a = 0; a < mesh.dimension(); ++a) {
      const Axis& axis = mesh.axes[a];
      along[a] = {axis, 1, [&](int node) { return axis.volume(node) / axis.stride; }};
    }
  }

  template <class At>
  KOKKOS_INLINE_FUNCTION Pack<T, At::width> operator()(const At& n) const {
    return along[0](n, 0) * (along[1](n, 1) * along[2](n, 2));
  }
  /// Its cross-section, for an edge along `axis`.
  template <class At>
  KOKKOS_INLINE_FUNCTION Pack<T, At::width> across(const At& n, int axis) const {
    const int second = (axis + 1) % 3;
    const int third = (axis + 2) % 3;
    return along[second](n, second) * along[third](n, third);
  }
};

inline double cell_volume(const Mesh& mesh) {
  double volume = 1;
  for (int axis = 0; axis < mesh.dimension(); ++axis) volume *= mesh.spacing()[axis];
  return volume;
}

}  // namespace minioc::detail
