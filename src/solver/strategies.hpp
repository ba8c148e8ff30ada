#pragma once

#include <vector>

#include "solver/newton/strategy.hpp"

namespace minioc::detail {

/// The strategies to try in turn. The first has the `usual` precision, if any has.
std::vector<Strategy> strategies_for(const Discretization& problem, Variant variant,
                                     const Options& options, const Hierarchy& hierarchy,
                                     Precision usual);

}  // namespace minioc::detail
