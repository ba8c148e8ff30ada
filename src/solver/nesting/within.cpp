#include "solver/nesting/within.hpp"

#include "runtime/available_memory.hpp"
#include "solver/interior/interior_point.hpp"
#include "solver/nesting/coarse_problems.hpp"

namespace minioc::detail {
namespace {

/// It costs a sixteenth of the finest.
constexpr int gauging_level = 2;

double most_cells(const Subgrid& grid) { return grid.plan.mesh.most_cells(); }

void forget_answer(const Attempt& attempt, Discretization& problem) {
  problem.adjoint_base = {};
  problem.own_control = {};
  reset_solution(problem, attempt.strategy.starts_at_target);
}

/// In the user's units, or NaN. Collective on all ranks.
double coarse_objective(const Attempt& attempt, const Observer& observer) {
  if (attempt.hierarchy.coarsest() <= gauging_level) return NAN;
  coarsen_data(attempt.hierarchy, attempt.problems, true);
  Discretization& problem = attempt.problems[gauging_level];
  double objective = NAN;
  if (problem.grid.active()) {
    forget_answer(attempt, problem);
    problem.impose_boundary(problem.solution);
    Work work{observer};
    const double share = least_grid_error(problem.grid);
    objective = in_users_units(InteriorPoint(attempt.hierarchy, problem, attempt.newton, false)
                                   .estimate_objective(share, work),
                               problem);
  }
  share_from_first_rank(problem.grid.context.world, &objective, 1);
  return objective;
}

/// What the finest grid's objective errs by, if the scheme is of second order and the
/// coarse objective is `ratio` times that one. A scheme of first order is held to more than it need
/// be.
double grid_error(const Attempt& attempt, double ratio) {
  const Subgrid& finest = attempt.hierarchy.grids[0];
  if (std::isnan(ratio)) return least_grid_error(finest);
  const double coarsening = most_cells(finest) / most_cells(attempt.hierarchy.grids[gauging_level]);
  return std::clamp(std::abs(ratio - 1) / (squared(coarsening) - 1), least_grid_error(finest),
                    1 / most_cells(finest));
}

}  // namespace

double least_grid_error(const Subgrid& grid) { return 0.1 / squared(most_cells(grid)); }

Ending solve_from_within(const Attempt& attempt, bool from_last, Work& work) {
  Discretization& problem = attempt.problems[0];
  const double bytes =
      sizeof(double) * Layout::size(problem.grid.allocated, InteriorPoint::least_fields);
  if (!try_to_allocate(problem.grid.context.world, bytes, [] {})) return {Reason::too_hard};

  // Without bounds on the state, nothing else has needed one.
  problem.grid.context.world.agree([&] {
    for (Discretization& level : attempt.problems)
      level.multiplier.make_varying("multiplier", level.grid);
  });
  const bool to_grid = attempt.options.to_discretization;
  const double coarse = to_grid ? coarse_objective(attempt, work.observer) : NAN;
  if (!problem.grid.active()) return {};

  Ending ending{Reason::met, to_grid};
  const auto standard_for = [&](double objective) {
    if (to_grid)
      ending.grid_error = grid_error(attempt, coarse / in_users_units(objective, problem));
    return Standard{attempt.tolerance(), to_grid, ending.grid_error};
  };
  attempt.newton.enter(problem.grid);
  for (const bool is_warm : {true, false}) {
    if (is_warm && !from_last) continue;
    if (!is_warm) forget_answer(attempt, problem);
    problem.impose_boundary(problem.solution);
    ending.reason = InteriorPoint(attempt.hierarchy, problem, attempt.newton, is_warm)
                        .solve(standard_for, attempt.options.max_steps, work);
    const bool has_verdict = ending.reason == Reason::met || ending.reason == Reason::infeasible ||
                             judge(problem, attempt.variant, {attempt.tolerance()}).status;
    if (has_verdict) break;
    if (Proofs(problem, attempt.newton).try_all(work)) return {Reason::infeasible};
    if (ending.reason == Reason::out_of_steps) break;
  }
  return ending;
}

}  // namespace minioc::detail
