#include "solver/verdict/infeasibility.hpp"

#include <cfloat>

#include "kernel/largest.hpp"
#include "problem/equations.hpp"
#include "solver/verdict/violation.hpp"

namespace minioc::detail {
namespace {

/// A proof must hold by this many times what the error of its solve could explain.
constexpr double margin = 1e4;

/// 1 at a node that spoils the comparison of the extreme control's state with a feasible one.
struct SpoilsComparison {
  ControlLaw law;
  Coefficient<double> extreme;
  NonlinearReaction reaction;
  WithWalls linear;
  Coefficient<double> state_lower, state_upper;
  Field<double> solution;
  double least_eigenvalue;
  bool is_lower;

  KOKKOS_INLINE_FUNCTION double operator()(Node n) const {
    if (law.control(n, solution(n, 1)) != extreme(n)) return 1;
    // Only a feasible state on the favoured side of this one could break the comparison.
    const double y = solution(n, 0);
    const bool rises = is_lower ? reaction.rises_between(n, state_lower(n), y)
                                : reaction.rises_between(n, y, state_upper(n));
    return rises && (linear(n) >= 0 || linear(n) > -least_eigenvalue) ? 0 : 1;
  }
};

/// 1 at a node whose wall's control is not at that bound.
struct LeavesWallsBound {
  WallControl wall;
  Field<double> solution;
  bool is_lower;

  KOKKOS_INLINE_FUNCTION double operator()(Node n) const {
    return wall.control(n, solution(n, 1)) == (is_lower ? wall.lower(n) : wall.upper(n)) ? 0 : 1;
  }
};

/// No eigenvalue of L is less.
double bound_on_eigenvalues(const Discretization& problem) {
  double bound = 0;
  for (int index = 0; index < problem.grid.dimension; ++index) {
    const Axis& axis = problem.grid.plan.mesh.axes[index];
    const int fixed_walls = (axis.open_low ? 0 : 1) + (axis.open_high ? 0 : 1);
    bound += problem.least_kappa * squared(fixed_walls / (axis.finest_cells * axis.finest_spacing));
  }
  return bound;
}

template <class Stencil>
struct WeighWitness {
  static constexpr const char* label = "miniOC::Verdict::witness";
  Equations<Stencil> equations;
  ControlLaw law;  ///< With the control's bounds, which that of an answer may lack.
  Coefficient<double> lower, upper, multiplier;
  Field<double> witness;
  Volumes<double> volumes;

  /// The proof's sum, and the squares of its errors and of the states that they act on.
  KOKKOS_INLINE_FUNCTION Terms<double, 1, 3> operator()(Node n) const {
    const Rows<1> at = equations.at(n);
    const double q = witness(n);
    const double pressure = multiplier(n);
    const double bound = pressure > 0 ? upper(n) : pressure < 0 ? lower(n) : at.y;
    const double k_q = equations.unit * diffuse(equations.stencil, witness, 0, n) + at.slope * q;
    const double error = magnitude(k_q - pressure) + DBL_EPSILON * magnitude(at.diagonal * q);
    return {{volumes(n) * (pressure * (at.y - bound) + q * at.r_f + best_saving(law, n, q, at.u)),
             error * error, squared(at.y) + squared(bound)}};
  }
  void declare(Access& access) const {
    equations.declare(access.reads(lower).reads(upper).reads(multiplier).reads(witness));
    law.declare(access);
    Stencil::declare_neighbours(access, witness);
  }
};

/// What a wall's control adds to the proof's sum.
struct WeighWitnessOnWall {
  static constexpr const char* label = "miniOC::Verdict::wall_witness";
  WallControl wall;
  Field<double> adjoint, witness;
  Volumes<double> volumes;

  KOKKOS_INLINE_FUNCTION Terms<double, 1, 1> operator()(Node n) const {
    return {{volumes(n) *
             best_saving(wall.at(n), wall.gain(n) * witness(n), wall.control(n, adjoint(n)))}};
  }
  void declare(Access& access) const { wall.declare(access.samples(adjoint).samples(witness)); }
};

}  // namespace

bool extreme_control_proves_infeasible(const Discretization& problem) {
  if (problem.floats) return false;
  const Violation violation = Violation::of(problem);
  const auto proves = [&](bool is_lower) {
    if (!(margin * (is_lower ? violation.above : violation.below) > violation.size())) return false;
    for (const WallControl& wall : problem.wall_controls()) {
      if (largest(problem.grid, wall.nodes, LeavesWallsBound{wall, problem.solution, is_lower}) > 0)
        return false;
    }
    const SpoilsComparison spoils{problem.solved_law(),
                                  is_lower ? problem.lower : problem.upper,
                                  problem.nonlinear_reaction(),
                                  problem.linear_reaction(),
                                  problem.state_lower,
                                  problem.state_upper,
                                  problem.solution,
                                  bound_on_eigenvalues(problem),
                                  is_lower};
    return largest(problem.grid, spoils) == 0;
  };
  return proves(true) || proves(false);
}

bool witness_proves_infeasible(const Discretization& problem) {
  if (!problem.witness.allocated() || problem.has_nonlinear_reaction) return false;
  std::array<double, 3> sums{};
  with_own_stencil(problem, [&](const auto& stencil) {
    sums = Pass(problem.grid, Operation::statistics)
               .run(WeighWitness<std::decay_t<decltype(stencil)>>{
                   {stencil, problem.unit, problem.solved_law(), SystemData::given(problem),
                    problem.solution},
                   problem.law(problem.alpha),
                   problem.state_lower,
                   problem.state_upper,
                   problem.multiplier,
                   problem.witness.slice(0),
                   Volumes<double>(problem.grid.plan.mesh)});
  });
  const auto [least_excess, errors, states] = sums;
  const auto [on_walls] = sum_over(
      problem.grid, Operation::statistics, problem.wall_controls(), [&](const WallControl& wall) {
        return WeighWitnessOnWall{wall, problem.solution.slice(1), problem.witness.slice(0),
                                  Volumes<double>(problem.grid.plan.mesh)};
      });
  return least_excess + on_walls > margin * std::sqrt(errors) * std::sqrt(states);
}

}  // namespace minioc::detail
