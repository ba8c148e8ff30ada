#pragma once

#include <array>
#include <vector>

#include "mesh/mesh.hpp"

namespace minioc::detail {

/// The number of boxes along each axis.
using Parts = std::array<int, 3>;

/// How a level is spread over the ranks.
struct Spread {
  Parts parts;
  int spare_layers = 0;  ///< see LevelPlan
};

/// The spread of each level with which an F-cycle takes the least time, by a rough model of a
/// cluster. The finest level takes all ranks, unless it is the coarsest, which takes one.
std::vector<Spread> cheapest_spreads(const std::vector<Mesh>& levels, const Parts& process_grid);

}  // namespace minioc::detail
