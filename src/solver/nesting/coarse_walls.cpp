#include "solver/nesting/coarse_walls.hpp"

namespace minioc::detail {
namespace {

struct CopyToField {
  WallValues wall;
  Field<double> field;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    field.set(Node::at(i, j, k), 0, wall(Node::at(i, j, k)));
  }
};

/// A wall's values travel in these for a moment, since a Transfer knows whole fields only.
using Carriers = std::array<OwnedCoefficient<double>, 2>;

void allocate(Carriers& carriers, Subgrid& fine, Subgrid& coarse) {
  fine.context.world.agree([&] {
    carriers[0].make_varying("data of a wall", fine);
    carriers[1].make_varying("data of a wall", coarse);
  });
}

OwnedWallValues on_coarse_wall(const WallValues& values, int face, Transfer& transfer,
                               Subgrid& fine, Subgrid& coarse, Carriers& carriers) {
  if (!values.varies) return OwnedWallValues(values.constant);
  allocate(carriers, fine, coarse);
  // The last coarse node may stop short of an open wall.
  const Box near_wall = grow(fine.plan.mesh.face(face), fine.plan.ratio[face / 2], fine.nodes);
  for_each_node(fine.context, "miniOC::Nesting::wall", intersect(fine.owned, near_wall),
                CopyToField{values, carriers[0].field().for_writing()});
  transfer.inject(carriers[0].field(), carriers[1].field());
  return OwnedWallValues::of(coarse, face, carriers[1]);
}

struct SpreadWallPart {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Nesting::flow";
  WithWalls part;
  Field<double> field;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    field.set(n, 0, part(n));
  }
  void declare(Access& access) const { access.writes(field); }
};

}  // namespace

void coarsen_walls(Hierarchy& hierarchy, std::deque<Discretization>& problems) {
  for (int l = 0; l < hierarchy.coarsest(); ++l) {
    const Discretization& fine = problems[l];
    Discretization& coarse = problems[l + 1];
    Carriers carriers;
    coarse.active.walls.clear();
    for (const ActiveWall& wall : fine.active.walls) {
      ActiveWall& copy = coarse.active.walls.emplace_back();
      static_cast<WallSettings&>(copy) = wall;
      for (const auto member : ActiveWall::data) {
        copy.*member = on_coarse_wall(wall.*member, wall.face, hierarchy.transfers[l], fine.grid,
                                      coarse.grid, carriers);
      }
    }
    coarse.active.derive(coarse.grid, fine.active.fixed());
  }
}

void coarsen_flows(Hierarchy& hierarchy, std::deque<Discretization>& problems) {
  for (int l = 0; l < hierarchy.coarsest(); ++l) {
    const Discretization& fine = problems[l];
    Discretization& coarse = problems[l + 1];
    Transfer& transfer = hierarchy.transfers[l];
    Carriers carriers;
    coarse.flows = {};
    coarse.flows.are_adapted = transfer.is_adapted();
    for (const auto member : WallFlows::parts) {
      const WallPart& part = fine.flows.*member;
      if (part.is_empty()) continue;
      allocate(carriers, fine.grid, coarse.grid);
      Pass pass(fine.grid, Operation::nest);
      pass.add(SpreadWallPart{part.beside({}, fine.grid), carriers[0].field()});
      transfer.restrict(pass, carriers[0].field(), carriers[1].field());
      coarse.flows.*member = part.taken_from(coarse.grid, carriers[1].field());
    }
  }
}

void adapt_flows(Hierarchy& hierarchy, std::deque<Discretization>& problems) {
  if (!problems[0].has_wall_terms) return;
  double are_stale = 0;
  for (int l = 0; l < hierarchy.coarsest(); ++l) {
    if (hierarchy.transfers[l].is_adapted() || problems[l + 1].flows.are_adapted) are_stale = 1;
  }
  problems[0].grid.context.world.max(&are_stale, 1);
  if (are_stale > 0) coarsen_flows(hierarchy, problems);
}

}  // namespace minioc::detail
