#pragma once

#include <cmath>
#include <optional>

#include "kernel/access.hpp"

namespace minioc::detail {

/// The optimal control as a function of the adjoint, u = Phi(p), at a node or a pack of them.
///
/// Where it is free, u = (p - beta) / alpha, so p must have more digits than u by the ratio of beta
/// to alpha u. The adjoint is therefore `base` plus a stored part, which the functions here take.
template <class V>
struct LocalLaw {
  double inverse_alpha;
  double beta;
  V lower, upper, base;

  /// What the adjoint has beyond -beta or beta.
  KOKKOS_INLINE_FUNCTION V excess(V stored) const {
    return stored - clamped(stored, -beta - base, beta - base);
  }

  KOKKOS_INLINE_FUNCTION V control(V stored) const {
    return clamped(excess(stored) * inverse_alpha, lower, upper);
  }

  /// D = alpha Phi'(p): 1 where the control is free, 0 where beta or a bound holds it.
  KOKKOS_INLINE_FUNCTION V mask(V stored) const {
    const V zero{};
    const V one = 1 - zero;
    const V u = excess(stored) * inverse_alpha;
    V free = stored >= beta - base ? one : zero;
    free = stored <= -beta - base ? one : free;
    free = u > lower ? free : zero;
    return u < upper ? free : zero;
  }

  /// Phi's mean slope from `stored` to where it gives the allowed control that is nearest `wanted`.
  KOKKOS_INLINE_FUNCTION V slope_up_to(V wanted, V stored) const {
    const V zero{};
    const V from = control(stored);
    const V to = clamped(wanted, lower, upper);
    const V threshold = (to == 0 ? from : to) > 0 ? beta - base : -beta - base;
    const V slope = (to - from) / (to / inverse_alpha + threshold - stored);
    return to == from ? zero : clamped(slope, zero, inverse_alpha - zero);
  }
};

/// The LocalLaw of the control in the volume, at every node. A wall's is WallControl.
struct ControlLaw {
  ControlLaw(double alpha, double beta, const Coefficient<double>& lower,
             const Coefficient<double>& upper, const Coefficient<double>& base = {})
      : alpha(alpha),
        inverse_alpha(1 / alpha),
        beta(beta),
        lower(lower),
        upper(upper),
        base(base) {}

  /// The control is `value`, whatever the adjoint.
  static ControlLaw fixed(double alpha, const Coefficient<double>& value) {
    return {alpha, 0, value, value};
  }

  double alpha;
  double inverse_alpha;
  double beta;
  Coefficient<double> lower;
  Coefficient<double> upper;
  Coefficient<double> base;  ///< 0, unless it varies.

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> adjoint(const Nodes<W>& n, Pack<double, W> stored) const {
    return base.varies() ? base(n) + stored : stored;
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION LocalLaw<Pack<double, W>> at(const Nodes<W>& n) const {
    return {inverse_alpha, beta, lower(n), upper(n), base(n)};
  }
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> excess(const Nodes<W>& n, Pack<double, W> stored) const {
    return at(n).excess(stored);
  }
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> control(const Nodes<W>& n, Pack<double, W> stored) const {
    return at(n).control(stored);
  }
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> mask(const Nodes<W>& n, Pack<double, W> stored) const {
    return at(n).mask(stored);
  }

  /// D, if it is the same for every p.
  std::optional<double> constant_mask() const {
    if (lower.varies() || upper.varies()) return std::nullopt;
    if (lower.constant() == upper.constant()) return 0;
    if (beta == 0 && std::isinf(lower.constant()) && std::isinf(upper.constant())) return 1;
    return std::nullopt;
  }

  bool is_linear() const { return constant_mask().has_value(); }

  bool is_plain() const { return !lower.varies() && !upper.varies() && !base.varies(); }
  KOKKOS_INLINE_FUNCTION void assume_plain() {
    lower.assume_constant();
    upper.assume_constant();
    base.assume_constant();
  }
  void declare(Access& access) const { access.reads(lower).reads(upper).reads(base).flops(2); }
};

}  // namespace minioc::detail
