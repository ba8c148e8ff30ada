#pragma once

// Sweeps that hold some couplings. A large b that has no a nearby stands for a force, which only a
// coarser level can find. A sweep that saw it would answer its own small change of y with a spike
// in p. So b goes on seeing the y that the coarser level gave it, which is y + lag. Likewise for a.

#include "kernel/stage.hpp"
#include "multigrid/patches/stored_matrix.hpp"

namespace minioc::detail {

template <int W>
KOKKOS_INLINE_FUNCTION bool is_zero(Pack<double, W> values) {
  if constexpr (W == 1) {
    return values == 0;
  } else {
    bool all = true;
    for (int lane = 0; lane < W; ++lane) all = all && values[lane] == 0;
    return all;
  }
}

template <class A>
struct HeldEquations {
  static constexpr bool has_diagonal_couplings =
      std::is_same_v<A, Jacobian<double, typename A::StencilType>>;
  A matrix;
  Field<double> v, lag, rhs;

  template <int W>
  KOKKOS_INLINE_FUNCTION Pair<Pack<double, W>> residual(const Nodes<W>& n) const {
    if constexpr (has_diagonal_couplings) {
      const Pair<Pack<double, W>> of_lag{-matrix.actuation(n) * lag(n, 1),
                                         matrix.observation(n) * lag(n, 0)};
      return pair_at(rhs, n) - matrix.apply(v, n) - of_lag;
    } else {
      return pair_at(rhs, n) - matrix.apply(v, lag, n);
    }
  }
  void declare(Access& access) const {
    matrix.declare_apply(access.reads(rhs).flops(6), v);
    has_diagonal_couplings ? access.reads(lag) : access.reads_around(lag);
  }
};

/// At least where `wanted` is not 0.
template <class A>
struct HeldResidual {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Patches::residual";
  HeldEquations<A> equations;
  Coefficient<double> wanted;
  Field<double> residual;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    set_pair(residual, n, is_zero<W>(wanted(n)) ? Pair<Pack<double, W>>{} : equations.residual(n));
  }
  void declare(Access& access) const { equations.declare(access.reads(wanted).writes(residual)); }
};

/// `lag` where the coupling is held, and 0 where it is swept.
template <class V>
KOKKOS_INLINE_FUNCTION Pair<V> where_held(const Pair<V>& swept_couplings, const Pair<V>& lag) {
  return {swept_couplings.y == 0 ? lag.y : V{}, swept_couplings.p == 0 ? lag.p : V{}};
}

template <class A>
struct HeldRelax {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Patches::relax";
  HeldEquations<A> equations;
  Field<double> swept_couplings;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto swept = pair_at(swept_couplings, n);
    const auto change =
        solve_two_by_two(equations.matrix.diagonal(n), swept.p, swept.y, equations.residual(n));
    set_pair(equations.v, n, pair_at(equations.v, n) + change);
    set_pair(equations.lag, n, where_held(swept, pair_at(equations.lag, n) - change));
  }
  void declare(Access& access) const {
    equations.declare(access.reads(swept_couplings).flops(24));
    access.writes(equations.v).writes(equations.lag);
  }
};

/// Lets the couplings that this level sweeps see the correction itself.
struct CatchUp {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Patches::catch_up";
  Field<double> swept_couplings, lag;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    set_pair(lag, n, where_held(pair_at(swept_couplings, n), pair_at(lag, n)));
  }
  void declare(Access& access) const { access.reads(swept_couplings).reads(lag).writes(lag); }
};

}  // namespace minioc::detail
