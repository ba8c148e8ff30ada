#include "solver/verdict/heat.hpp"

namespace minioc::detail {
namespace {

struct HeatInVolume {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Verdict::heat";
  static constexpr bool runs_seldom = true;
  ControlLaw law;
  WithWalls source;
  Field<double> adjoint;
  double shift;
  Volumes<double> volumes;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 2> operator()(Nodes<W> n) const {
    const auto u = law.control(n, adjoint(n) + shift);
    return {{volumes(n) * (source(n) + u), volumes(n) * (magnitude(source(n)) + magnitude(u))}};
  }
  void declare(Access& access) const {
    law.declare(access.reads(source.volume()).reads(adjoint).flops(6));
  }
};

struct HeatThroughWall {
  static constexpr const char* label = "miniOC::Verdict::wall_heat";
  WallControl wall;
  Field<double> adjoint;
  double shift;
  Volumes<double> volumes;

  KOKKOS_INLINE_FUNCTION Terms<double, 1, 2> operator()(Node n) const {
    const double heat = volumes(n) * wall.force(n, adjoint(n) + shift);
    return {{heat, magnitude(heat)}};
  }
  void declare(Access& access) const { wall.declare(access.samples(adjoint)); }
};

}  // namespace

Heat heat_of(const Discretization& problem, const ControlLaw& law, const WallControls& walls,
             double shift) {
  Subgrid& grid = problem.grid;
  const Volumes<double> volumes(grid.plan.mesh);
  const Field<double> adjoint = problem.solution.slice(1);
  const auto inside = Pass(grid, Operation::statistics)
                          .run(HeatInVolume{law, problem.whole_source(), adjoint, shift, volumes});
  const auto through = sum_over(grid, Operation::statistics, walls, [&](const WallControl& wall) {
    return HeatThroughWall{wall, adjoint, shift, volumes};
  });
  return {inside[0] + through[0], inside[1] + through[1]};
}

double unbalanced_heat(const Discretization& problem, const ControlLaw& law,
                       const WallControls& walls) {
  if (!problem.floats) return 0;
  for (const double sign : {-1.0, 1.0}) {
    const Heat extreme = heat_of(problem, law, walls, sign * HUGE_VAL);
    if (sign * extreme.net < 0 && !extreme.is_balanced()) return extreme.net;
  }
  return 0;
}

double unbalanced_heat(const Discretization& problem, Variant variant) {
  WallControls walls = problem.wall_controls();
  for (WallControl& wall : walls) wall.own = {};
  return unbalanced_heat(problem, problem.law(problem.alpha, variant), walls);
}

}  // namespace minioc::detail
