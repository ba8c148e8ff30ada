#pragma once

#include <cmath>

#include "kernel/loop.hpp"
#include "kernel/subgrid.hpp"

namespace minioc::detail {

template <class Value>
struct KeepLargest {
  Value value;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k, double& most) const {
    const double here = value(Node::at(i, j, k));
    most = std::isnan(here) ? HUGE_VAL : greater(here, most);
  }
};

/// Of `value(node)` over `nodes`. NaN counts as infinite. Collective on the level.
template <class Value>
double largest(const Subgrid& grid, const Box& nodes, const Value& value) {
  double most =
      reduce_nodes<Kokkos::Max<double>>(grid.context, "miniOC::Field::largest",
                                        intersect(grid.owned, nodes), KeepLargest<Value>{value});
  grid.communicator.max(&most, 1);
  return most;
}

/// Over the level's unknowns.
template <class Value>
double largest(const Subgrid& grid, const Value& value) {
  return largest(grid, grid.unknowns, value);
}

}  // namespace minioc::detail
