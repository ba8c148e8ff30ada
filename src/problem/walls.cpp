#include "problem/walls.hpp"

#include "minioc/error.hpp"
#include "problem/validate.hpp"

namespace minioc::detail {
namespace {

constexpr std::array<std::pair<const char*, std::optional<Wall> Walls::*>, 6> faces{{
    {"x_low", &Walls::x_low},
    {"x_high", &Walls::x_high},
    {"y_low", &Walls::y_low},
    {"y_high", &Walls::y_high},
    {"z_low", &Walls::z_low},
    {"z_high", &Walls::z_high},
}};

bool is_open(const Wall& wall) { return !wall.fixed && wall.control != Control::state; }

void add_terms_of(const Wall& wall, WallTerms& any) {
  const auto note = [](bool& flag, bool holds) { flag = flag || holds; };
  const bool exchanges = !is_zero(wall.transfer) || !is_zero(wall.radiation);
  note(any.load, !is_zero(wall.flux) || (exchanges && !is_zero(wall.ambient)));
  note(any.transfer, !is_zero(wall.transfer) || !is_zero(wall.reaction.linear));
  const Reaction& d = wall.reaction;
  for (const Data* term : {&wall.radiation, &d.quadratic, &d.cubic, &d.quartic, &d.exponential})
    note(any.is_nonlinear, !is_zero(*term));
  note(any.control, wall.control != Control::none);
  note(any.weight, !is_zero(wall.weight));
}

}  // namespace

const Wall& wall_at(const Walls& walls, int face) {
  const std::optional<Wall>& own = walls.*faces[face].second;
  return own ? *own : walls.all;
}

std::string key_of(const Walls& walls, int face) {
  return std::string("problem.walls.") + (walls.*faces[face].second ? faces[face].first : "all");
}

bool is_active(const Wall& wall) { return wall.control != Control::none || !is_zero(wall.weight); }

OpenFaces open_faces(const Grid& geometry, const Walls& walls) {
  OpenFaces open{};
  for (int face = 0; face < 6; ++face) {
    if (face < 2 * geometry.dimension()) {
      open[face] = is_open(wall_at(walls, face));
    } else if (walls.*faces[face].second) {
      throw InputError(key_of(walls, face),
                       "a 2D grid has no z walls; leave it out, or give "
                       "grid.cells a third entry");
    }
  }
  return open;
}

WallTerms terms_of_walls(const Grid& geometry, const Walls& walls) {
  WallTerms any;
  for (int face = 0; face < 2 * geometry.dimension(); ++face)
    add_terms_of(wall_at(walls, face), any);
  return any;
}

double length_of(const Mesh& mesh, int axis, int node) {
  return mesh.axes[axis].volume(node) * mesh.axes[axis].finest_spacing;
}

double depth_of_wall(const Mesh& mesh, int face) {
  return length_of(mesh, face / 2, mesh.face(face).begin[face / 2]);
}

Box unknown_layer(const Mesh& mesh, int face) {
  Box layer = mesh.unknowns();
  const int axis = face / 2;
  if (face % 2 == 1) layer.begin[axis] = layer.end[axis] - 1;
  layer.end[axis] = layer.begin[axis] + 1;
  return layer;
}

Box acting_on_wall(const Mesh& mesh, int face) {
  Box nodes = mesh.unknowns();
  nodes.begin[face / 2] = mesh.face(face).begin[face / 2];
  nodes.end[face / 2] = nodes.begin[face / 2] + 1;
  return nodes;
}

}  // namespace minioc::detail
