#pragma once

// The search for the minimum of a convex function along a step, from its slopes.

#include <functional>

#include "kernel/backend.hpp"

namespace minioc::detail {

/// A pass waits for memory, so it tries several lengths in the time of one.
constexpr int trials = 4;
/// The longest first. Also the slopes at such lengths.
using Lengths = Kokkos::Array<double, trials>;

/// From 1 down.
Lengths first_lengths();

/// 1 if that is nearly as good as the minimum, and else a length near it. It is 0 if it finds none.
/// `first_slopes` are those at first_lengths().
double length_to_minimum(double slope_at_zero, const Lengths& first_slopes,
                         const std::function<Lengths(const Lengths&)>& slopes_at);

}  // namespace minioc::detail
