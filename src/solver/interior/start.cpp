#include "solver/interior/start.hpp"

#include "kernel/largest.hpp"
#include "problem/equations.hpp"

namespace minioc::detail {
namespace {

/// From the state to the target, or into its bounds.
struct WayToGo {
  SystemData data;
  Coefficient<double> lower, upper;
  Field<double> state;

  KOKKOS_INLINE_FUNCTION double operator()(Node n) const {
    const double y = state(n);
    const auto observed = data.observed(n);
    return greater(observed.weight > 0 ? magnitude(observed.target - y) : 0,
                   magnitude(clamped(y, lower(n), upper(n)) - y));
  }
};

struct RoomOfControl {
  Coefficient<double> lower, upper;
  KOKKOS_INLINE_FUNCTION double operator()(Node n) const { return greater(-lower(n), upper(n)); }
};

double positive_or_one(double size) { return size > 0 ? size : 1; }

}  // namespace

Sizes sizes_from_data(const Discretization& problem) {
  const Subgrid& grid = problem.grid;
  // About the least eigenvalue of L, for fixed walls.
  const double stiffness = 10 * problem.typical_stiffness();
  const double state = positive_or_one(std::max(
      problem.state_size, largest(grid, WayToGo{SystemData::given(problem), problem.state_lower,
                                                problem.state_upper, problem.solution})));
  // A control that acts in a part of the box must be stronger.
  constexpr double strongest = 10;
  const double room = largest(grid, RoomOfControl{problem.lower, problem.upper});
  const double control = std::min(strongest * stiffness * state, room > 0 ? room : HUGE_VAL);
  double beta = problem.beta;
  for (const WallControl& wall : problem.wall_controls()) {
    // The adjoint beside a controlled state is about its flux times the box's length.
    const double conductance = std::sqrt(problem.typical_stiffness() * problem.typical_kappa);
    beta = std::max(beta, wall.beta / (wall.sets_state ? conductance : 1));
  }
  const double adjoint = positive_or_one(beta + problem.volume_alpha * control +
                                         problem.mean_weight * state / stiffness);
  return {state, adjoint, control, adjoint * control / state};
}

}  // namespace minioc::detail
