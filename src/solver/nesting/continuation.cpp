#include "solver/nesting/continuation.hpp"

#include "kernel/fill.hpp"
#include "runtime/available_memory.hpp"
#include "solver/nesting/accuracy.hpp"
#include "solver/nesting/nesting.hpp"
#include "solver/quantities.hpp"
#include "solver/verdict/violation.hpp"

namespace minioc::detail {
namespace {

/// A grid's solution is about 3 discretisation errors from the next coarser one's. This drop thus
/// leaves an algebraic error below the discretisation error, and more would not help the next grid.
constexpr Goal coarse_goal{0, 0.1, 50};
/// A cycle gains less in 3D, and more of the first residual is the interpolation's.
constexpr double drop_in_3d = 0.02;
/// Where data differ by orders of magnitude, a drop says little of the weakest part.
constexpr Goal thorough_coarse_goal{1e-5, 0, 100};
constexpr Goal coarsest_goal{1e-8, 0, 100};
constexpr Goal stage_goal{0, 0.05, 50, true};
constexpr Goal extreme_goal{1e-9, 0, 50};
/// As a share of the state: far more than that goal leaves unsure.
constexpr double clear_violation = 1e-4;

// In multiples of a level's critical alpha.
/// Below this, the first residual is mostly the interpolation's, and hides the active sets' error.
constexpr double stiff_alpha = 16000;
constexpr double stiff_drop = 3e-3;
/// Down to this, Newton's method takes few steps. A smaller alpha is approached in stages.
constexpr double gentle_alpha = 160;
constexpr double stage_ratio = 10;

// Data that differ by more than these, in the diffusion or from the mean weight, are uneven.
constexpr double high_contrast = 100;
constexpr double concentrated_weight = 10;

// For Goal::fixed_steps, which would not settle the active sets on small grids.
constexpr int most_cells_solved_in_full = 16;
constexpr double small_grid_tolerance = 1e-4;

// For `tolerance: discretization`.
/// A run of Newton's method that changes the solution by less than this share of the discretisation
/// error was not needed, and leaves far less.
constexpr double small_change = 0.5;
/// Larger grids may take the next coarser one's word for that, if their first residual is smaller
/// by about the factor of a second-order scheme.
constexpr std::int64_t most_nodes_always_checked = 1 << 19;
constexpr double second_order_drop = 0.35;

/// `alpha` itself, if it is not far below `limit`.
double at_least_near(double alpha, double limit) { return limit > 2 * alpha ? limit : alpha; }

/// Moves the adjoint so that a change of alpha keeps the control and the active sets as they are.
struct KeepControl {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Continuation::change_alpha";
  ControlLaw law;
  Field<double> adjoint;
  double change;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    adjoint.set(n, 0, adjoint(n) + change * law.control(n, adjoint(n)));
  }
  void declare(Access& access) const { law.declare(access.accumulates(adjoint).flops(2)); }
};

[[nodiscard]] ControlLaw change_alpha(Pass& pass, const Discretization& problem,
                                      const ControlLaw& law, double next) {
  if (next != law.alpha) pass.add(KeepControl{law, problem.solution.slice(1), next - law.alpha});
  return law.with_alpha(next);
}

}  // namespace

bool is_known_to_be_hard(const Discretization& problem) {
  const bool uneven = problem.greatest_kappa > high_contrast * problem.least_kappa ||
                      problem.greatest_weight > concentrated_weight * problem.mean_weight;
  return uneven && problem.alpha < gentle_alpha * problem.greatest_critical_alpha();
}

Continuation::Continuation(Hierarchy& hierarchy, std::deque<Discretization>& problems,
                           const Options& options, Variant variant, const Goal& goal,
                           Effort& effort, LevelSolver solve_level, const Observer& observer)
    : hierarchy_(hierarchy),
      problems_(problems),
      options_(options),
      variant_(variant),
      goal_(goal),
      effort_(effort),
      solve_level_(std::move(solve_level)),
      observer_(observer) {}

bool Continuation::last_is_close() {
  Discretization& problem = problems_[0];
  Pass start(problem.grid, Operation::residual);
  const Goal probe{close_residual, 0, 0};
  double close = solve_level_(problem, problem.law(variant_), start, probe, {}).succeeded() ? 1 : 0;
  problem.grid.context.world.max(&close, 1);  // for ranks without a node
  return close > 0;
}

Progress Continuation::solve_finest(bool from_last) {
  Discretization& problem = problems_[0];
  Pass start(problem.grid, Operation::residual);
  Progress progress;
  if (!from_last) clear_solution(problem);
  const double alpha = problem.alpha_vanishes ? gentle_alpha_of(problem) : problem.alpha;
  if (!from_last && options_.start == Start::unconstrained && !problem.law(variant_).is_linear()) {
    const Goal goal = goal_for(problem, Variant::unconstrained);
    progress.cycles = solve_level_(problem, problem.law(Variant::unconstrained).with_alpha(alpha),
                                   start, goal, {})
                          .cycles;
  }
  progress.append(
      lower_alpha(problem, problem.law(variant_).with_alpha(alpha), problem.alpha, start));
  return progress;
}

