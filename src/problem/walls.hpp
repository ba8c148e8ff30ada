#pragma once

#include "kernel/field.hpp"
#include "minioc/problem.hpp"

namespace minioc::detail {

/// Throws InputError for a wall that the grid lacks.
OpenFaces open_faces(const Grid& geometry, const Walls& walls);

/// Which of the two fields of add_walls() the walls make vary.
struct WallTerms {
  bool load = false;
  bool transfer = false;
};

WallTerms terms_of_walls(const Grid& geometry, const Walls& walls);

/// What flows through a node's share of a wall acts on its volume as a source and a reaction. This
/// samples the walls' data, checks them, and adds both. Collective.
void add_walls(Subgrid& grid, const Grid& geometry, const Walls& walls,
               OwnedCoefficient<double>& source, OwnedCoefficient<double>& reaction);

}  // namespace minioc::detail
