#pragma once

#include "kernel/stage.hpp"
#include "problem/jacobian.hpp"

namespace minioc::detail {

/// residual = rhs - A v. On one colour, `residual` may be `v` itself.
template <class A>
struct Residual {
  using Scalar = typename A::Scalar;
  static constexpr const char* label = "miniOC::Multigrid::residual";
  A matrix;
  Field<Scalar> v;
  Field<Scalar> rhs;
  Field<Scalar> residual;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    set_pair(residual, n, pair_at(rhs, n) - matrix.apply(v, n));
  }

  static constexpr bool has_plain_case = A::StencilType::two_colours_suffice;
  bool is_plain() const { return matrix.is_plain(); }
  KOKKOS_INLINE_FUNCTION void assume_plain() { matrix.assume_plain(); }
  void declare(Access& access) const {
    matrix.declare_apply(access, v);
    access.reads(rhs).writes(residual).flops(2);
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
