#include "problem/wall_flows.hpp"

#include "problem/sampling.hpp"
#include "problem/validate.hpp"
#include "problem/walls.hpp"

namespace minioc::detail {
namespace {

struct AddWallTerm {
  WallValues sum;
  double factor;
  WallValues term, ambient;
  int power;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    const Node n = Node::at(i, j, k);
    double value = term(n);
    for (int count = 0; count < power; ++count) value *= ambient(n);
    sum.at(n) += factor * value;
  }
};

struct ScaleWallTerm {
  WallValues term;
  double factor;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    term.at(Node::at(i, j, k)) *= factor;
  }
};

template <class Body>
void on_unknowns_of(const Subgrid& grid, int face, const Body& body) {
  for_each_node(grid.context, "miniOC::Wall::flow",
                intersect(grid.stored, unknown_layer(grid.plan.mesh, face)), body);
}

void add_wall(WallFlows& flows, Subgrid& grid, const Grid& geometry, const Walls& walls, int face,
              OwnedCoefficient<double>& sampled) {
  const Wall& wall = wall_at(walls, face);
  const auto take = [&](const char* name, const Data& data, Rule rule) {
    sample(grid, geometry, unknown_layer(grid.plan.mesh, face), data,
           key_of(walls, face) + "." + name, rule, sampled);
    return OwnedWallValues::of(grid, face, sampled);
  };
  const OwnedWallValues ambient = take("ambient", wall.ambient, Rule::finite);
  const double factor = 2 / geometry.spacing(face / 2);
  // A term of the power n, other than 0, also brings in ambient^n.
  const auto add = [&](const char* name, const Data& data, WallPart& part, int power = 0) {
    if (is_zero(data)) return;
    const OwnedWallValues term = take(name, data, power > 0 ? Rule::non_negative : Rule::finite);
    part.add(grid, face, factor, term, ambient, 0);
    if (power > 0 && !is_zero(wall.ambient))
      flows.source.add(grid, face, factor, term, ambient, power);
  };
  add("flux", wall.flux, flows.source);
  add("transfer", wall.transfer, flows.linear, 1);
  add("radiation", wall.radiation, flows.quartic, 4);
  add("reaction.linear", wall.reaction.linear, flows.linear);
  add("reaction.quadratic", wall.reaction.quadratic, flows.quadratic);
  add("reaction.cubic", wall.reaction.cubic, flows.cubic);
  add("reaction.quartic", wall.reaction.quartic, flows.quartic);
  add("reaction.exponential", wall.reaction.exponential, flows.exponential);
}

}  // namespace

bool WallPart::is_empty() const {
  return std::none_of(faces_.begin(), faces_.end(),
                      [](const WallValues& values) { return values.varies; });
}

WithWalls WallPart::beside(const Coefficient<double>& volume, const Subgrid& grid) const {
  if (is_empty()) return WithWalls(volume);
  WallTables<1> walls{{}, Numbering(grid.stored), as_offset(grid.plan.mesh.cells())};
  for (int face = 0; face < 6; ++face) walls.tables[face] = faces_[face].values;
  return {volume, walls};
}

void WallPart::add(const Subgrid& grid, int face, double factor, const WallValues& term,
                   const WallValues& ambient, int power) {
  if (!faces_[face].varies) faces_[face] = {grid, face};
  on_unknowns_of(grid, face, AddWallTerm{faces_[face], factor, term, ambient, power});
}

void WallPart::scale(const Subgrid& grid, double factor) const {
  for (int face = 0; face < 6; ++face) {
    if (faces_[face].varies) on_unknowns_of(grid, face, ScaleWallTerm{faces_[face], factor});
  }
}

WallPart WallPart::taken_from(const Subgrid& grid, const Field<double>& field) const {
  WallPart part;
  Box left = grid.unknowns;  // A node of several walls goes to the first.
  for (int face = 0; face < 6; ++face) {
    if (!faces_[face].varies) continue;
    part.faces_[face] = {grid, face};
    part.faces_[face].take(grid, intersect(left, grid.plan.mesh.face(face)), field);
    face % 2 == 0 ? ++left.begin[face / 2] : --left.end[face / 2];
  }
  return part;
}

WallFlows WallFlows::of(Subgrid& grid, const Grid& geometry, const Walls& walls) {
  WallFlows flows;
  OwnedCoefficient<double> sampled;
  for (int face = 0; face < 2 * grid.dimension; ++face) {
    if (grid.plan.mesh.is_open(face)) add_wall(flows, grid, geometry, walls, face, sampled);
  }
  return flows;
}

}  // namespace minioc::detail
