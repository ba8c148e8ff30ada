// A solve is five loops, each within the one before. Each calls the next, and gets back a Reason.
//
//   strategies        Engine::solve, below       plain cycles, and if need be costlier means
//   grids             nesting/grids.cpp          from the coarsest to the finest
//   alpha             nesting/grid_solve.cpp     down to the problem's, tenfold at a time
//   state's bounds    bounds/state_bounds.cpp    rounds of multipliers, if it has bounds
//   Newton            newton/newton.cpp          steps, each of cycles or of GMRES around them
//
// Where the rounds are slow, interior/interior_point.cpp takes the place of the last four.
// None of them says whether the answer is right. verdict/verdict.cpp does, from the fields alone.

#include "solver/engine.hpp"

#include "solver/nesting/grids.hpp"
#include "solver/outcome.hpp"
#include "solver/strategies.hpp"

namespace minioc::detail {

Result Engine::solve(Variant variant, bool from_last, const Observer& observer) {
  Discretization& problem = finest();
  // An answer of the interior-point method is a start for that method alone. One of Newton's knows
  // nothing of the way to a vanishing alpha.
  const bool can_resume =
      last_strategy_.is_interior
          ? problem.bounds_state(variant)
          : !problem.alpha_vanishes && (problem.data_size > 0 || problem.has_state_bounds);
  from_last = std::exchange(solved_, false) && from_last && can_resume;
  problem.witness = {};

  // What was too weak for the last problem is not tried on its like.
  const bool resumes = from_last;
  const Strategy needed = last_strategy_;
  Outcome outcome{{observer}};
  for (const Strategy& usual :
       strategies_for(problem, variant, options_, *hierarchy_, usual_precision_)) {
    const Strategy strategy = rules_->strategy_on(*hierarchy_, usual);
    if (resumes && strategy.is_impatient && strategy.is_cheaper_than(needed)) continue;
    last_strategy_ = strategy;
    if (!strategy.is_interior) problem.own_control = {};
    const Attempt attempt{*hierarchy_, problems_, adopt(strategy), options_,
                          strategy,    *rules_,   variant};
    const Ending ending = solve_on_grids(attempt, from_last, outcome.work);

    outcome.reason = ending.reason;
    if (problem.grid.active() && ending.reason != Reason::too_hard) {
      const Standard standard{attempt.tolerance(), ending.has_grid_accuracy, ending.grid_error};
      outcome.verdict =
          rules_->verdict_on(problem, variant, standard, ending.reason, outcome.work.last);
    }
    share_with_idle_ranks(outcome, problem);
    if (outcome.is_final()) break;
    outcome.work.linear_drop = 1;
    from_last = !problem.alpha_vanishes && !problem.has_state_bounds && outcome.work.steps() > 0 &&
                is_close(outcome.work.last);
  }

  Result result = result_of(std::move(outcome), problem, variant, grid_, options_);
  result.escalated = last_strategy_.is_thorough;
  solved_ = result.succeeded();
  return result;
}

}  // namespace minioc::detail
