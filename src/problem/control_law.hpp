#pragma once

#include <cmath>
#include <optional>

#include "kernel/access.hpp"

namespace minioc::detail {

/// The optimal control as a function of the adjoint: u = Phi(p).
struct ControlLaw {
  ControlLaw(double alpha, double beta, const Coefficient<double>& lower,
             const Coefficient<double>& upper)
      : alpha(alpha), inverse_alpha(1 / alpha), beta(beta), lower(lower), upper(upper) {}

  double alpha;
  double inverse_alpha;
  double beta;
  Coefficient<double> lower;
  Coefficient<double> upper;

  ControlLaw with_alpha(double other) const { return {other, beta, lower, upper}; }

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> control(const Nodes<W>& n, Pack<double, W> p) const {
    return clamped(unbounded<W>(p), lower(n), upper(n));
  }

  /// D = alpha Phi'(p): 1 where the control is free, 0 where beta or a bound holds it.
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> mask(const Nodes<W>& n, Pack<double, W> p) const {
    const auto zero = broadcast<W>(0.0);
    const auto u = unbounded<W>(p);
    auto free = magnitude(p) >= beta ? broadcast<W>(1.0) : zero;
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

  void declare(Access& access) const { access.reads(lower).reads(upper).flops(2); }

 private:
  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> unbounded(Pack<double, W> p) const {
    return (p - clamped(p, broadcast<W>(-beta), broadcast<W>(beta))) * inverse_alpha;
  }
};

}  // namespace minioc::detail
