#pragma once

#include <memory>

#include "multigrid/patches/patch_multigrid.hpp"

namespace minioc::detail {

/// Null if it does not fit the memory. Collective on the level.
std::unique_ptr<PatchMultigrid> patch_cycle_for(Hierarchy& hierarchy, const Level<double>& level);

/// Gives `cycle` the couplings and the reaction of `level`, on the same grid, and linearizes it.
/// Collective on the grid.
void linearize_as(const Level<double>& level, PatchMultigrid& cycle);

}  // namespace minioc::detail
