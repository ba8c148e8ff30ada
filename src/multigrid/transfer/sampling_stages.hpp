#pragma once

// The ways of a problem's data to a coarser level, besides restriction.

#include "kernel/stage.hpp"
#include "multigrid/transfer/walk.hpp"

namespace minioc::detail {

struct InjectAnywhere {
  Field<double> fine;
  Field<double> coarse;
  Offset ratio;
  Offset fine_cells;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    coarse.set(Node::at(i, j, k), 0,
               fine(lesser(ratio.i * i, fine_cells.i), lesser(ratio.j * j, fine_cells.j),
                    lesser(ratio.k * k, fine_cells.k)));
  }
};

/// The same for interior nodes, where no short cell is in the way.
struct InjectInterior {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Transfer::inject_interior";
  Field<double> fine;
  Field<double> coarse;
  Offset ratio;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const Node under = Node::at(ratio.i * n.i(), ratio.j * n.j, ratio.k * n.k);
    coarse.set(n, 0, load_strided<W>(fine.address(under, 0), ratio.i));
  }

  void declare(Access& access) const { access.samples(fine).writes(coarse); }
};

/// See Transfer::average.
struct WeightedAverage {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Transfer::weighted_average";
  static constexpr bool runs_seldom = true;
  Field<double> fine;
  Field<double> weights;
  Field<double> coarse;
  TapWalk walk;
  bool prefer_own;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto zero = broadcast<W>(0.0);
    auto sum = zero;
    auto total = zero;
    walk.for_each(n, [&](const TapWalk::Tap<W>& tap) {
      const Offset hat = walk.hat(tap.offset);
      const auto share =
          walk.inside<double>(tap, 1.0 * (hat.i * hat.j * hat.k) * weights(tap.nodes));
      sum += share > 0 ? share * fine(tap.nodes) : zero;
      total += share;
    });
    auto value = total > 0 ? sum / total : zero;
    if (prefer_own) value = weights(walk.under(n, {})) > 0 ? fine(walk.under(n, {})) : value;
    coarse.set(n, 0, value);
  }

  void declare(Access& access) const {
    access.reads_around(fine, walk.reach()).reads_around(weights, walk.reach()).writes(coarse);
    access.flops(4 * walk.count());
  }
};

}  // namespace minioc::detail
