#include "solver/bounds/wall_anchors.hpp"

#include "solver/bounds/contact_fields.hpp"
#include "solver/verdict/infeasibility.hpp"
#include "solver/verdict/wall_objective.hpp"

namespace minioc::detail {
namespace {

struct AnchoredWall {
  AnchoredWall(const Discretization& problem, const WallControl& wall, const WallValues& anchor)
      : wall(wall),
        anchor(anchor),
        adjoint(problem.solution.slice(1)),
        volumes(problem.grid.plan.mesh) {}

  WallControl wall;
  WallValues anchor;
  Field<double> adjoint;
  Volumes<double> volumes;

  KOKKOS_INLINE_FUNCTION double control(Node n) const { return wall.control(n, adjoint(n)); }
  void declare(Access& access) const { wall.declare(access.samples(adjoint)); }
};

struct MoveWallAnchor : AnchoredWall {
  static constexpr const char* label = "miniOC::Contact::move_on_wall";
  double length;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    anchor.at(n) = part_way(anchor(n), control(n), length);
  }
};

struct AssessWall : AnchoredWall {
  static constexpr const char* label = "miniOC::Contact::assess_wall";

  KOKKOS_INLINE_FUNCTION Terms<double, 1, 2> operator()(Node n) const {
    const double v = control(n);
    const double price = -wall.gain(n) * (wall.base(n) + adjoint(n));
    return {
        {squared(wall.gain(n) * (v - anchor(n))), volumes(n) * best_saving(wall.at(n), price, v)}};
  }
};

struct WallSlopes : AnchoredWall {
  static constexpr const char* label = "miniOC::Contact::wall_slopes";
  Lengths lengths;

  KOKKOS_INLINE_FUNCTION Terms<double, 1, trials> operator()(Node n) const {
    const double v = control(n);
    Terms<double, 1, trials> slopes{};
    for (int trial = 0; trial < trials; ++trial) {
      slopes.term[trial] =
          volumes(n) / wall.thickness *
          slope_of_control(wall.at(n), wall.solved_alpha(n), wall.reach(n) * adjoint(n), v,
                           v - anchor(n), 1 - lengths[trial]);
    }
    return slopes;
  }
};

}  // namespace

WallAnchors::WallAnchors(const Discretization& problem) : problem_(problem) {
  for (const WallControl& wall : problem.wall_controls())
    anchors_[wall.face] = {problem.grid, wall.face, 1, problem.grid.communicator};
}

void WallAnchors::move(double length) const {
  for (const WallControl& wall : problem_.wall_controls()) {
    Pass(problem_.grid, Operation::residual, wall.nodes)
        .add(MoveWallAnchor{{problem_, wall, anchors_[wall.face]}, length})
        .run();
  }
}

WallAnchors::Change WallAnchors::assess() const {
  const auto [squared_move, saving] = sum_over(
      problem_.grid, Operation::residual, problem_.wall_controls(),
      [&](const WallControl& wall) { return AssessWall{{problem_, wall, anchors_[wall.face]}}; });
  double cost = 0;
  for (const ActiveWall& wall : problem_.active.walls) cost += costs_of(problem_, wall).total();
  return {squared_move, cost, saving};
}

Lengths WallAnchors::slopes(const Lengths& lengths) const {
  const auto sums = sum_over(problem_.grid, Operation::line_search, problem_.wall_controls(),
                             [&](const WallControl& wall) {
                               return WallSlopes{{problem_, wall, anchors_[wall.face]}, lengths};
                             });
  Lengths slopes{};
  std::copy(sums.begin(), sums.end(), slopes.data());
  return slopes;
}

}  // namespace minioc::detail
