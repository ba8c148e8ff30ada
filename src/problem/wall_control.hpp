#pragma once

#include <cfloat>
#include <vector>

#include "kernel/pass.hpp"
#include "problem/control_law.hpp"
#include "problem/on_walls.hpp"

namespace minioc::detail {

/// A wall's control v, as the unknown nodes that it acts on see it: the wall's own for a flux, and
/// those beside the wall for its state. At such a node, of volume V,
///
///   - its cost counts with the area V / thickness,
///   - its law reads `reach` times the adjoint,
///   - and it adds gain v to r_f, where gain = reach / thickness.
///
/// The volume's control is the same with a thickness and a reach of 1. The functions here take the
/// stored part of the node's own adjoint.
struct WallControl {
  int face;
  bool sets_state;
  Box nodes;
  double thickness;
  WallValues reach;

  double alpha;
  double beta;
  WallValues lower, upper;
  /// The state on a wall is also tracked, which adds curvature v^2 / 2 - offset v to its cost.
  WallValues curvature, offset;
  /// Where alpha vanishes, it acts no more cheaply than a control in the volume with this one.
  double stand_in;
  Coefficient<double> base;  ///< Of the adjoint.
  WallValues inflow;         ///< Where OnWalls reads gain v, for a flux.

  KOKKOS_INLINE_FUNCTION double gain(Node n) const { return reach(n) / thickness; }
  KOKKOS_INLINE_FUNCTION double own_alpha(Node n) const { return alpha + curvature(n); }
  KOKKOS_INLINE_FUNCTION double solved_alpha(Node n) const {
    return greater(greater(own_alpha(n), stand_in * reach(n) * gain(n)), DBL_MIN);
  }
  KOKKOS_INLINE_FUNCTION LocalLaw<double> at(Node n) const {
    return {1 / solved_alpha(n), beta, lower(n), upper(n), reach(n) * base(n) + offset(n)};
  }

  KOKKOS_INLINE_FUNCTION double control(Node n, double stored) const {
    return own.varies ? own(n) : at(n).control(reach(n) * stored);
  }
  /// What it adds to r_f.
  KOKKOS_INLINE_FUNCTION double force(Node n, double stored) const {
    return gain(n) * control(n, stored);
  }
  /// The derivative of that.
  KOKKOS_INLINE_FUNCTION double slope(Node n, double stored) const {
    const LocalLaw<double> law = at(n);
    return law.mask(reach(n) * stored) * law.inverse_alpha * reach(n) * gain(n);
  }
  /// At any node of the wall itself, once apply() has run.
  KOKKOS_INLINE_FUNCTION double on_wall(Node n, const Field<double>& solution) const {
    return sets_state ? solution(n, 0) : control(n, solution(n, 1));
  }

  void declare(Access& access) const { access.reads(base).flops(10); }

  bool is_linear = false;
  Box settable{};    ///< The wall's nodes that are on no fixed wall.
  WallValues own{};  ///< If it varies, it is the control, and not what the law gives.
};

using WallControls = std::vector<WallControl>;

/// Lets the equations see the controls of the present adjoint: a flux through OnWalls, and a state
/// as the wall's values in `solution`. Collective on the level.
void apply(Subgrid& grid, const WallControls& controls, const Field<double>& solution);

/// Runs `stage_for(control)` on the nodes of each, and adds up its terms. Collective on the level.
template <class StageFor>
auto sum_over(Subgrid& grid, Operation operation, const WallControls& controls,
              const StageFor& stage_for) {
  constexpr int count = sum_count<decltype(stage_for(controls[0]))>;
  std::array<double, count> totals{};
  for (const WallControl& control : controls) {
    Pass pass(grid, operation, control.nodes);
    const auto sums = pass.sum(stage_for(control));
    pass.run_locally();
    for (int n = 0; n < count; ++n) totals[n] += sums.values()[n];
  }
  if (!controls.empty() && grid.active() && grid.is_split)
    grid.communicator.sum(totals.data(), count);
  return totals;
}

}  // namespace minioc::detail
