#pragma once

// Transfers are products of one rule for each axis, whose weights stand in small tables.
// `Halving` tells the compiler that x coarsens by two, where lanes regroup by a fixed shuffle.

#include "minioc/grid/stage.hpp"

namespace minioc::detail {

/// For each axis a field over that axis's indices, with a component for each tap.
template <class T>
using AxisWeights = Kokkos::Array<Field<T>, 3>;

/// The taps from `first` to before `last`.
struct Taps {
  int first, last;
};

/// The fine nodes q * index + tap that are not beyond the last interior one.
KOKKOS_INLINE_FUNCTION Taps restriction_taps(int index, int q, int fine_cells) {
  return {1 - q, greater(1, lesser(q, fine_cells - q * index))};
}

/// In each lane the coarse node (i / q + tap, j, k), where i is the lane's fine index.
template <bool Halving, class T, int W>
KOKKOS_INLINE_FUNCTION Pack<T, W> load_coarse(const Field<T>& coarse, int component,
                                              const Nodes<W>& n, int q, int tap, int j, int k) {
  const int first = (Halving ? n.half_i : n.i() / q) + tap;
  const auto start = Nodes<W>::at(first, j, k);
#if !MINIOC_ON_DEVICE
  if constexpr (W > 1) {
    if (Halving || q > 1) {
      const auto consecutive =
          lanes::zip<T>(coarse(start, component), coarse(start.moved({1, 0, 0}), component),
                        std::make_integer_sequence<int, W>{});
      if (Halving) return consecutive;
      constexpr int shift = 16;  // a small number's quotient, by multiplication
      const auto past_first = 2 * lane_numbers<std::int32_t, W>() + n.i() % q;
      return lanes::permute<T, W>(consecutive, (past_first * ((1 << shift) / q + 1)) >> shift);
    }
  }
#endif
  return coarse(start, component);
}

/// fine = (fine or 0) + factor P coarse, where P is the polynomial through `points` coarse nodes.
template <class T, int points, bool Halving, int components>
struct Interpolate {
  using Scalar = T;
  static constexpr const char* label =
      points == 2 ? "miniOC::Transfer::interpolate" : "miniOC::Transfer::interpolate_cubic";
  static constexpr int reach = 0;
  /// The component of `weights` that holds tap 0. At the boundary the points lie to one side.
  static constexpr int centre = points - 2;

  Field<T> coarse;
  Field<T> fine;
  AxisWeights<T> weights;
  Offset ratio;
  Offset coarse_cells;
  T factor;
  bool add;

  /// The taps that serve the coarse cells from `low` to `high`.
  KOKKOS_INLINE_FUNCTION static Taps taps(bool on_coarse_node, int low, int high, int cells) {
    if (on_coarse_node) return {0, 1};
    if (points == 2) return {0, 2};
    return {greater(high + 2 > cells ? -2 : -1, -high), lesser(low == 0 ? 4 : 3, cells - low + 1)};
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const int q = Halving ? 2 : ratio.i;
    const int j = n.j / ratio.j;
    const int k = n.k / ratio.k;
    const Taps x = taps(q == 1 || (q == 2 && n.parity == 0), Halving ? n.half_i : n.i() / q,
                        (n.i() + 2 * (W - 1)) / q, coarse_cells.i);
    const Taps y = taps(j * ratio.j == n.j, j, j, coarse_cells.j);
    const Taps z = taps(k * ratio.k == n.k, k, k, coarse_cells.k);
    const Nodes<W> along_x{n.half_i, n.parity, 0, 0};

    Terms<T, W, components> sum{};
    for (int dk = z.first; dk < z.last; ++dk) {
      for (int dj = y.first; dj < y.last; ++dj) {
        const T row =
            factor * weights[1](n.j, 0, 0, centre + dj) * weights[2](n.k, 0, 0, centre + dk);
        MINIOC_UNROLL
        for (int di = -centre; di < points; ++di) {
          if (di < x.first || di >= x.last) continue;
          const auto weight = row * weights[0](along_x, centre + di);
          for (int c = 0; c < components; ++c) {
            sum.term[c] += weight * load_coarse<Halving>(coarse, c, n, q, di, j + dj, k + dk);
          }
        }
      }
    }
    for (int c = 0; c < components; ++c)
      fine.set(n, c, add ? fine(n, c) + sum.term[c] : sum.term[c]);
  }

  void count(Work& work) const {
    if (add) work.reads(fine);
    const double mean_taps = (1.0 + points) / 2;
    work.reads(coarse).writes(fine).flops(2 * components * mean_taps * mean_taps *
                                          (coarse_cells.k > 0 ? mean_taps : 1));
  }
};

/// coarse = the average of fine that is the transpose of linear interpolation. Over coarse nodes.
template <class T, bool Halving, int components>
struct Restrict {
  using Scalar = T;
  static constexpr const char* label = "miniOC::Transfer::restrict";

  Field<T> fine;
  Field<T> coarse;
  AxisWeights<T> weights;
  Offset ratio;
  Offset fine_cells;
  /// Takes the black nodes as zero. Every axis must coarsen by two.
  bool red_only;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const int q = Halving ? 2 : ratio.i;
    const Taps y = restriction_taps(n.j, ratio.j, fine_cells.j);
    const Taps z = restriction_taps(n.k, ratio.k, fine_cells.k);
    const Nodes<W> along_x{n.half_i, n.parity, 0, 0};

    Terms<T, W, components> sum{};
    for (int dk = z.first; dk < z.last; ++dk) {
      for (int dj = y.first; dj < y.last; ++dj) {
        const T row = weights[1](n.j, 0, 0, dj - y.first) * weights[2](n.k, 0, 0, dk - z.first);
        for (int di = 1 - q; di < q; ++di) {
          if (red_only && ((di + dj + dk) & 1) != 0) continue;
          const auto weight = row * weights[0](along_x, di + q - 1);
          const Node tap = Node::at(q * n.i() + di, ratio.j * n.j + dj, ratio.k * n.k + dk);
          for (int c = 0; c < components; ++c) {
            sum.term[c] += weight * load_strided<W>(fine.address(tap, c), q);
          }
        }
      }
    }
    for (int c = 0; c < components; ++c) coarse.set(n, c, sum.term[c]);
  }

  void count(Work& work) const {
    const double taps = (2.0 * ratio.i - 1) * (2 * ratio.j - 1) * (2 * ratio.k - 1);
    work.reads(fine).writes(coarse).flops(components * taps * (red_only ? 1 : 2));
  }
};

}  // namespace minioc::detail
