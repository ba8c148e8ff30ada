#include "solver/nesting/grid_solve.hpp"

#include "solver/nesting/coarse_problems.hpp"
#include "solver/newton/adjoint.hpp"

namespace minioc::detail {
namespace {

/// In critical alphas. Down to this, Newton's method takes few steps.
constexpr double gentle_alpha = 160;
constexpr double stage_ratio = 10;

/// `alpha` itself, if it is not far below `limit`.
double at_least_near(double alpha, double limit) { return limit > 2 * alpha ? limit : alpha; }

/// Within two stages of the gentle alpha, the first residual is mostly the interpolation's, and
/// hides the active sets' error. A small residual then proves little, so steps are searched.
bool is_stiff(const Discretization& problem, Variant variant) {
  return !problem.solved_law(variant).is_linear() &&
         problem.alpha < squared(stage_ratio) * gentle_alpha * problem.greatest_critical_alpha();
}

/// A grid's solution is about 3 discretisation errors from the next coarser one's, so this leaves
/// an algebraic error below the discretisation error. More would not help the next grid.
constexpr double rough_drop = 0.1;
/// A cycle gains less in 3D, and more of the first residual is the interpolation's.
constexpr double rough_drop_in_3d = 0.02;
constexpr double stiff_drop = 3e-3;

/// A run that takes more is worth a thorough strategy, which on the finest grid would come too
/// late.
constexpr int most_cycles_on_a_coarse_grid = 14;
/// Rounds of multipliers may take so many on a grid, and in a step. Those that take more seldom
/// end.
constexpr int most_cycles_of_rounds = 60;
constexpr int most_cycles_in_a_round = 8;
/// A wall's alpha is no gentler on a coarse grid, so its rounds take more, and recover from a slow
/// step.
constexpr int most_cycles_of_rounds_with_walls = 180;

}  // namespace

double gentle_alpha_of(const Discretization& problem, Variant variant) {
  const bool wall_needs_stages = problem.alpha_vanishes && problem.has_wall_control;
  if (problem.solved_law(variant).is_linear() && !wall_needs_stages) return problem.alpha;
  return at_least_near(problem.alpha, gentle_alpha * problem.typical_critical_alpha());
}

bool is_known_to_be_hard(const Discretization& problem) {
  constexpr double concentrated = 10;
  const bool is_uneven =
      has_high_contrast(problem) || problem.greatest_weight > concentrated * problem.mean_weight;
  return is_uneven && problem.alpha < gentle_alpha * problem.greatest_critical_alpha();
}

GridSolve::GridSolve(const Attempt& attempt, int level, Work& work)
    : attempt_(attempt),
      problem_(attempt.problems[level]),
      work_(work),
      start_(problem_.grid, Operation::nest) {
  attempt.newton.enter(problem_.grid);
  problem_.impose_boundary(problem_.solution);
  problem_.solved_alpha = problem_.alpha;
  if (problem_.bounds_state(attempt.variant)) bounds_.emplace(problem_, attempt.newton);
}

Reason GridSolve::lower_alpha(double from, double to) {
  const Goal stage{within(attempt_.tolerance()) || after_drop(rough_drop), Steps::careful, true};
  for (double alpha = from; alpha > to;) {
    Reason reason = run(alpha, stage);
    if (reason == Reason::too_hard || reason == Reason::infeasible) return reason;
    if (alpha_is_negligible()) {
      reason = finish(alpha, final_goal(attempt_.variant));
      if (reason != Reason::met || alpha_is_negligible()) return reason;
    }
    const double next = at_least_near(to, alpha / stage_ratio);
    keep_digits(next);
    change_alpha(std::exchange(alpha, next), next);
  }
  return finish(to, attempt_.rules.goal_on(problem_.grid, usual_goal(attempt_.variant)));
}

Reason GridSolve::run(double alpha, const Goal& goal) {
  problem_.solved_alpha = alpha;
  // Rounds are held against the verdict's residuals, which excuse no lost digits.
  if (bounds_ && problem_.beta > 0) {
    start_.run();
    split_adjoint(problem_);
  }
  const ControlLaw law = problem_.law(alpha, attempt_.variant);
  const Goal within_limits = limited(goal, work_);
  const Reason reason = bounds_ ? bounds_->solve(law, start_, within_limits, work_)
                                : attempt_.newton.solve(Subproblem::given(problem_, law), start_,
                                                        within_limits, work_);
  const bool is_stuck = reason == Reason::stalled || reason == Reason::diverged;
  return is_stuck && attempt_.strategy.is_impatient ? Reason::too_hard : reason;
}

/// Runs, and again if what ended the run was the control's lack of digits.
Reason GridSolve::finish(double alpha, const Goal& goal) {
  const Reason reason = run(alpha, goal);
  const bool is_short = work_.last.state.relative() > attempt_.tolerance();
  const bool goes_on =
      reason == Reason::met && !goal.is_way_point && is_short && keep_digits(alpha);
  return goes_on ? run(alpha, goal) : reason;
}

/// Gives the adjoint a new base, if rounding it to a double would show in the state equation.
bool GridSolve::keep_digits(double alpha) {
  if (problem_.grid.level > 0) return false;
  const Balance& state = work_.last.state;
  const double lost = rounding_of_controls(problem_, attempt_.variant, alpha) / problem_.unit;
  return Balance::most_floors * lost > std::max(attempt_.tolerance() * state.terms, state.floor) &&
         split_adjoint(problem_);
}

void GridSolve::change_alpha(double from, double to) {
  if (from != to) add_change_of_alpha(start_, problem_, problem_.law(from, attempt_.variant), to);
}

/// An alpha that vanishes goes down until it no longer shows in the objective.
bool GridSolve::alpha_is_negligible() const {
  if (!problem_.alpha_vanishes) return false;
  const double objective = objective_of(problem_, attempt_.variant).total();
  return share_of(objective, control_gap_of(problem_, attempt_.variant, objective).gap) <=
         attempt_.tolerance();
}

Reason GridSolve::solve_roughly() { return run(problem_.alpha, rough_goal(attempt_.variant)); }

Reason GridSolve::solve_to_tolerance() {
  return finish(problem_.alpha, final_goal(attempt_.variant));
}

Reason GridSolve::solve_to(const Standard& standard) {
  Goal goal = final_goal(attempt_.variant);
  goal.test.is_met = [&](const Trail& /*trail*/) {
    const std::optional<Status> status = judge(problem_, attempt_.variant, standard).status;
    return status == Status::converged || status == Status::round_off;
  };
  return run(problem_.alpha, goal);
}

void GridSolve::solve_unconstrained(double alpha) {
  Work own;
  attempt_.newton.solve(Subproblem::given(problem_, problem_.law(alpha, Variant::unconstrained)),
                        start_, limited(final_goal(Variant::unconstrained), own), own);
  work_.cycles += own.cycles;
}

Goal GridSolve::final_goal(Variant variant) const {
  return {within(attempt_.tolerance()), is_stiff(problem_, variant) ? Steps::wary : Steps::plain};
}

/// Where data differ by orders of magnitude, a drop says little of the weakest part. Nor does it
/// from the coarsest grid's start at zero.
Goal GridSolve::rough_goal(Variant variant) const {
  Goal goal = final_goal(variant);
  goal.is_way_point = true;
  if (attempt_.strategy.is_thorough || problem_.grid.level == attempt_.hierarchy.coarsest()) {
    goal.test = within(close_residual);
  } else {
    goal.test = goal.test || after_drop(goal.steps == Steps::wary      ? stiff_drop
                                        : problem_.grid.dimension == 3 ? rough_drop_in_3d
                                                                       : rough_drop);
  }
  return goal;
}

Goal GridSolve::usual_goal(Variant variant) const {
  const bool is_final =
      problem_.grid.level == 0 && (!attempt_.options.to_discretization || problem_.alpha_vanishes ||
                                   attempt_.hierarchy.coarsest() == 0);
  return is_final ? final_goal(variant) : rough_goal(variant);
}

Goal GridSolve::limited(Goal goal, const Work& work) const {
  const bool is_finest = problem_.grid.level == 0;
  goal.last_step = is_finest ? attempt_.options.max_steps : work.steps() + most_steps_on_the_way;
  if (attempt_.strategy.is_impatient && bounds_ && problem_.has_wall_control) {
    goal.last_cycle = most_cycles_of_rounds_with_walls;
  } else if (attempt_.strategy.is_impatient && bounds_) {
    goal.last_cycle = most_cycles_of_rounds;
    goal.most_cycles_of_a_step = most_cycles_in_a_round;
  } else if (attempt_.strategy.is_impatient) {
    goal.needs_quick_solves = true;
    if (!attempt_.strategy.is_thorough && !is_finest)
      goal.last_cycle = work.cycles + most_cycles_on_a_coarse_grid;
  }
  return goal;
}

}  // namespace minioc::detail
