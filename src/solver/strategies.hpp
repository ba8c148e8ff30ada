#pragma once

#include <vector>

#include "solver/newton/strategy.hpp"

namespace minioc::detail {

/// Other settings name a method, and get just that.
bool may_escalate(const Options& options);

/// The strategies to try in turn. The first has the `usual` precision, if any has.
std::vector<Strategy> strategies_for(const Discretization& problem, Variant variant,
                                     const Options& options, const Hierarchy& hierarchy,
                                     Precision usual);

}  // namespace minioc::detail
