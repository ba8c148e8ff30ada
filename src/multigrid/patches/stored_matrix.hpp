#pragma once

// The matrix [K, -a; b, K] as numbers at each node, where a and b may join neighbours as K does.
// Times the nodes' volumes all three are symmetric, so a node keeps only what lies ahead of it.

#include "problem/jacobian.hpp"

namespace minioc::detail {

template <class V>
struct Entry {
  V k, a, b;
};

/// Which neighbours a node has, and where their entries lie among a field's components.
struct Pattern {
  int dimension;
  bool is_star;         ///< Only the neighbours along the axes.
  bool couples_around;  ///< Else a and b are diagonal.

  enum : int { volume = 0, own_entry = 1, first_link = 4 };

  /// Of the neighbours.
  KOKKOS_INLINE_FUNCTION constexpr int ahead() const {
    return is_star ? dimension : dimension == 2 ? 4 : 13;
  }
  /// The neighbours from ahead() on lie behind, in the same order.
  KOKKOS_INLINE_FUNCTION constexpr Offset offset(int s) const {
    const int sign = s < ahead() ? 1 : -1;
    const int link = s % ahead();
    if (is_star) return {link == 0 ? sign : 0, link == 1 ? sign : 0, link == 2 ? sign : 0};
    const int place = 14 + link;  // in a box of 27, whose centre is 13
    return {sign * (place % 3 - 1), sign * (place / 3 % 3 - 1), sign * (place / 9 - 1)};
  }
  /// The first component for the neighbour `s`, at whichever of the two nodes lies behind.
  KOKKOS_INLINE_FUNCTION constexpr int component(int s) const {
    return first_link + s % ahead() * (couples_around ? 3 : 1);
  }
  constexpr int components() const { return first_link + ahead() * (couples_around ? 3 : 1); }

  template <int W>
  KOKKOS_INLINE_FUNCTION static Entry<Pack<double, W>> own(const Field<double>& entries,
                                                           const Nodes<W>& n) {
    return {entries(n, own_entry), entries(n, own_entry + 1), entries(n, own_entry + 2)};
  }
  template <int W>
  KOKKOS_INLINE_FUNCTION Entry<Pack<double, W>> towards(const Field<double>& entries,
                                                        const Nodes<W>& n, int s) const {
    const Nodes<W> keeper = s < ahead() ? n : n.moved(offset(s));
    const int c = component(s);
    if (!couples_around) return {entries(keeper, c), Pack<double, W>{}, Pack<double, W>{}};
    return {entries(keeper, c), entries(keeper, c + 1), entries(keeper, c + 2)};
  }
};

/// A Galerkin product.
template <int Dim>
struct GalerkinMatrix {
  using Scalar = double;
  using StencilType = FullStencil<double, Dim>;

  Field<double> entries;

  KOKKOS_INLINE_FUNCTION static constexpr Pattern pattern() { return {Dim, false, true}; }

  /// Calls `use(entry, nodes)` for the node itself and its neighbours.
  template <int W, class Use>
  KOKKOS_INLINE_FUNCTION void for_each_entry(const Nodes<W>& n, const Use& use) const {
    use(Pattern::own(entries, n), n);
    MINIOC_UNROLL
    for (int s = 0; s < StencilType::neighbours; ++s)
      use(pattern().towards(entries, n, s), n.moved(pattern().offset(s)));
  }

  /// A v, where the couplings see v + lag.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pair<Pack<double, W>> apply(const Field<double>& v,
                                                     const Field<double>& lag,
                                                     const Nodes<W>& n) const {
    Pair<Pack<double, W>> sum{};
    for_each_entry(n, [&](const Entry<Pack<double, W>>& entry, const Nodes<W>& at) {
      const auto own = pair_at(v, at);
      const auto seen = own + pair_at(lag, at);
      sum = {sum.y + (entry.k * own.y - entry.a * seen.p),
             sum.p + (entry.k * own.p + entry.b * seen.y)};
    });
    return sum * (1 / entries(n, Pattern::volume));
  }

  /// Of K.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> diagonal(const Nodes<W>& n) const {
    return Pattern::own(entries, n).k / entries(n, Pattern::volume);
  }

  void declare_apply(Access& access, const Field<double>& v) const {
    access.reads_around(entries).reads_around(v).flops(10 * StencilType::places);
  }
};

}  // namespace minioc::detail
