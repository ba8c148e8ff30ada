#include "solver/outcome.hpp"

#include "kernel/largest.hpp"
#include "problem/validate.hpp"
#include "problem/walls.hpp"
#include "solver/quantities.hpp"

namespace minioc::detail {
namespace {

/// Names the first setting that differs from the defaults in a way that costs robustness.
std::string advice(Status status, const Options& options) {
  if (options.damping.rule == Damping::Rule::fixed) return "try solver.damping: optimal";
  if (options.line_search == LineSearch::backtracking) return "try solver.line_search: dual";
  if (options.krylov == Krylov::none) return "try solver.krylov: auto";
  if (options.smoother != Smoother::red_black && status != Status::limit)
    return "try solver.smoother: red-black";
  if (options.start != Start::nested) return "try solver.start: nested";
  if (status == Status::limit) return "raise solver.max_steps";
  if (options.precision == Precision::single) return "try solver.precision: double";
  return "the problem is too nearly singular for double precision: try a larger problem.alpha";
}

Status status_of(const Outcome& outcome) {
  return outcome.verdict.status.value_or(outcome.reason == Reason::out_of_steps ? Status::limit
                                         : outcome.reason == Reason::diverged   ? Status::diverged
                                                                                : Status::stalled);
}

std::string explain(Status status, const Violation& violation, const Discretization& problem,
                    const Grid& grid, const Options& options) {
  if (status == Status::infeasible) {
    return "no control within its bounds keeps the state within its own: " +
           describe(violation, problem, grid) + "; widen one or the other";
  }
  const std::string what = status == Status::diverged  ? "the iteration diverged"
                           : status == Status::stalled ? "the residual no longer falls"
                                                       : "the limit of Newton steps was reached";
  if (status == Status::diverged || !(violation.excess() > acceptable_error * violation.size()))
    return what + "; " + advice(status, options);
  return what + ", and no feasible point was found: " + describe(violation, problem, grid) + "; " +
         (status == Status::limit ? advice(status, options) + ", or " : "") + "widen the bounds";
}

std::string explain_heat(double heat, const Discretization& problem) {
  const double net = cell_volume(problem.grid.plan.mesh) * problem.data_unit * heat;
  return "no wall and no reaction takes up heat, and no control within its bounds balances it: " +
         to_text(std::abs(net), 4) +
         (net > 0 ? " too much comes in at the lower bounds"
                  : " too much goes out at the upper bounds") +
         "; widen those, or give a wall a transfer";
}

struct BelowZero {
  WithWalls quartic;
  Field<double> state;
  KOKKOS_INLINE_FUNCTION double operator()(Node n) const { return quartic(n) != 0 ? -state(n) : 0; }
};

/// How far the state goes below 0 where the quartic term acts, if that is more than its error.
double depth_below_zero(const Discretization& problem) {
  const double depth =
      largest(problem.grid, BelowZero{problem.nonlinear_reaction().quartic, problem.solution});
  if (depth <= 0) return 0;
  const Violation violation = Violation::of(problem);
  return depth > std::max(violation.below, acceptable_error * violation.size()) ? depth : 0;
}

/// y^4 is radiation, for which y is a temperature in kelvin.
std::string warning_on(const Discretization& problem) {
  if (problem.nonlinear_reaction().quartic.is_zero()) return {};
  double depth = problem.grid.active() ? depth_below_zero(problem) : 0;
  problem.grid.context.world.max(&depth, 1);
  if (depth == 0) return {};
  return "the state goes down to " + to_text(-depth, 4) +
         " where a quartic term acts (problem.reaction.quartic, or a wall's); if that is "
         "radiation, a negative temperature in "
         "kelvin is no answer: check the units, or set problem.state_lower: 0";
}

WallResult figures_of(const ActiveWall& wall, const Costs& costs, const Discretization& problem) {
  const auto nodes = static_cast<double>(unknown_layer(problem.grid.plan.mesh, wall.face).count());
  return {static_cast<Face>(wall.face),
          wall.control != Control::none,
          in_users_units(costs.tracking, problem),
          in_users_units(costs.control_cost, problem),
          in_users_units(costs.sparsity_cost, problem),
          costs.at_zero / nodes,
          costs.at_lower / nodes,
          costs.at_upper / nodes};
}

void add_figures(const Verdict& verdict, const Discretization& problem, Result& result) {
  result.residual = verdict.residuals.joint.relative();
  result.state_residual = verdict.residuals.state.relative();
  result.adjoint_residual = verdict.residuals.adjoint.relative();
  result.gap = verdict.gap;
  result.state_violation = problem.data_unit * verdict.violation.excess();

  const Objective& objective = verdict.objective;
  result.tracking = in_users_units(objective.tracking, problem);
  result.control_cost = in_users_units(objective.control_cost, problem);
  result.sparsity_cost = in_users_units(objective.sparsity_cost, problem);
  result.objective = result.tracking + result.control_cost + result.sparsity_cost;
  const auto unknowns = static_cast<double>(problem.grid.unknowns.count());
  result.sparsity = objective.at_zero / unknowns;
  if (problem.has_volume_control) {
    result.at_lower = objective.at_lower / unknowns;
    result.at_upper = objective.at_upper / unknowns;
  }
  for (const ActiveWall& wall : problem.active.walls)
    result.walls.push_back(figures_of(wall, objective.walls[wall.face], problem));
  const auto [below, above] = shares_at_state_bounds(problem);
  result.at_state_lower = below;
  result.at_state_upper = above;
}

void add_work(Work work, bool is_linear, Result& result) {
  // A linear problem is one Newton step, however often its residual was renewed on the way.
  if (is_linear && work.steps() > 0) {
    work.history.erase(work.history.begin(), work.history.end() - 1);
    work.history[0].number = 1;
    work.history[0].cycles = work.cycles;
  }
  result.newton_steps = work.steps();
  result.cycles = work.cycles;
  result.history = std::move(work.history);
}

}  // namespace

void share_with_idle_ranks(Outcome& outcome, Discretization& problem) {
  const Communicator& world = problem.grid.context.world;
  if (problem.grid.plan.partition.active_ranks() == world.size()) return;
  Work& work = outcome.work;
  int steps = work.steps();
  share_from_first_rank(world, &outcome.reason, 1);
  share_from_first_rank(world, &outcome.verdict, 1);
  share_from_first_rank(world, &work.last, 1);
  share_from_first_rank(world, &work.cycles, 1);
  share_from_first_rank(world, &problem.solved_alpha, 1);
  share_from_first_rank(world, &steps, 1);
  work.history.resize(steps);
  share_from_first_rank(world, work.history.data(), work.history.size());
}

Result result_of(Outcome outcome, const Discretization& problem, Variant variant, const Grid& grid,
                 const Options& options) {
  Result result;
  result.status = status_of(outcome);
  add_figures(outcome.verdict, problem, result);
  add_work(std::move(outcome.work), problem.is_linear(variant), result);
  if (result.succeeded()) {
    result.warning = warning_on(problem);
  } else if (outcome.verdict.unbalanced_heat != 0) {
    result.message = explain_heat(outcome.verdict.unbalanced_heat, problem);
  } else if (outcome.reason == Reason::met && !std::isfinite(result.objective)) {
    result.message = "the objective overflows; rescale the data";
  } else {
    result.message = explain(result.status, outcome.verdict.violation, problem, grid, options);
  }
  return result;
}

}  // namespace minioc::detail
