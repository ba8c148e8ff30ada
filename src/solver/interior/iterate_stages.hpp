#pragma once

// The stages of an Iterate that are not those of one variable.

#include "problem/equations.hpp"
#include "solver/interior/variables.hpp"
#include "solver/newton/tangent.hpp"

namespace minioc::detail {

/// The nonlinear reaction's tangent at `anchor`.
struct AnchoredReaction {
  TamedReaction reaction;
  Coefficient<double> anchor;  ///< It varies if there is such a reaction.

  template <int W>
  KOKKOS_INLINE_FUNCTION NonlinearReaction::Taylor<W> at(const Nodes<W>& n,
                                                         Pack<double, W> y) const {
    if (!anchor.varies()) return NonlinearReaction::Taylor<W>{};
    NonlinearReaction::Taylor<W> d = reaction.at(n, anchor(n));
    d.value += d.slope * (y - anchor(n));
    return d;
  }
  void declare(Access& access) const {
    if (anchor.varies()) reaction.declare(access.reads(anchor));
  }
};

/// The two residuals, without the control and the multipliers.
template <class Stencil>
struct PlainResiduals {
  using Scalar = double;
  static constexpr const char* label = "miniOC::InteriorPoint::residual";
  static constexpr bool runs_seldom = true;
  Stencil stencil;
  double unit;
  SystemData data;
  AnchoredReaction nonlinear;
  Field<double> solution;
  Pair<double> scale;
  Field<double> rhs;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto [y, p] = pair_at(solution, n);
    const auto more = nonlinear.at(n, y);
    const auto r_f = data.source(n) - data.reaction(n) * y - more.value -
                     unit * diffuse(stencil, solution, 0, n);
    const auto observed = data.observed(n);
    const auto r_g = observed.weight * (observed.target - y) - (data.reaction(n) + more.slope) * p -
                     unit * diffuse(stencil, solution, 1, n);
    set_pair(rhs, n, {scale.y * r_f, scale.p * r_g});
  }
  void declare(Access& access) const {
    declare_diffuse(access.writes(rhs), stencil, solution);
    data.declare(access);
    nonlinear.declare(access);
  }
};

/// The Jacobian's coefficients, likewise.
struct PlainCoefficients {
  using Scalar = double;
  static constexpr const char* label = "miniOC::InteriorPoint::coefficients";
  static constexpr bool runs_seldom = true;
  SystemData data;
  AnchoredReaction nonlinear;
  Field<double> solution;
  Pair<double> scale;
  Field<double> actuation, observation;
  Coefficient<double> reaction;
  double of_curvature;  ///< 1 if the anchor follows the state, and else 0.

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto more = nonlinear.at(n, solution(n, 0));
    const auto w = data.observed(n).weight;
    actuation.set(n, 0, Pack<double, W>{});
    observation.set(n, 0,
                    scale.p * greater(w + of_curvature * more.curvature * solution(n, 1),
                                      least_share_of_weight * w));
    if (reaction.varies()) reaction.field().set(n, 0, scale.y * (data.reaction(n) + more.slope));
  }
  void declare(Access& access) const {
    nonlinear.declare(access.reads(solution)
                          .reads(data.weight)
                          .samples(data.target)
                          .reads(data.reaction.volume()));
    access.writes(actuation).writes(observation).writes(reaction.field());
  }
};

/// Takes a part's value from the answer's control.
struct TakeControl {
  static constexpr const char* label = "miniOC::InteriorPoint::take_control";
  ControlLaw law;
  Field<double> stored_adjoint;
  ControlPart part;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    part.value.set(n, 0,
                   clamped(law.control(n, stored_adjoint(n)), part.barrier.limit(n, 0),
                           part.barrier.limit(n, 1)));
    part.adjoint.set(n, 0, law.adjoint(n, stored_adjoint(n)));
  }
  void declare(Access& access) const {
    law.declare(access.reads(stored_adjoint).writes(part.value).writes(part.adjoint));
    access.reads(part.barrier.given_lower).reads(part.barrier.given_upper);
  }
};

