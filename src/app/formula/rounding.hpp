#pragma once

#include <cmath>
#include <functional>
#include <limits>
#include <string>
#include <vector>

namespace minioc::app {

/// The largest relative error of one rounding.
constexpr double unit_roundoff = std::numeric_limits<double>::epsilon() / 2;

/// A computed value, and a first-order bound on its distance from that of exact arithmetic.
struct Rounded {
  double value = 0;
  double error = 0;
};

/// The result of an operation that rounds once, and inherits an error from its operands.
inline Rounded rounded(double value, double inherited) {
  return {value, inherited + unit_roundoff * std::abs(value)};
}

/// What cancels to within its error is exactly zero, so `abs(x - 0.3) < 1e-20` finds its node.
/// Infinities and poles have no useful bound, and are taken as they come.
inline Rounded settled(const Rounded& number) {
  if (!std::isfinite(number.error)) return {number.value, 0};
  return std::abs(number.value) <= number.error ? Rounded{} : number;
}

inline bool equal_but_for_rounding(const Rounded& a, const Rounded& b) {
  return a.value == b.value || std::abs(a.value - b.value) <= a.error + b.error;
}

/// A number or a constant of a formula. Whole numbers are exact.
Rounded rounded_constant(double value);
/// A node's coordinate: the origin, plus the box's size times an index over the cells.
Rounded rounded_coordinate(double value, double origin);

/// The error in the `value` of a function, from its arguments.
using ErrorRule = std::function<double(const std::vector<Rounded>& arguments, double value)>;

/// For a function that is left to muParser.
ErrorRule error_rule(const std::string& function);

}  // namespace minioc::app
