#pragma once

#include <array>
#include <vector>

#include "mesh/mesh.hpp"

namespace minioc::detail {

/// The number of boxes along each axis.
using Parts = std::array<int, 3>;

/// Into how many boxes to split each level, so that an F-cycle takes the least time by a rough
/// model of a cluster. The finest level takes all ranks, unless it is the coarsest, which takes
/// one.
std::vector<Parts> cheapest_parts(const std::vector<Mesh>& levels, const Parts& process_grid);

}  // namespace minioc::detail
