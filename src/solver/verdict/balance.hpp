#pragma once

// How well the equations hold, each against its own terms.

#include <cmath>
#include <limits>

namespace minioc::detail {

template <class T>
constexpr double unit_round_off = std::numeric_limits<T>::epsilon() / 2;

/// Euclidean norms of one equation.
struct Balance {
  /// No iteration can be relied on to leave less than so many floors.
  static constexpr double most_floors = 16;

  double residual = 0;
  double terms = 0;  ///< What the residual is measured against.
  double floor = 0;  ///< What rounding the solution to double may leave.

  /// Where there are no terms but the diffusion's, those are the measure.
  double relative() const {
    return residual == 0 ? 0 : residual / (terms > 0 ? terms : floor / unit_round_off<double>);
  }
  bool is_finite() const { return std::isfinite(residual + terms + floor); }
  bool is_near_floor() const { return residual <= most_floors * floor; }
  bool holds_to(double tolerance) const {
    return is_finite() && residual <= tolerance * terms + most_floors * floor;
  }
};

struct Balances {
  Balance state;
  Balance adjoint;
  /// Both equations as one, weighted as (r_f, r_g / sqrt(alpha)) in the problem's own units.
  Balance joint;
  /// The state equation's residual if the state were moved onto the bounds that it breaks, or that
  /// have a multiplier.
  Balance bounds{};

  double residual() const { return std::hypot(state.residual, adjoint.residual); }
  double floor() const { return std::hypot(state.floor, adjoint.floor); }
  bool are_finite() const {
    return state.is_finite() && adjoint.is_finite() && joint.is_finite() && bounds.is_finite();
  }
};

}  // namespace minioc::detail