Progress Continuation::solve_nested(bool from_last, bool has_failed) {
  const int coarsest = hierarchy_.coarsest();
  coarsen_data(hierarchy_, problems_, options_.to_discretization);
  for (int l = 0; from_last && l < coarsest; ++l) {
    Pass pass(problems_[l].grid, Operation::nest);
    interpolate_solution(pass, hierarchy_, problems_, l, -1, true);
    pass.run();
  }
  clear_solution(problems_.back());

  Progress progress;
  Evidence evidence;
  bool is_in_doubt = false;  // whether any control meets the state's bounds
  for (int l = coarsest; l >= 0; --l) {
    Discretization& problem = problems_[l];
    if (!problem.grid.active()) continue;
    if (problem.grid.plan.gathers) share_from_first_rank(problem.grid.communicator, &effort_, 1);
    progress = {};
    if (effort_.has_given_up()) continue;

    if (problem.has_state_bounds && goal_.holds_state) {
      if (problem.grid.plan.gathers)
        share_from_first_rank(problem.grid.communicator, &is_in_doubt, 1);
      if (is_in_doubt || (has_failed && l == 0)) progress = try_extreme_controls(problem);
      if (progress.status == Status::infeasible) {
        if (l > 0) clear_solution(problem);
        continue;
      }
    }

    Pass start(problem.grid, Operation::nest);
    if (l < coarsest && problem.has_state_bounds) interpolate_multiplier(hierarchy_, problems_, l);
    if (l < coarsest) interpolate_solution(start, hierarchy_, problems_, l, 1, from_last);
    const double gentle = gentle_alpha_of(problem);
    const double inherited =
        l < coarsest && !from_last ? gentle_alpha_of(problems_[l + 1]) : gentle;
    const ControlLaw law =
        change_alpha(start, problem, problem.law(variant_).with_alpha(inherited), gentle);
    progress.append(lower_alpha(problem, law, l == 0 ? problem.alpha : gentle, start));
    is_in_doubt = !progress.succeeded();
    if (options_.to_discretization && l < coarsest && goal_.fixed_steps == 0)
      reach_grid_accuracy(l, progress, evidence);
    const bool misleads =
        progress.status == Status::diverged || progress.status == Status::infeasible;
    if (l > 0 && misleads) clear_solution(problem);
  }
  return progress;
}

void Continuation::run(Discretization& problem, const ControlLaw& law, Pass& start, Goal goal,
                       Progress& progress) {
  if (problem.grid.level == 0)
    goal.max_steps = std::min(goal.max_steps, goal_.max_steps - progress.step_count());
  if (effort_.has_given_up()) goal.max_steps = 0;
  goal.holds_state = goal_.holds_state;
  goal.resumes = !progress.steps.empty();
  progress.append(
      solve_level_(problem, law, start, goal, progress.going_on(problem.grid.level, observer_)));
}

/// Solves a level for the alpha of `law`, and for smaller ones until `alpha`.
Progress Continuation::lower_alpha(Discretization& problem, ControlLaw law, double alpha,
                                   Pass& start) {
  Progress progress;
  // Where alpha vanishes, it goes down until it no longer shows in the objective.
  const auto is_negligible = [&] {
    return problem.alpha_vanishes && relative_duality_gap(problem, law) <= goal_.tolerance;
  };
  // A contact settles far sooner at a larger alpha.
  Goal goal = stage_goal;
  if (problem.has_state_bounds) goal.max_steps = goal_.max_steps;
  while (law.alpha > alpha) {
    run(problem, law, start, goal, progress);
    problem.solved_alpha = law.alpha;
    if (progress.status == Status::infeasible) return progress;
    if (is_negligible()) {
      run(problem, law, start, final_goal(problem), progress);
      if (!progress.succeeded() || is_negligible()) return progress;
    }
    law = change_alpha(start, problem, law, at_least_near(alpha, law.alpha / stage_ratio));
  }
  const bool is_last = problem.alpha_vanishes && problem.grid.level == 0;
  run(problem, law, start, is_last ? final_goal(problem) : goal_for(problem, variant_), progress);
  problem.solved_alpha = law.alpha;
  if (is_last && progress.succeeded() && !is_negligible()) progress.status = Status::round_off;
  return progress;
}

Progress Continuation::try_extreme_controls(Discretization& problem) {
  if (problem.grid.level == 0) has_tried_extremes_ = true;
  Progress spent;
  for (const bool is_lower : {true, false}) {
    const ExtremeControl extreme{problem, is_lower};
    if (!extreme.can_break_bound()) continue;
    Pass start(problem.grid, Operation::residual);
    start.add(Fill<double>{problem.solution}).run();
    Goal goal = extreme_goal;
    goal.max_steps = std::min(goal.max_steps, goal_.max_steps);
    const Progress trial = solve_level_(problem, extreme.law(), start, goal, {});
    if (trial.succeeded() && extreme.breaks_bound(std::max(clear_violation, goal_.tolerance))) {
      extreme.imprint_on_adjoint();
      problem.solved_alpha = problem.alpha;
      spent.append(trial);
      spent.status = Status::infeasible;
      break;
    }
    spent.cycles += trial.cycles;
  }
  return spent;
}

