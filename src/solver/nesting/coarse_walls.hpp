#pragma once

#include <deque>

#include "multigrid/hierarchy.hpp"
#include "problem/discretization.hpp"

namespace minioc::detail {

/// Gives each coarse problem the finest one's ActiveWalls, with the data under its nodes.
/// Collective on all ranks.
void coarsen_walls(Hierarchy& hierarchy, std::deque<Discretization>& problems);

/// Averages the WallFlows down to every level. That takes a field for a moment, so it belongs
/// before the work memory is allocated. Collective on all ranks.
void coarsen_flows(Hierarchy& hierarchy, std::deque<Discretization>& problems);
/// The same again, if a transfer follows the diffusion or did so then.
void adapt_flows(Hierarchy& hierarchy, std::deque<Discretization>& problems);

}  // namespace minioc::detail
