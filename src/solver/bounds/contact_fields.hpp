#pragma once

// What the stages of a Contact share.

#include "solver/bounds/contact.hpp"

namespace minioc::detail {

/// Of ContactMemory::nodes.
enum ContactComponent {
  side_component,       ///< 1 where the upper bound holds, -1 where the lower one does, and else 0.
  stiffness_component,  ///< The weight at which a node resists its neighbours' controls.
  estimate_component,   ///< The multiplier that the adjoint equation asks for.
  anchor_state_component,
  anchor_control_component,
  contact_components,
};

template <class V>
KOKKOS_INLINE_FUNCTION V sign_of(V value) {
  return value > 0 ? V{} + 1 : value < 0 ? V{} - 1 : V{};
}

template <class V>
KOKKOS_INLINE_FUNCTION V part_way(V from, V to, double length) {
  return to - (1 - length) * (to - from);
}

/// What all the stages read.
struct ContactFields {
  Coefficient<double> lower, upper;
  Field<double> solution;
  Field<double> multiplier;
  Field<double> contact;
  ControlLaw law;

  explicit ContactFields(const Contact& of)
      : lower(of.problem.state_lower),
        upper(of.problem.state_upper),
        solution(of.problem.solution),
        multiplier(of.problem.multiplier.field()),
        contact(of.memory.nodes),
        law(of.law) {}

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> held_at(const Nodes<W>& n) const {
    return contact(n, side_component) > 0 ? upper(n) : lower(n);
  }

  /// Positive above the bounds, and negative below them.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> violation(const Nodes<W>& n) const {
    return solution(n, 0) - clamped(solution(n, 0), lower(n), upper(n));
  }

  /// The derivative of the augmented Lagrangian's term for the bounds.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> pressure(const Nodes<W>& n, double strength,
                                                  Pack<double, W> y) const {
    const auto penalty = strength * contact(n, stiffness_component);
    return clamped(Pack<double, W>{}, multiplier(n) + penalty * (y - upper(n)),
                   multiplier(n) + penalty * (y - lower(n)));
  }

  /// The solution's state. At a held node, a strong penalty would magnify what an inexact solve has
  /// left in it, so it is taken from the multiplier there.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> state(const Nodes<W>& n, double strength) const {
    const auto change = contact(n, estimate_component) - multiplier(n);
    return contact(n, side_component) == 0
               ? solution(n, 0)
               : held_at(n) + change / (strength * contact(n, stiffness_component));
  }

  /// Whether a held node's multiplier presses on the right side.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> kept_multiplier(const Nodes<W>& n) const {
    const auto estimate = contact(n, estimate_component);
    return lower(n) == upper(n)                        ? estimate
           : estimate * contact(n, side_component) > 0 ? estimate
                                                       : Pack<double, W>{};
  }

  void declare(Access& access) const {
    law.declare(access.reads(lower).reads(upper).reads(solution).reads(multiplier).reads(contact));
  }
};

/// `back` of the way from a control `u` to the anchor's, which is `du` less: the derivative of its
/// cost, less its work against the adjoint, along that way.
template <class V>
KOKKOS_INLINE_FUNCTION V slope_of_control(const LocalLaw<V>& law, double alpha, V stored, V u, V du,
                                          double back) {
  const V control = u - back * du;
  const V sign = sign_of(control == 0 ? (back == 1 ? du : -du) : control);
  return (alpha * control + ((law.beta * sign - law.base) - stored)) * du;
}

}  // namespace minioc::detail
