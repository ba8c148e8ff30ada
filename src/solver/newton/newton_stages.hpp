#pragma once

#include "solver/verdict/squares.hpp"

namespace minioc::detail {

template <class Real>
struct Update {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Newton::update";
  Field<Real> correction;
  Field<double> solution;
  Pair<double> factor;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 1> operator()(Nodes<W> n) const {
    const auto y = convert<double, W>(correction(n, 0));
    const auto p = convert<double, W>(correction(n, 1));
    set_pair(solution, n, {solution(n, 0) + factor.y * y, solution(n, 1) + factor.p * p});
    return {{y * y + p * p}};
  }

  static constexpr bool has_plain_case = true;
  static bool is_plain() { return true; }
  KOKKOS_INLINE_FUNCTION static void assume_plain() {}
  void declare(Access& access) const { access.reads(correction).accumulates(solution).flops(8); }
};

template <class Real, class Stencil>
struct TakeResidual {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Newton::residual";
  static constexpr bool runs_seldom = !Stencil::two_colours_suffice;
  Equations<Stencil> equations;
  Field<Real> rhs;
  Coefficient<Real> actuation;
  double free_actuation;
  bool keeps_mask;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, square::count> operator()(Nodes<W> n) const {
    const Rows<W> at = equations.at(n);
    auto squares = squares_of(at, equations.scale, Uneven::of(equations.data));
    if (actuation.varies()) {
      const ControlLaw& law = equations.law;
      const auto stored = equations.solution(n, 1);
      const auto mask = law.mask(n, stored);
      // No step can mend the digits that the control has lost. The verdict does not excuse them.
      squares.term[square::rounded_in_f] +=
          mask * squared(equations.scale.y * law.inverse_alpha * stored);
      if (!keeps_mask) actuation.field().set(n, 0, convert<Real, W>(free_actuation * mask));
    }
    set_pair(rhs, n, {convert<Real, W>(at.r_f), convert<Real, W>(at.r_g)});
    return squares;
  }

  static constexpr bool has_plain_case = Stencil::two_colours_suffice;
  bool is_plain() const { return equations.is_plain(); }
  KOKKOS_INLINE_FUNCTION void assume_plain() { equations.assume_plain(); }

  void declare(Access& access) const {
    equations.declare(access.writes(rhs).flops(30));
    if (actuation.varies() && !keeps_mask) access.writes(actuation.field()).flops(5);
  }
};

}  // namespace minioc::detail