void Continuation::explain_failure(Progress& progress) {
  Discretization& problem = problems_[0];
  Subgrid& grid = problem.grid;
  if (!problem.has_state_bounds || !goal_.holds_state || !grid.active() || has_tried_extremes_)
    return;
  if (progress.succeeded() || progress.status == Status::infeasible || effort_.has_given_up())
    return;
  OwnedField<double> last;
  const double bytes = sizeof(double) * Layout::size(grid.allocated, 2);
  if (!try_to_allocate(grid.communicator, bytes, [&] { last = {"last solution", grid, 2}; }))
    return;
  Pass pass(grid, Operation::nest);
  pass.add(Copy<double>{problem.solution, last}).run();
  const Progress trial = try_extreme_controls(problem);
  progress.cycles += trial.cycles;
  if (trial.status == Status::infeasible) {
    progress.status = trial.status;
    progress.last = trial.last;
  } else {
    pass.add(Copy<double>{last, problem.solution}).run();
  }
}

/// Goes on until the state and the control are each as accurate as the grid allows. Where two grids
/// cannot tell that, the finest goes on to the usual tolerance.
void Continuation::reach_grid_accuracy(int level, Progress& progress, Evidence& evidence) {
  Discretization& problem = problems_[level];
  Evidence coarser = std::exchange(evidence, {});
  if (progress.status != Status::converged || problem.alpha_vanishes) return;
  const ControlLaw law = problem.law(variant_);
  Pass start(problem.grid, Operation::residual);
  if (effort_.is_thorough() || problem.has_wall_terms ||
      gentle_alpha_of(problems_[level + 1]) > problem.alpha) {
    if (level == 0) run(problem, law, start, final_goal(problem), progress);
    return;
  }

  if (problem.grid.plan.gathers) share_from_first_rank(problem.grid.communicator, &coarser, 1);
  const std::int64_t nodes = problem.grid.unknowns.count();
  evidence.mean_first_residual = progress.first.residual() / std::sqrt(nodes);
  evidence.first_run_sufficed = true;
  if (nodes > most_nodes_always_checked && coarser.first_run_sufficed &&
      evidence.mean_first_residual <= second_order_drop * coarser.mean_first_residual +
                                          progress.first.floor() / std::sqrt(nodes)) {
    return;
  }
  AccuracyGauge gauge(hierarchy_.transfers[level], problem, problems_[level + 1], variant_);
  for (int runs = 0; level == 0 || runs < coarse_goal.max_steps; ++runs) {
    run(problem, law, start, goal_for(problem, variant_), progress);
    if (progress.status != Status::converged) return;
    const double change = gauge.relative_change();
    if (change <= small_change) return;
    evidence.first_run_sufficed = false;
  }
}

double Continuation::gentle_alpha_of(const Discretization& problem) const {
  if (problem.law(variant_).is_linear()) return problem.alpha;
  return at_least_near(problem.alpha, gentle_alpha * problem.typical_critical_alpha());
}

bool Continuation::is_stiff(const Discretization& problem, Variant variant) {
  return !problem.law(variant).is_linear() &&
         problem.alpha < stiff_alpha * problem.greatest_critical_alpha();
}

Goal Continuation::final_goal(const Discretization& problem) const {
  Goal goal = goal_;
  goal.stiff = is_stiff(problem, variant_);
  return goal;
}

Goal Continuation::goal_for(const Discretization& problem, Variant variant) const {
  const int level = problem.grid.level;
  Goal goal = level == hierarchy_.coarsest() ? coarsest_goal : coarse_goal;
  if (problem.grid.dimension == 3) goal.drop = std::min(goal.drop, drop_in_3d);
  if (effort_.is_thorough() && level != hierarchy_.coarsest()) goal = thorough_coarse_goal;
  if (level == 0 && (!options_.to_discretization || level == hierarchy_.coarsest())) goal = goal_;
  if (level == 0) goal.max_steps = goal_.max_steps;
  goal.stiff = is_stiff(problem, variant);
  if (goal.stiff) goal.drop = std::min(goal.drop, stiff_drop);
  if (goal_.fixed_steps > 0) {
    const auto cells = problem.grid.plan.mesh.cells();
    const bool is_small =
        *std::max_element(cells.begin(), cells.end()) <= most_cells_solved_in_full;
    goal = is_small ? Goal{small_grid_tolerance, 0, goal_.max_steps, goal.stiff} : goal_;
  }
  return goal;
}

}  // namespace minioc::detail
