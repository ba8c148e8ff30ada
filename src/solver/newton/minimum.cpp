#include "solver/newton/minimum.hpp"

#include <cmath>

#include "solver/newton/stopping.hpp"

namespace minioc::detail {
namespace {

/// A length is taken once the slope has lost all but this share of its size at 0.
constexpr double flat_enough = 0.1;
/// Each pass reaches down to this share of the bracket, or further.
constexpr double shortest_share = 1.0 / (1 << trials);

struct Point {
  double length, slope;
};

/// In equal ratios from `longest` to `shortest`, without the first `skipped`.
Lengths spread(double longest, double shortest, int skipped) {
  Lengths lengths{};
  for (int trial = 0; trial < trials; ++trial) {
    lengths[trial] =
        longest * std::pow(shortest / longest, (trial + skipped) / (trials - 1.0 + skipped));
  }
  return lengths;
}

/// The slope is flat and then steep when alpha is small, so the trials rise from the secant's root.
/// Where it is steep and then flat instead, that root is far too long.
Lengths lengths_between(const Point& low, const Point& high) {
  const double share = std::min(low.slope / (low.slope - high.slope), shortest_share);
  return spread(high.length, low.length + share * (high.length - low.length), 1);
}

}  // namespace

Lengths first_lengths() { return spread(1, shortest_share, 0); }

double length_to_minimum(double slope_at_zero, const Lengths& first_slopes,
                         const std::function<Lengths(const Lengths&)>& slopes_at) {
  const double slack = flat_enough * std::abs(slope_at_zero);
  if (!(slope_at_zero < 0 && first_slopes[0] > slack)) return 1;

  Point low{0, slope_at_zero};
  Point high{1, first_slopes[0]};
  Lengths lengths = first_lengths();
  Lengths slopes = first_slopes;
  for (int pass = 0; pass < Patience::most_idle_steps; ++pass) {
    for (int trial = 0; trial < trials; ++trial) {
      const Point point{lengths[trial], slopes[trial]};
      if (!(std::abs(point.slope) > slack)) return point.length;
      if (point.length > low.length && point.length <= high.length)
        (point.slope < 0 ? low : high) = point;
    }
    lengths = lengths_between(low, high);
    slopes = slopes_at(lengths);
  }
  return low.length;
}

}  // namespace minioc::detail
