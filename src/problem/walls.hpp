#pragma once

#include <string>

#include "minioc/problem.hpp"
#include "problem/stencil.hpp"

namespace minioc::detail {

// Faces are numbered as in OpenFaces.
const Wall& wall_at(const Walls& walls, int face);
std::string key_of(const Walls& walls, int face);

/// Whether it has a control or a weight.
bool is_active(const Wall& wall);

/// Throws InputError for a wall that the grid lacks.
OpenFaces open_faces(const Grid& geometry, const Walls& walls);

/// What the walls have, as far as that shows before their fields are sampled.
struct WallTerms {
  bool load = false;
  bool transfer = false;
  bool is_nonlinear = false;
  bool control = false;
  bool weight = false;
};

WallTerms terms_of_walls(const Grid& geometry, const Walls& walls);

KOKKOS_INLINE_FUNCTION Offset inward_from(int face) { return Star<3>::offset(face ^ 1); }

/// From a node beside a wall to all of that wall's nodes.
template <class Stencil>
KOKKOS_INLINE_FUNCTION double conductance_to_wall(const Stencil& stencil, Node n, int face) {
  double sum = 0;
  for (int s = 0; s < Stencil::neighbours; ++s) {
    if (Stencil::offset(s)[face / 2] == (face % 2 == 0 ? -1 : 1)) sum += stencil.conductance(n, s);
  }
  return greater(sum, 0.0);
}

/// The length along `axis` that a node stands for.
double length_of(const Mesh& mesh, int axis, int node);
/// The volume of a wall's node over its area.
double depth_of_wall(const Mesh& mesh, int face);
/// The unknown nodes that lie on a wall, or else beside it.
Box unknown_layer(const Mesh& mesh, int face);
/// The wall's nodes over those.
Box acting_on_wall(const Mesh& mesh, int face);

}  // namespace minioc::detail
