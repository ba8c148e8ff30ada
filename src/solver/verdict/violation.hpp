#pragma once

#include <string>

#include "problem/discretization.hpp"

namespace minioc::detail {

/// The most by which the state exceeds its bounds, in the data's unit.
struct Violation {
  /// Collective on the level.
  static Violation of(const Discretization& problem);

  double above = 0;  ///< The upper one. Negative if it keeps clear.
  double below = 0;
  double least_state = 0;
  double greatest_state = 0;

  double excess() const { return std::max({above, below, 0.0}); }
  double range() const { return greatest_state - least_state; }
  double size() const { return std::max(greatest_state, -least_state); }
};

/// Says where the largest excess is, and over which bound. Collective on all ranks.
std::string describe(const Violation& violation, const Discretization& problem,
                     const Grid& geometry);

}  // namespace minioc::detail
