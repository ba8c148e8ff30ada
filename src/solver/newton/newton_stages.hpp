#pragma once

#include <cfloat>

#include "problem/jacobian.hpp"
#include "solver/newton/system_data.hpp"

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
  Stencil stencil;
  double unit;
  ControlLaw law;
  SystemData data;
  Field<double> solution;
  Field<Real> rhs;
  Coefficient<Real> actuation;
  double free_actuation;
  Pair<double> scale;

  /// The squares that norms_from() takes.
  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 9> operator()(Nodes<W> n) const {
    const auto zero = broadcast<W>(0.0);
    const auto y = solution(n, 0);
    const auto p = solution(n, 1);
    const auto c = data.reaction(n);
    const auto f = scale.y * (data.source(n) - c * y);
    const auto u = scale.y * law.control(n, p);
    const auto w = scale.p * data.weight(n);
    auto g = data.target(n);
    if (data.weight.varies()) g = w > 0 ? g : zero;
    const auto misfit = w * (g - y);
    const auto r_f = f + u - scale.y * unit * diffuse(stencil, solution, 0, n);
    const auto r_g = misfit - scale.p * (unit * diffuse(stencil, solution, 1, n) + c * p);

    // A large weight or transfer magnifies the last digit of y. Where they vary, a floor for the
    // whole grid would let that hide the residual everywhere else.
    const auto excess = [&](Pack<double, W> residual, Pack<double, W> factor) {
      return squared(greater(magnitude(residual) - DBL_EPSILON * magnitude(factor * y), zero));
    };
    const auto of_diffusion = unit * convert<double, W>(diagonal(stencil, n));
    const auto d = of_diffusion + magnitude(c);
    auto rounded_in_f = squared((data.reaction.varies() ? of_diffusion : d) * scale.y * y);
    if (actuation.varies()) {
      const auto mask = law.mask(n, p);
      rounded_in_f += mask * squared(scale.y * law.inverse_alpha * p);
      actuation.field().set(n, 0, convert<Real, W>(free_actuation * mask));
    }
    set_pair(rhs, n, {convert<Real, W>(r_f), convert<Real, W>(r_g)});
    const auto nothing = -zero;  // Adding +0 would change a -0, so a compiler must keep that.
    return {{r_f * r_f, data.reaction.varies() ? excess(r_f, 2 * scale.y * c) : nothing,
             f * f + u * u, rounded_in_f, r_g * r_g,
             data.weight.varies() ? excess(r_g, w) : nothing, misfit * misfit,
             squared(d * scale.p * p), w * w * (g * g + y * y)}};
  }

  static constexpr bool has_plain_case = Stencil::two_colours_suffice;
  bool is_plain() const {
    return !law.lower.varies() && !law.upper.varies() && !data.weight.varies() &&
           !data.reaction.varies();
  }
  KOKKOS_INLINE_FUNCTION void assume_plain() {
    law.lower.assume_constant();
    law.upper.assume_constant();
    data.weight.assume_constant();
    data.reaction.assume_constant();
  }

  void declare(Access& access) const {
    declare_diffuse(access, stencil, solution);
    data.declare(access);
    access.writes(rhs);
    if (actuation.varies()) access.writes(actuation.field()).flops(5);
    law.declare(access.flops(Stencil::neighbours + 46));
  }
};

}  // namespace minioc::detail
