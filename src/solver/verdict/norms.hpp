#pragma once

#include <cmath>
#include <limits>

namespace minioc::detail {

template <class T>
constexpr double unit_round_off = std::numeric_limits<T>::epsilon() / 2;

/// Euclidean norms of one equation.
struct Balance {
  double residual = 0;
  double terms = 0;  ///< What the residual is measured against.
  double floor = 0;  ///< What rounding the solution to double may leave.

  /// Where there are no terms but the diffusion's, those are the measure.
  double relative() const {
    return residual == 0 ? 0 : residual / (terms > 0 ? terms : floor / unit_round_off<double>);
  }
};

/// The norms of the optimality system, in the cycle's units unless a member says otherwise.
struct Norms {
  Balance state;
  /// Where the weight varies, its residual leaves out what rounding y explains at each node.
  Balance adjoint;
  /// Both equations as one, weighted as (r_f, r_g / sqrt(alpha)) in the problem's own units.
  Balance joint;
  double rhs = 0;  ///< Of the whole residual, as the cycle gets it.
  double noise =
      0;  ///< What rounding the last correction may have added. The next cycle removes it.

  double residual() const { return std::hypot(state.residual, adjoint.residual); }
  double floor() const { return std::hypot(state.floor, adjoint.floor); }
};

}  // namespace minioc::detail
