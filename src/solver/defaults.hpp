#pragma once

#include <vector>

#include "mesh/partition.hpp"
#include "minioc/options.hpp"
#include "minioc/problem.hpp"

namespace minioc::detail {

/// Validates the grid, and fills in its process grid for `ranks` ranks.
Grid resolve(Grid grid, int ranks);
/// Validates the options and their combination with the problem, and fills in every choice.
Options resolve(Options options, const Grid& grid, const Problem& problem);

/// The one that the options fix, if any. Bounds on the state may need double, and take `single` as
/// the one to start with where that suits.
std::optional<Precision> precision_of(const Options& options, const Problem& problem);

struct Constants;
/// What only the sampled data show. It is for a method that cannot turn to double if need be.
bool suits_single_precision(const Constants& problem);

/// The levels that a solver builds from a resolved grid.
std::vector<LevelPlan> plan_levels(const Grid& grid, const Options& options,
                                   const OpenFaces& open = {});

}  // namespace minioc::detail
