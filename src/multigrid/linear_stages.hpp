#pragma once

#include "kernel/stage.hpp"
#include "problem/jacobian.hpp"

namespace minioc::detail {

/// residual = rhs - A v, or A v alone unless it `has_rhs`. On one colour, it may replace `v`.
template <class A>
struct Residual {
  using Scalar = typename A::Scalar;
  static constexpr const char* label = "miniOC::Multigrid::residual";
  A matrix;
  Field<Scalar> v;
  Field<Scalar> rhs;
  Field<Scalar> residual;
  bool has_rhs = true;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto product = matrix.apply(v, n);
    set_pair(residual, n, has_rhs ? pair_at(rhs, n) - product : product);
  }

  static constexpr bool has_plain_case = A::StencilType::two_colours_suffice;
  bool is_plain() const { return has_rhs && matrix.is_plain(); }
  KOKKOS_INLINE_FUNCTION void assume_plain() {
    matrix.assume_plain();
    has_rhs = true;
  }
  void declare(Access& access) const {
    matrix.declare_apply(access, v);
    if (has_rhs) access.reads(rhs).flops(2);
    access.writes(residual);
  }
};

/// The residual, in place of v, at nodes that were relaxed once while all were zero.
template <class A>
struct ResidualOfNeighbours {
  using Scalar = typename A::Scalar;
  static constexpr const char* label = "miniOC::Multigrid::residual_of_neighbours";
  A matrix;
  Field<Scalar> v;
  Field<Scalar> rhs;
  Scalar damping;  ///< Of that relaxation.

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    set_pair(v, n, pair_at(rhs, n) * (1 - damping) - matrix.from_neighbours(v, n));
  }

  static constexpr bool has_plain_case = A::StencilType::two_colours_suffice;
  static bool is_plain() { return true; }
  KOKKOS_INLINE_FUNCTION static void assume_plain() {}
  void declare(Access& access) const {
    matrix.declare_from_neighbours(access, v);
    access.reads(rhs).writes(v).flops(4);
  }
};

}  // namespace minioc::detail
