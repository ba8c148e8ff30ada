#pragma once

#include <deque>

#include "multigrid/hierarchy.hpp"
#include "multigrid/level.hpp"
#include "problem/discretization.hpp"

namespace minioc::detail {

/// How a varying diffusion reaches the coarse levels.
enum class Coarsening {
  thrifty,   ///< As below, but the large levels keep 5 or 7 points in the place of a product's.
  by_data,   ///< By averages of the edges as long as those are smooth, and from there on as below.
  galerkin,  ///< By adapted transfers and Galerkin products.
};

/// Gives each level its diffusion, and makes the transfers suit it. Collective.
template <class Real>
void build_diffusion(Hierarchy& hierarchy, const Discretization& finest, Coarsening coarsening,
                     std::deque<Level<Real>>& levels);

}  // namespace minioc::detail
