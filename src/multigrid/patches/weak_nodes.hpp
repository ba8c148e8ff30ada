#pragma once

#include "multigrid/patches/patch_level.hpp"

namespace minioc::detail {

/// Sets the level's `weak` and `swept_couplings`, from the a and the b within `reach` steps of each
/// node. docs/constraints.md has the rules. It overwrites the level's vectors. Collective on it.
void find_weak_nodes(const PatchLevel& level, int reach);

}  // namespace minioc::detail
