#include "solver/newton/newton.hpp"

#include <algorithm>

#include "solver/newton/stepper.hpp"
#include "solver/verdict/heat.hpp"

namespace minioc::detail {
namespace {

/// A linear problem has no active sets to wait for, and a restart loses what GMRES has learnt.
double first_drop(const Subproblem& task, const Options& options, const Strategy& strategy) {
  if (!strategy.is_thorough) return options.linear_tolerance;
  const bool is_linear =
      task.has_linear_laws() && !task.is_pulled && !task.problem.has_nonlinear_reaction;
  return std::min(options.linear_tolerance, is_linear ? close_residual : thorough_drop);
}

/// Newton's loop. `drop` is what a linear solve leaves of the residual.
template <class Real>
Reason iterate(Stepper<Real>& stepper, const Goal& goal, const Strategy& strategy, double drop,
               const Subgrid& grid, Work& work) {
  Trail trail(stepper.norms());
  if (work.steps() == 0) work.first = trail.first;
  Patience patience;
  for (Taken taken{0, 1};;) {
    work.last = trail.now;
    if (!trail.now.are_finite()) return Reason::diverged;
    if (stepper.norms_are_true() && goal.test.is_met(trail)) return Reason::met;
    if (work.steps() >= goal.last_step) return Reason::out_of_steps;
    if (work.cycles > goal.last_cycle || (taken.is_slow && goal.needs_quick_solves))
      return Reason::too_hard;

    const double shortfall = goal.test.shortfall(trail);
    patience.note(shortfall, taken.length);
    if (patience.has_run_out() || taken.length == 0) {
      // Inexact steps may be what stalls it.
      if (!strategy.is_thorough || !work.tighten(drop))
        return good_drop * trail.now.residual() > trail.first.residual() ? Reason::diverged
                                                                         : Reason::stalled;
      patience = Patience(shortfall);
    }

    taken = stepper.step(shortfall, std::min(drop, work.linear_drop));
    trail.advance(stepper.norms(), taken.length);
    work.record({grid.level, grid.plan.mesh.cells(), 0, taken.cycles, taken.length,
                 trail.now.joint.relative()});
    if (taken.cycles > goal.most_cycles_of_a_step) return Reason::too_hard;
  }
}

}  // namespace

template <class Real>
NewtonIn<Real>::NewtonIn(Hierarchy& hierarchy, const Options& options)
    : options_(options),
      multigrid_(hierarchy, options),
      linear_solver_(hierarchy, multigrid_, options.krylov),
      tangents_(hierarchy.levels()) {}

template <class Real>
void NewtonIn<Real>::reserve(const std::deque<Discretization>& problems) {
  const Discretization& finest = problems[0];
  if (actuation_varies(Subproblem::given(finest, finest.solved_law())))
    multigrid_.reserve(&Level<Real>::actuation);
  if (SystemData::given(finest).weight_varies() || finest.has_nonlinear_reaction ||
      finest.has_state_bounds)
    multigrid_.reserve(&Level<Real>::observation);
  if (finest.linear_reaction().varies() || finest.has_nonlinear_reaction)
    multigrid_.reserve(&Level<Real>::reaction);
  for (const Discretization& problem : problems)
    Tangent::reserve(problem, tangents_[problem.grid.level]);
}

template <class Real>
void NewtonIn<Real>::adopt(const Strategy& strategy) {
  strategy_ = strategy;
  linear_solver_.adopt(strategy);
}

template <class Real>
Reason NewtonIn<Real>::solve(const Subproblem& task, Pass& start, const Goal& goal, Work& work) {
  static const std::string name = "miniOC::Newton::solve";
  const Region region(name);
  const Subgrid& grid = task.problem.grid;
  if (task.problem.floats) {
    start.run();
    if (unbalanced_heat(task.problem, task.law, task.walls) != 0) return Reason::infeasible;
  }
  std::optional<Tangent> tangent;
  if (task.problem.has_nonlinear_reaction) tangent.emplace(task, tangents_[grid.level], start);
  OptimalitySystem<Real> system(tangent ? tangent->linear_problem() : task, multigrid_);
  Stepper<Real> stepper(system, tangent ? &*tangent : nullptr, linear_solver_, options_,
                        strategy_.is_thorough ? Steps::careful : goal.steps, start);
  const double drop = std::min(goal.linear_drop, first_drop(task, options_, strategy_));
  return iterate(stepper, goal, strategy_, drop, grid, work);
}

template <class Real>
const Diffusion<double>& NewtonIn<Real>::diffusion_of(const Discretization& problem) {
  if constexpr (std::is_same_v<Real, double>) {
    return multigrid_.level(problem.grid.level).diffusion;
  } else {
    return problem.diffusion;
  }
}

template <class Real>
Level<double> NewtonIn<Real>::idle_level(const Discretization& problem) {
  if constexpr (std::is_same_v<Real, double>) {
    return multigrid_.level(problem.grid.level);
  } else {
    std::optional<Level<double>> level;
    problem.grid.communicator.agree([&] { level.emplace(problem.grid); });
    level->diffusion = problem.diffusion;
    return *level;
  }
}

template class NewtonIn<float>;
template class NewtonIn<double>;

}  // namespace minioc::detail
