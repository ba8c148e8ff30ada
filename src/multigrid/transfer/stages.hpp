#pragma once

#include "kernel/stage.hpp"
#include "multigrid/transfer/taps.hpp"

namespace minioc::detail {

/// fine = (fine or 0) + factor P coarse, where P is the polynomial through `points` coarse nodes.
template <class T, int points, bool Halving, int components>
struct Interpolate {
  using Scalar = T;
  static constexpr const char* label =
      points == 2 ? "miniOC::Transfer::interpolate" : "miniOC::Transfer::interpolate_cubic";
  /// The component of `weights` that holds tap 0. At the boundary the points lie to one side.
  static constexpr int centre = points - 2;

  Field<T> coarse;
  Field<T> fine;
  AxisWeights<T> weights;
  Offset ratio;
  Offset coarse_cells;
  T factor;
  bool add;

  /// The taps that serve the coarse cell `cell`.
  KOKKOS_INLINE_FUNCTION static Taps taps(bool on_coarse_node, int cell, int cells) {
    if (on_coarse_node || cell == cells) return {0, 1};
    if (points == 2) return {0, 2};
    return {greater(cell + 2 > cells ? -2 : -1, -cell),
            lesser(cell == 0 ? 4 : 3, cells - cell + 1)};
  }

  KOKKOS_INLINE_FUNCTION RowTaps<T> row(int j, int k) const {
    const Offset from{0, cell_of(j, ratio.j), cell_of(k, ratio.k)};
    return {coarse,
            weights,
            from,
            {0, j, k},
            {0, centre, centre},
            taps(from.j * ratio.j == j, from.j, coarse_cells.j),
            taps(from.k * ratio.k == k, from.k, coarse_cells.k)};
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n, const RowTaps<T>& rows) const {
    const int q = Halving ? 2 : ratio.i;
    Terms<T, W, components> sum{};
    add_taps<-centre>(n, rows, q == 1 || (q == 2 && n.parity == 0), sum);
    for (int c = 0; c < components; ++c) {
      fine.set(n, c, add ? fine(n, c) + factor * sum.term[c] : factor * sum.term[c]);
    }
  }

  /// Adds the taps along x from `first` on. It combines the coarse rows first, since one pair of
  /// packs from each then serves up to W taps, and a pair of numbers two.
  template <int first, int W>
  KOKKOS_INLINE_FUNCTION void add_taps(const Nodes<W>& n, const RowTaps<T>& rows,
                                       bool on_coarse_node, Terms<T, W, components>& sum) const {
    constexpr int served = std::min(Halving ? std::max(W, points / 2) : 1, points - first);
    constexpr bool serves_centre = first <= 0 && first + served > 0;
    if (serves_centre || !on_coarse_node) {
      const Nodes<W> start = run_start<Halving>(n, Halving ? 2 : ratio.i, first);
      Kokkos::Array<TwoPacks<T, W>, components> runs{};
      rows.template for_each<points>([&](T weight, const T* values, int /*parity*/) {
        for (int c = 0; c < components; ++c) {
          runs[c].add(weight, rows.in(values, start, c),
                      rows.in(values, start.moved({1, 0, 0}), c));
        }
      });
      if (!on_coarse_node) {
        add_runs<first>(n, runs, sum, std::make_integer_sequence<int, served>{});
      } else if constexpr (serves_centre) {
        for (int c = 0; c < components; ++c)
          sum.term[c] = runs[c].template under<Halving, -first>(n, ratio.i);
      }
    }
    if constexpr (first + served < points) add_taps<first + served>(n, rows, on_coarse_node, sum);
  }

  template <int first, int W, int... shift>
  KOKKOS_INLINE_FUNCTION void add_runs(const Nodes<W>& n,
                                       const Kokkos::Array<TwoPacks<T, W>, components>& runs,
                                       Terms<T, W, components>& sum,
                                       std::integer_sequence<int, shift...> /*taps*/) const {
    const Nodes<W> along_x = n.along_x();
    for (int c = 0; c < components; ++c) {
      sum.term[c] += (... + (weights[0](along_x, centre + first + shift) *
                             runs[c].template under<Halving, shift>(n, ratio.i)));
    }
  }

  void declare(Access& access) const {
    if (add) access.reads(fine);
    const double mean_taps = (1.0 + points) / 2;
    access.interpolates(coarse, points)
        .writes(fine)
        .flops(2 * components * mean_taps * mean_taps * (coarse_cells.k > 0 ? mean_taps : 1));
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
  Numbering fine_unknowns;
  /// Takes the black nodes as zero.
  bool red_only;
  bool has_three_rows;  ///< Along y, for every coarse one.

  KOKKOS_INLINE_FUNCTION RowTaps<T> row(int j, int k) const {
    return {fine,
            weights,
            {0, ratio.j * j, ratio.k * k},
            {0, j, k},
            {0, ratio.j - 1, ratio.k - 1},
            has_three_rows
                ? Taps{-1, 2}
                : restriction_taps(j, ratio.j, fine_unknowns.begin.j, fine_unknowns.extent.j),
            restriction_taps(k, ratio.k, fine_unknowns.begin.k, fine_unknowns.extent.k)};
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n, const RowTaps<T>& rows) const {
    const auto along_x = [&](int tap) { return weights[0](n.along_x(), tap); };
    Terms<T, W, components> sum{};
    if constexpr (Halving) {
      // The even fine nodes lie under the coarse ones, and the odd ones to either side.
      Kokkos::Array<TwoPacks<T, W>, components> under{};
      Kokkos::Array<TwoPacks<T, W>, components> beside{};
      Node start_under{2 * n.half_i + n.parity, 0, 0, 0};
      start_under.ahead = 2 * n.ahead;
      rows.template for_each<3>([&](T weight, const T* values, int parity) {
        const auto add = [&](auto& sums, const Node& start) {
          for (int c = 0; c < components; ++c) {
            sums[c].add(weight, rows.in(values, start, c), rows.in(values, start, c) + W);
          }
        };
        if (!red_only || parity == 0) add(under, start_under);
        if (!red_only || parity == 1) add(beside, start_under.moved({-1, 0, 0}));
      });
      for (int c = 0; c < components; ++c) {
        sum.term[c] = along_x(0) * beside[c].template alternate<0>() +
                      along_x(1) * under[c].template alternate<0>() +
                      along_x(2) * beside[c].template alternate<1>();
      }
    } else {
      const int q = ratio.i;
      rows.template for_each<0>([&](T weight, const T* values, int parity) {
        for (int di = 1 - q; di < q; ++di) {
          const Node tap = Node::at(q * n.i() + di, 0, 0);
          if (red_only && tap.parity != parity) continue;
          for (int c = 0; c < components; ++c) {
            sum.term[c] +=
                weight * along_x(di + q - 1) * load_strided<W>(rows.in(values, tap, c), q);
          }
        }
      });
    }
    for (int c = 0; c < components; ++c) coarse.set(n, c, sum.term[c]);
  }

  /// A red-black residual or a coefficient, between fixed walls.
  static constexpr bool has_plain_case = Halving;
  bool is_plain() const { return red_only == (components == 2) && has_three_rows; }
  KOKKOS_INLINE_FUNCTION void assume_plain() {
    red_only = components == 2;
    ratio.j = 2;
    has_three_rows = true;
  }
  void declare(Access& access) const {
    const double taps = (2.0 * ratio.i - 1) * (2 * ratio.j - 1) * (2 * ratio.k - 1);
    access.reads_around(fine, restriction_reach(ratio))
        .writes(coarse)
        .flops(components * taps * (red_only ? 1 : 2));
  }
};

}  // namespace minioc::detail
