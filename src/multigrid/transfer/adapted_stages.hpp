#pragma once

#include "kernel/stage.hpp"
#include "multigrid/transfer/walk.hpp"

namespace minioc::detail {

/// A weighted sum for each of one or two components.
template <class T, class Weight, int W>
class WeightedSum {
 public:
  /// `value(c)` gives component c.
  template <class Value>
  KOKKOS_INLINE_FUNCTION void add(Pack<Weight, W> narrow_weight, int components,
                                  const Value& value) {
    const auto weight = convert<T, W>(narrow_weight);
    total_ += weight;
    first_ += weight * value(0);
    if (components > 1) second_ += weight * value(1);
  }

  /// Weights of less precision miss 1 by enough to show on an offset such as 300 K.
  KOKKOS_INLINE_FUNCTION Pack<T, W> of(int component, bool as_mean = false) const {
    const auto sum = component == 0 ? first_ : second_;
    return as_mean || sizeof(Weight) < sizeof(T) ? sum / total_ : sum;
  }

 private:
  Pack<T, W> first_{};
  Pack<T, W> second_{};
  Pack<T, W> total_{};
};

template <class T, class Weight, bool Halving>
struct InterpolateAdapted {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Transfer::interpolate_adapted";
  Field<T> coarse;
  Field<T> fine;
  Field<Weight> of_corners;
  Offset ratio;
  T factor;

  struct Row {
    int j, k;  ///< Of the coarse cell.
    int axes;
  };

  KOKKOS_INLINE_FUNCTION Row row(int j, int k) const {
    const Offset cell{0, cell_of(j, ratio.j), cell_of(k, ratio.k)};
    return {cell.j, cell.k, between_axes({0, j - ratio.j * cell.j, k - ratio.k * cell.k})};
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n, const Row& cell) const {
    const int q = Halving ? 2 : ratio.i;
    // Lanes differ along x unless the ratio is 1 or 2.
    const int axes = cell.axes | (q > 2 || (q == 2 && n.parity == 1) ? 1 : 0);
    WeightedSum<T, Weight, W> sum;
    for_each_corner(axes, [&](int corner, Offset to) {
      const Nodes<W> start = run_start<Halving>(n, q, to.i, cell.j + to.j, cell.k + to.k);
      const int place = place_of_corner(corner, {q, ratio.j, ratio.k});
      of_corners.prefetch(n.moved({0, 2, 0}), place);
      sum.add(of_corners(n, place), fine.components(), [&](int c) {
        const TwoPacks<T, W> run{coarse(start, c), coarse(start.moved({1, 0, 0}), c)};
        return run.template under<Halving>(n, q);
      });
    });
    for (int c = 0; c < fine.components(); ++c) fine.set(n, c, fine(n, c) + factor * sum.of(c));
  }

  void declare(Access& access) const {
    access.interpolates(coarse, 2).reads(fine).writes(fine).flops(fine.components() *
                                                                  of_corners.components());
    access.samples(of_corners);
  }
};

template <class T, class Weight>
struct RestrictAdapted {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Transfer::restrict_adapted";
  Field<T> fine;
  Field<T> coarse;
  Field<Weight> of_taps;
  TapWalk walk;
  bool red_only;
  bool as_mean;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    WeightedSum<T, Weight, W> sum;
    const int parity = walk.ratio.i * n.parity + walk.ratio.j * n.j + walk.ratio.k * n.k;
    walk.for_each(n, [&](const TapWalk::Tap<W>& tap) {
      if (red_only && ((parity + tap.offset.i + tap.offset.j + tap.offset.k) & 1) != 0) return;
      of_taps.prefetch(n.moved({0, 1, 0}), tap.number);
      sum.add(of_taps(n, tap.number), fine.components(), [&](int c) { return fine(tap.nodes, c); });
    });
    for (int c = 0; c < fine.components(); ++c) coarse.set(n, c, sum.of(c, as_mean));
  }

  void declare(Access& access) const {
    access.reads_around(fine, walk.reach()).samples(of_taps).writes(coarse);
    access.flops((red_only ? 1 : 2) * walk.count() * fine.components());
  }
};

}  // namespace minioc::detail
