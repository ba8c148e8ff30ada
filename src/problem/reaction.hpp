#pragma once

#include <cmath>

#include "kernel/access.hpp"
#include "problem/on_walls.hpp"

namespace minioc::detail {

/// The reaction d(y) without its linear term.
struct NonlinearReaction {
  /// Of y^2, y^3, y^4 and exp(y).
  WithWalls quadratic, cubic, quartic, exponential;

  template <int W>
  struct Taylor {
    Pack<double, W> value, slope, curvature;
  };

  template <int W>
  KOKKOS_INLINE_FUNCTION Taylor<W> at(const Nodes<W>& n, Pack<double, W> y) const {
    const auto a = quadratic(n);
    const auto b = cubic(n) * y;
    const auto c = quartic(n) * y * y;
    auto e = exponential(n);
    if (!exponential.is_zero()) e = e == 0 ? e : e * exp_of<W>(y);
    return {(a + b + c) * y * y + e, (2 * a + 3 * b + 4 * c) * y + e, 2 * a + 6 * b + 12 * c + e};
  }

  /// Whether it is sure not to fall from `low` to `high`: no term of it does.
  KOKKOS_INLINE_FUNCTION bool rises_between(Node n, double low, double high) const {
    const auto even_power_rises = [&](double factor) {
      return factor == 0 || (factor > 0 ? low >= 0 : high <= 0);
    };
    return low >= high || (even_power_rises(quadratic(n)) && cubic(n) >= 0 &&
                           even_power_rises(quartic(n)) && exponential(n) >= 0);
  }

  void declare(Access& access) const {
    access.reads(quadratic.volume()).reads(cubic.volume()).reads(quartic.volume());
    access.reads(exponential.volume()).flops(22);
  }

 private:
  template <int W>
  KOKKOS_INLINE_FUNCTION static Pack<double, W> exp_of(Pack<double, W> y) {
    if constexpr (W == 1) {
      return exp(y);
    } else {
      for (int lane = 0; lane < W; ++lane) y[lane] = exp(y[lane]);
      return y;
    }
  }
};

}  // namespace minioc::detail
