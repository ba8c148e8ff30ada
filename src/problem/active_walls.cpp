#include "problem/active_walls.hpp"

#include "problem/walls.hpp"

namespace minioc::detail {
namespace {

/// Where the terms of a wall's weight go, for each unit of what they are divided by.
struct AddTracking {
  WallValues weight, target;
  double factor;
  WallValues weights, weighted_targets;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    const Node n = Node::at(i, j, k);
    if (!(weight(n) > 0)) return;
    weights.at(n) += factor * weight(n);
    weighted_targets.at(n) += factor * weight(n) * target(n);
  }
};

struct CopyWallBounds {
  WallValues lower, upper, least, most;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    const Node n = Node::at(i, j, k);
    least.at(n) = lower(n);
    most.at(n) = upper(n);
  }
};

/// A wall that sets the state adds its costs and its bounds to a node.
struct AddCosts {
  double alpha, beta;
  WallValues lower, upper;
  WallValues curvature, price, least, most;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    const Node n = Node::at(i, j, k);
    curvature.at(n) += alpha;
    price.at(n) += beta;
    least.at(n) = greater(least(n), lower(n));
    most.at(n) = lesser(most(n), upper(n));
  }
};

/// A node of two walls that set the state touches no unknown one, so its best value is known.
struct PinEdges {
  Numbering acting;
  double alpha;
  WallValues curvature, offset, price, least, most;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    const Node n = Node::at(i, j, k);
    if (acting.has(i, j, k) || least(n) > most(n)) return;
    const LocalLaw<double> law{1 / greater(alpha + curvature(n), DBL_MIN), price(n), least(n),
                               most(n), offset(n)};
    least.at(n) = most.at(n) = law.control(0);
  }
};

template <class Stencil>
struct MeasureReach {
  Stencil stencil;
  int face;
  double factor;
  WallValues reach;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    const Node n = Node::at(i, j, k);
    reach.at(n) = factor * conductance_to_wall(stencil, n, face);
  }
};

template <class Body>
void on_stored(const Subgrid& grid, const Box& nodes, const Body& body) {
  for_each_node(grid.context, "miniOC::Wall::derive", intersect(grid.stored, nodes), body);
}

}  // namespace

Box ActiveWalls::settable(const Mesh& mesh, int face) const {
  Box nodes = mesh.face(face);
  for (int axis = 0; axis < mesh.dimension(); ++axis) {
    if (axis == face / 2) continue;
    nodes.begin[axis] += is_fixed(2 * axis) ? 1 : 0;
    nodes.end[axis] -= is_fixed(2 * axis + 1) ? 1 : 0;
  }
  return nodes;
}

void ActiveWalls::derive(const Subgrid& grid, OpenFaces fixed) {
  const Mesh& mesh = grid.plan.mesh;
  fixed_ = fixed;
  for (ActiveWall& wall : walls) {
    if (wall.control == Control::state) {
      derive_state_law(grid, wall);
      continue;
    }
    wall.terms = {grid, wall.face, OnWalls::terms};
    on_stored(grid, mesh.face(wall.face),
              AddTracking{wall.weight, wall.target, 1 / depth_of_wall(mesh, wall.face),
                          wall.terms.component(OnWalls::weight),
                          wall.terms.component(OnWalls::weighted_target)});
  }
}

/// Gathers every term of the objective that holds the state of this wall's nodes.
void ActiveWalls::derive_state_law(const Subgrid& grid, ActiveWall& wall) const {
  const Mesh& mesh = grid.plan.mesh;
  OwnedWallValues price;
  for (auto* values : {&wall.reach, &wall.curvature, &wall.offset, &wall.least, &wall.most, &price})
    *values = {grid, wall.face};
  const Box nodes = settable(mesh, wall.face);
  const double depth = depth_of_wall(mesh, wall.face);
  on_stored(grid, nodes, CopyWallBounds{wall.state_lower, wall.state_upper, wall.least, wall.most});
  on_stored(
      grid, nodes,
      AddTracking{wall.volume_weight, wall.volume_target, depth, wall.curvature, wall.offset});
  for (const ActiveWall& other : walls) {
    const Box shared = intersect(nodes, mesh.face(other.face));
    const double area = depth / depth_of_wall(mesh, other.face);
    on_stored(grid, shared,
              AddTracking{other.weight, other.target, area, wall.curvature, wall.offset});
    if (other.control != Control::state) continue;
    on_stored(grid, shared,
              AddCosts{other.face == wall.face ? 0 : area * other.alpha, area * other.beta,
                       other.lower, other.upper, wall.curvature, price, wall.least, wall.most});
  }
  on_stored(grid, nodes,
            PinEdges{Numbering(acting_on_wall(mesh, wall.face)), wall.alpha, wall.curvature,
                     wall.offset, price, wall.least, wall.most});
}

template <class T>
void ActiveWalls::measure_reach(const Subgrid& grid, const Diffusion<T>& diffusion,
                                double unit) const {
  const Mesh& mesh = grid.plan.mesh;
  for (const ActiveWall& wall : walls) {
    if (wall.control != Control::state || !grid.active()) continue;
    if (diffusion.varies()) diffusion.memory().fill_halo();
    const int axis = wall.face / 2;
    const Box layer = unknown_layer(mesh, wall.face);
    diffusion.visit([&](const auto& stencil) {
      // The wall's node may be this rank's where its neighbour is another's.
      on_stored(
          grid, grow(grid.owned, 1, layer),
          MeasureReach<std::decay_t<decltype(stencil)>>{
              stencil, wall.face, unit * length_of(mesh, axis, layer.begin[axis]), wall.reach});
    });
  }
}

template void ActiveWalls::measure_reach(const Subgrid&, const Diffusion<float>&, double) const;
template void ActiveWalls::measure_reach(const Subgrid&, const Diffusion<double>&, double) const;

OnWalls ActiveWalls::on_walls(const Subgrid& grid) const {
  OnWalls all{{{}, Numbering(grid.stored), as_offset(grid.plan.mesh.cells())}};
  for (const ActiveWall& wall : walls) {
    if (wall.control == Control::state) continue;
    all.tables[wall.face] = wall.terms.values;
    all.has_inflow = all.has_inflow || wall.control == Control::flux;
    all.has_weight = all.has_weight || wall.mean_weight > 0;
  }
  return all;
}

WallControl ActiveWalls::control_of(const ActiveWall& wall, const Mesh& mesh, double stand_in,
                                    const Coefficient<double>& base) const {
  const bool sets_state = wall.control == Control::state;
  const Box layer = unknown_layer(mesh, wall.face);
  const auto is_none = [](const WallValues& bound) {
    return !bound.varies && std::isinf(bound.constant);
  };
  const bool is_free = is_none(wall.lower) && is_none(wall.upper) &&
                       (!sets_state || (is_none(wall.state_lower) && is_none(wall.state_upper)));
  return {wall.face,
          sets_state,
          layer,
          length_of(mesh, wall.face / 2, layer.begin[wall.face / 2]),
          wall.reach,
          wall.alpha,
          wall.beta,
          sets_state ? wall.least : wall.lower,
          sets_state ? wall.most : wall.upper,
          wall.curvature,
          wall.offset,
          wall.alpha == 0 ? stand_in : 0,
          base,
          wall.terms.component(OnWalls::inflow),
          is_free && wall.beta == 0,
          settable(mesh, wall.face)};
}

}  // namespace minioc::detail
