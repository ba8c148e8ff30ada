#include "solver/bounds/proofs.hpp"

#include <utility>

#include "kernel/fill.hpp"
#include "kernel/largest.hpp"
#include "runtime/available_memory.hpp"
#include "solver/verdict/infeasibility.hpp"
#include "solver/verdict/verdict.hpp"

namespace minioc::detail {
namespace {

template <class Values>
struct MagnitudeOf {
  Values values;
  KOKKOS_INLINE_FUNCTION double operator()(Node n) const { return magnitude(values(n)); }
};

/// Sets the adjoint so that the problem's own law gives the control at `bound`.
struct PressOnBound {
  static constexpr const char* label = "miniOC::Proofs::adjoint";
  Coefficient<double> bound;
  Field<double> adjoint;
  double alpha, beta, sign;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    // The adjoint's base is within beta of 0.
    adjoint.set(n, 0, 3 * sign * (beta + alpha * magnitude(bound(n))));
  }
  void declare(Access& access) const { access.reads(bound).writes(adjoint); }
};

/// Moves the adjoint on that way, so that the wall's law gives its bound too.
struct PressOnWallsBound {
  static constexpr const char* label = "miniOC::Proofs::wall_adjoint";
  WallControl wall;
  Field<double> adjoint;
  double sign;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    const LocalLaw<double> law = wall.at(n);
    const double needed = law.beta + magnitude(law.base) +
                          wall.solved_alpha(n) * magnitude(sign < 0 ? law.lower : law.upper);
    adjoint.set(n, 0, adjoint(n) + 2 * sign * needed / wall.reach(n));
  }
  void declare(Access& access) const { wall.declare(access.accumulates(adjoint)); }
};

/// The walls' controls, held at one of their bounds. Nothing if that is infinite anywhere.
std::optional<WallControls> walls_at_bound(const Discretization& problem, bool is_lower) {
  WallControls walls = problem.wall_controls();
  for (WallControl& wall : walls) {
    const WallValues bound = is_lower ? wall.lower : wall.upper;
    if (!std::isfinite(largest(problem.grid, wall.nodes, MagnitudeOf<WallValues>{bound})))
      return std::nullopt;
    wall.lower = wall.upper = bound;
    wall.own = {};
    wall.is_linear = true;
  }
  return walls;
}

/// Zeros, or nothing if the memory lacks.
OwnedField<double> spare_solution(Subgrid& grid) {
  OwnedField<double> spare;
  const double bytes = sizeof(double) * Layout::size(grid.allocated, 2);
  if (!try_to_allocate(grid.communicator, bytes, [&] { spare = {"trial solution", grid, 2}; }))
    spare = {};
  return spare;
}

}  // namespace

bool Proofs::try_all(Work& work) {
  return try_extreme_controls(work) || problem_.grid.level > 0 || try_witness(work);
}

bool Proofs::try_extreme_controls(Work& work) {
  return !std::exchange(has_tried_extremes_, true) &&
         (try_extreme_control(true, work) || try_extreme_control(false, work));
}

bool Proofs::try_extreme_control(bool is_lower, Work& work) {
  const Coefficient<double>& control = is_lower ? problem_.lower : problem_.upper;
  const Coefficient<double>& limit = is_lower ? problem_.state_upper : problem_.state_lower;
  if (problem_.floats) return false;
  if (!limit.varies() && std::isinf(limit.constant())) return false;
  if (!std::isfinite(largest(problem_.grid, MagnitudeOf<Coefficient<double>>{control})))
    return false;
  const std::optional<WallControls> walls = walls_at_bound(problem_, is_lower);
  if (!walls) return false;
  OwnedField<double> trial = spare_solution(problem_.grid);
  if (!trial.allocated()) return false;

  problem_.impose_boundary(trial);
  const double alpha = problem_.solved_law().alpha;
  SystemData data = SystemData::given(problem_);
  data.weight = data.target = {};
  data.walls.has_weight = false;
  const Subproblem task{problem_, trial, ControlLaw::fixed(alpha, control), data, false, *walls};
  if (!solve_state(task, acceptable_residual, work)) return false;
  const double sign = is_lower ? -1 : 1;
  Pass pass(problem_.grid, Operation::nest);
  pass.add(PressOnBound{control, trial.slice(1), alpha, problem_.beta, sign}).run();
  for (const WallControl& wall : *walls) {
    Pass(problem_.grid, Operation::nest, wall.nodes)
        .add(PressOnWallsBound{wall, trial.slice(1), sign})
        .run();
  }

  std::swap(problem_.solution, trial);
  const OwnedCoefficient<double> own_control = std::exchange(problem_.own_control, {});
  if (!extreme_control_proves_infeasible(problem_)) {
    std::swap(problem_.solution, trial);
    problem_.own_control = own_control;
    return false;
  }
  pass.add(Fill<double>{problem_.multiplier.field()}).run();
  return true;
}

bool Proofs::try_witness(Work& work) {
  if (problem_.has_nonlinear_reaction || problem_.floats) return false;
  problem_.witness = spare_solution(problem_.grid);
  if (!problem_.witness.allocated()) return false;
  const Subproblem task{problem_,
                        problem_.witness,
                        ControlLaw::fixed(problem_.alpha, {}),
                        {WithWalls(problem_.multiplier), problem_.linear_reaction(), {}, {}}};
  solve_state(task, 0, work);
  if (!witness_proves_infeasible(problem_)) problem_.witness = {};
  return problem_.witness.allocated();
}

bool Proofs::solve_state(const Subproblem& task, double tolerance, Work& work) {
  Goal goal{within(tolerance, &Balances::state)};
  goal.last_step = most_steps_on_the_way;
  Pass start(problem_.grid, Operation::residual);
  Work own;
  const Reason reason = newton_.solve(task, start, goal, own);
  work.cycles += own.cycles;
  return reason == Reason::met;
}

}  // namespace minioc::detail
