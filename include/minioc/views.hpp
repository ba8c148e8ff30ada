#pragma once

// The part of the interface that needs Kokkos: data from Views and functors, results as Views.

#include <optional>
#include <string>

#include <Kokkos_Core.hpp>

#include "minioc/solver.hpp"

namespace minioc {

/// Indexed (k, j, i), like the arrays in files. In 2D the first extent is 1.
using NodeView = Kokkos::View<double***, Kokkos::LayoutRight>;

namespace detail {

template <class ValueAt>
struct SampleBlock {
  ValueAt value_at;
  Kokkos::Array<int, 3> begin;
  Kokkos::View<double***, Kokkos::LayoutRight, Kokkos::MemoryTraits<Kokkos::Unmanaged>> values;

  KOKKOS_INLINE_FUNCTION void operator()(int index) const {
    const int i = index % values.extent_int(2);
    const int j = index / values.extent_int(2) % values.extent_int(1);
    const int k = index / values.extent_int(2) / values.extent_int(1);
    values(k, j, i) = value_at(begin[0] + i, begin[1] + j, begin[2] + k);
  }
};

template <class ValueAt>
void sample_block(const ValueAt& value_at, const Box& block, double* values) {
  using Kernel = SampleBlock<ValueAt>;
  const decltype(Kernel::values) view(values, block.extent(2), block.extent(1), block.extent(0));
  Kokkos::parallel_for("miniOC::Data::sample", static_cast<std::size_t>(block.count()),
                       Kernel{value_at, {{block.begin[0], block.begin[1], block.begin[2]}}, view});
}

template <class Functor>
struct AtCoordinates {
  Functor functor;
  Kokkos::Array<double, 3> size;
  Kokkos::Array<int, 3> cells;
  Kokkos::Array<double, 3> origin;

  /// As Grid::coordinate. The quotient alone can miss the box's end by a rounding.
  KOKKOS_INLINE_FUNCTION double coordinate(int axis, int index) const {
    if (cells[axis] == 0) return 0;
    return origin[axis] + (index == cells[axis] ? size[axis] : size[axis] * index / cells[axis]);
  }

  KOKKOS_INLINE_FUNCTION double operator()(int i, int j, int k) const {
    return functor(coordinate(0, i), coordinate(1, j), coordinate(2, k));
  }
};

template <class View>
struct FromView {
  View view;
  Kokkos::Array<int, 3> first;

  KOKKOS_INLINE_FUNCTION double operator()(int i, int j, int k) const {
    if constexpr (View::rank == 2) {
      return view(j - first[1], i - first[0]);
    } else {
      return view(k - first[2], j - first[1], i - first[0]);
    }
  }
};

}  // namespace detail

/// From `functor(x, y, z)`, which runs in a kernel: a KOKKOS_LAMBDA, for example. In 2D, z is 0.
template <class Functor>
Data from_functor(const Functor& functor) {
  return Data::on_device([functor](const Grid& grid, const Box& block, double* values) {
    const detail::AtCoordinates<Functor> at{functor,
                                            {{grid.size[0], grid.size[1], grid.size[2]}},
                                            {{grid.cells[0], grid.cells[1], grid.cells[2]}},
                                            {{grid.origin[0], grid.origin[1], grid.origin[2]}}};
    detail::sample_block(at, block, values);
  });
}

/// From a View indexed (j, i) or (k, j, i) that the default execution space can read. It holds the
/// nodes of the box `nodes`, or of the whole grid if that is left out; under MPI, pass
/// Solver::local_nodes(). The solver reads it when it is constructed or updated, and not later.
template <class View>
Data from_view(const View& view, const std::optional<Box>& nodes = std::nullopt) {
  constexpr int rank = View::rank;
  static_assert(rank == 2 || rank == 3, "a field has two or three indices");
  static_assert(Kokkos::SpaceAccessibility<Kokkos::DefaultExecutionSpace,
                                           typename View::memory_space>::accessible != 0,
                "from_view reads the View in a kernel, but the default execution space cannot "
                "reach its memory: copy it there with Kokkos::create_mirror_view_and_copy");
  return Data::on_device([view, nodes](const Grid& grid, const Box& block, double* values) {
    const Box held = nodes.value_or(grid.nodes());
    for (int axis = 0; axis < 3; ++axis) {
      const int extent = axis < rank ? view.extent_int(rank - 1 - axis) : 1;
      const std::string along = std::string(" along ") + "xyz"[axis];
      if (extent != held.extent(axis)) {
        throw InputError("", "the View '" + view.label() + "' has " + std::to_string(extent) +
                                 " nodes" + along + ", not " + std::to_string(held.extent(axis)));
      }
      if (block.begin[axis] < held.begin[axis] || block.end[axis] > held.end[axis]) {
        throw InputError("",
                         "the View '" + view.label() + "' lacks some of this rank's nodes" + along);
      }
    }
    const detail::FromView<View> at{view, {{held.begin[0], held.begin[1], held.begin[2]}}};
    detail::sample_block(at, block, values);
  });
}

/// A copy of `quantity` at the nodes of `solver.local_nodes()`.
inline NodeView to_view(const Solver& solver, Quantity quantity) {
  const Box box = solver.local_nodes();
  NodeView view("miniOC::quantity", box.extent(2), box.extent(1), box.extent(0));
  solver.read_on_device(quantity, box, view.data());
  return view;
}

}  // namespace minioc
