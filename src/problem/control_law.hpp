#pragma once

#include <cmath>
#include <optional>

#include "kernel/access.hpp"

namespace minioc::detail {

/// The optimal control as a function of the adjoint: u = Phi(p).
///
/// Where it is free, u = (p - beta) / alpha, so p must have more digits than u by the ratio of beta
/// to alpha u. The adjoint is therefore `base` plus a stored part, which the functions here take.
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

  /// What the adjoint has beyond -beta or beta.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> excess(const Nodes<W>& n, Pack<double, W> stored) const {
    return stored - clamped(stored, -beta - base(n), beta - base(n));
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> control(const Nodes<W>& n, Pack<double, W> stored) const {
    return clamped(excess(n, stored) * inverse_alpha, lower(n), upper(n));
  }

  /// D = alpha Phi'(p): 1 where the control is free, 0 where beta or a bound holds it.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> mask(const Nodes<W>& n, Pack<double, W> stored) const {
    const auto zero = broadcast<W>(0.0);
    const auto one = broadcast<W>(1.0);
    const auto u = excess(n, stored) * inverse_alpha;
    auto free = stored >= beta - base(n) ? one : zero;
    free = stored <= -beta - base(n) ? one : free;
    free = u > lower(n) ? free : zero;
    return u < upper(n) ? free : zero;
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