struct TakeMultiplier {
  static constexpr const char* label = "miniOC::InteriorPoint::take_multiplier";
  Field<double> multiplier;
  Field<double> of_bounds;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    set_pair(of_bounds, n, {greater(-multiplier(n), 0.0), greater(multiplier(n), 0.0)});
  }
  void declare(Access& access) const { access.reads(multiplier).writes(of_bounds); }
};

template <class Variable>
struct Centre {
  static constexpr const char* label = "miniOC::InteriorPoint::centre";
  Variable variable;
  double ratio, product;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const Barrier& barrier = variable.barrier;
    const double below = variable.value(n) - barrier.limit(n, 0);
    double above = barrier.limit(n, 1) - variable.value(n);
    double drive = barrier.pressure(n);
    bool is_fixed = false;
    if constexpr (Variable::is_own_field) {
      drive = variable.drive(n);
      is_fixed = barrier.limit(n, 0) == barrier.limit(n, 1);
    }
    barrier.centre(n, 0, is_fixed ? HUGE_VAL : below, greater(-drive, 0.0), ratio, product);
    barrier.centre(n, 1, is_fixed ? HUGE_VAL : above, greater(drive, 0.0), ratio, product);
  }
  void declare(Access& access) const { variable.declare(access.writes(variable.barrier.pairs)); }
};

template <int W>
KOKKOS_INLINE_FUNCTION Pack<double, W> sum_of_components(const Field<double>& field,
                                                         const Nodes<W>& n) {
  Pack<double, W> sum{};
  for (int c = 0; c < field.components(); ++c) sum += field(n, c);
  return sum;
}

/// The tracking term, the integral of p r_f, the squares of the adjoint and of the control, and
/// those of each equation's residual and of its terms.
struct SumIterate {
  using Scalar = double;
  static constexpr const char* label = "miniOC::InteriorPoint::sizes";
  static constexpr bool runs_seldom = true;
  SystemData data;
  Field<double> solution, controls, pairs, plain_residuals;
  Volumes<double> volumes;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 8> operator()(Nodes<W> n) const {
    const auto [y, p] = pair_at(solution, n);
    const auto u = sum_of_components(controls, n);
    const auto pressure = pairs(n, Barrier::multiplier + 1) - pairs(n, Barrier::multiplier);
    const auto observed = data.observed(n);
    const auto misfit = observed.weight * (observed.target - y);
    const auto tracking = misfit * (observed.target - y) / 2;
    const auto r_f = plain_residuals(n, 0) + u;
    return {{volumes(n) * tracking, volumes(n) * p * r_f, p * p, u * u, r_f * r_f,
             u * u + squared(data.source(n)), squared(plain_residuals(n, 1) - pressure),
             misfit * misfit + pressure * pressure}};
  }
  void declare(Access& access) const {
    data.declare(access.reads(solution).reads(controls).reads(pairs).reads(plain_residuals));
  }
};

/// A proximal step from the parts' sum, which the control law takes exactly onto a bound or 0.
struct PublishControl {
  static constexpr const char* label = "miniOC::InteriorPoint::control";
  ControlLaw law;  ///< Whose alpha has the inertia added.
  double inertia;
  double most_move;
  Field<double> adjoint, parts;
  Field<double> control;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const double u = sum_of_components(parts, n);
    const double moved = law.control(n, adjoint(n) + inertia * u);
    control.set(n, 0,
                magnitude(moved - u) <= most_move ? moved : clamped(u, law.lower(n), law.upper(n)));
  }
  void declare(Access& access) const {
    law.declare(access.reads(adjoint).reads(parts).writes(control));
  }
};

struct PublishMultiplier {
  static constexpr const char* label = "miniOC::InteriorPoint::multiplier";
  Field<double> pairs;
  double ratio;  ///< A bound holds where s is less than this times z.
  Field<double> multiplier;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const auto held = [&](int side) {
      const double z = pairs(n, Barrier::multiplier + side);
      return pairs(n, Barrier::slack + side) < ratio * z ? z : 0;
    };
    multiplier.set(n, 0, held(1) - held(0));
  }
  void declare(Access& access) const { access.reads(pairs).writes(multiplier); }
};

}  // namespace minioc::detail
