#pragma once

// Plain loops over (i, j, k), which read fields in order to reduce them or to copy them out.
// What writes a field is a stage of a Pass.

#include <algorithm>
#include <string>

#include "kernel/context.hpp"
#include "kernel/nodes.hpp"
#include "kernel/traversal/index_divisor.hpp"
#include "minioc/grid.hpp"

namespace minioc::detail {

/// Numbers the nodes of a box, with x running fastest.
struct Numbering {
  Offset begin;
  Offset extent;

  explicit Numbering(const Box& box)
      : begin{box.begin[0], box.begin[1], box.begin[2]},
        extent{box.extent(0), box.extent(1), box.extent(2)} {}

  KOKKOS_INLINE_FUNCTION std::int64_t operator()(int i, int j, int k) const {
    return (std::int64_t{k - begin.k} * extent.j + (j - begin.j)) * extent.i + (i - begin.i);
  }
  KOKKOS_INLINE_FUNCTION Offset node(std::int64_t number) const {
    const std::int64_t row = number / extent.i;
    return {begin.i + static_cast<int>(number % extent.i),
            begin.j + static_cast<int>(row % extent.j), begin.k + static_cast<int>(row / extent.j)};
  }
  KOKKOS_INLINE_FUNCTION bool has_row(int j, int k) const {
    return j >= begin.j && j - begin.j < extent.j && k >= begin.k && k - begin.k < extent.k;
  }
  KOKKOS_INLINE_FUNCTION bool has(int i, int j, int k) const {
    return i >= begin.i && i - begin.i < extent.i && has_row(j, k);
  }
  /// 1 in the lanes that lie in the box, which must hold the regular nodes, and 0 in the others.
  template <class T, int W>
  KOKKOS_INLINE_FUNCTION Pack<T, W> indicator(const Nodes<W>& n) const {
    if (n.regular) return broadcast<W>(T{1});
    const int first = (begin.i - n.i() + 1) >> 1;
    const int last = (begin.i + extent.i - n.i() + 1) >> 1;
    return blend_lanes<T, W>(first, last, broadcast<W>(static_cast<T>(has_row(n.j, n.k))),
                             Pack<T, W>{});
  }
};

/// A GPU's thread takes one node. A CPU's takes a run of them along x, and finds its place once.
constexpr int nodes_of_a_run = MINIOC_ON_DEVICE != 0 ? 1 : 256;

template <class Body, class... Result>
struct AtEachNode {
  Offset begin;
  int end;  ///< Along x.
  IndexDivisor along_x;
  IndexDivisor along_y;
  Body body;

  AtEachNode(const Box& box, const Body& body)
      : begin(as_offset(box.begin)),
        end(box.end[0]),
        along_x(runs_of_a_row(box)),
        along_y(std::max(box.extent(1), 1)),
        body(body) {}

  static int runs_of_a_row(const Box& box) {
    return ceil_div(std::max(box.extent(0), 1), nodes_of_a_run);
  }
  static std::int64_t runs(const Box& box) {
    return box.empty() ? 0 : box.count() / box.extent(0) * runs_of_a_row(box);
  }

  KOKKOS_INLINE_FUNCTION void operator()(std::int64_t number, Result&... result) const {
    const auto [row, run] = along_x.divide_long(number);
    const auto [k, j] = along_y.divide(row);
    const int first = begin.i + run * nodes_of_a_run;
    const int last = nodes_of_a_run == 1 ? first + 1 : lesser(first + nodes_of_a_run, end);
    for (int i = first; i < last; ++i) body(i, begin.j + j, begin.k + k, result...);
  }
};

/// Calls `body(i, j, k)`.
template <class Body>
void for_each_node(const Context& context, const std::string& label, const Box& box,
                   const Body& body) {
  if (box.empty()) return;
  dispatch(context, label, AtEachNode<Body>::runs(box), box.count(), AtEachNode<Body>(box, body));
}

/// Calls `body(i, j, k, value)` and reduces on this rank. `Reducer` is Kokkos::Sum, Min or Max.
template <class Reducer, class Body>
typename Reducer::value_type reduce_nodes(const Context& context, const std::string& label,
                                          const Box& box, const Body& body) {
  typename Reducer::value_type result{};
  Kokkos::parallel_reduce(label, Range<>(context.space(), 0, AtEachNode<Body>::runs(box)),
                          AtEachNode<Body, decltype(result)>(box, body), Reducer(result));
  return result;
}

}  // namespace minioc::detail
