#pragma once

#include <string>

#include "problem/discretization.hpp"

namespace minioc::detail {

// Both are collective.

/// The most by which the state exceeds one of its bounds, in the problem's own units.
double largest_violation(const Discretization& problem);

/// Says where that is, and which bound it breaks.
std::string describe_violation(const Discretization& problem, const Grid& geometry);

}  // namespace minioc::detail
