#include "solver/newton/stepper.hpp"

#include <algorithm>
#include <cfloat>

#include "solver/newton/floating.hpp"
#include "solver/newton/line_search.hpp"

namespace minioc::detail {
namespace {

constexpr int most_steps_on_a_tangent = 5;

/// Whether a step has left no more than `good_drop` of the residual, or only rounding.
bool gained(const Norms& before, const Norms& now) {
  const auto fell = [&](const Balance& from, const Balance& to) {
    return to.residual <= good_drop * from.residual + now.noise || to.is_near_floor();
  };
  return fell({before.residual()}, {now.residual(), 0, now.floor()}) ||
         (fell(before.state, now.state) && fell(before.adjoint, now.adjoint));
}

/// A plain step stands in for GMRES and the dual search, so it is not for those who name others.
Steps allowed(Steps steps, const Options& options, bool is_linear) {
  const bool may_be_plain =
      options.krylov == Krylov::automatic && (options.line_search == LineSearch::dual || is_linear);
  return steps != Steps::blind && !may_be_plain ? Steps::careful : steps;
}

/// A cycle leaves a residual along a controlled wall (see Strips), where a coarser grid's solution
/// has little. Beside that, a single good cycle would look like a failure.
int first_cycles(const WallControls& walls) { return walls.empty() ? 1 : 2; }

}  // namespace

template <class Real>
Stepper<Real>::Stepper(OptimalitySystem<Real>& system, Tangent* tangent,
                       LinearSolver<Real>& linear_solver, const Options& options, Steps steps,
                       Pass& start)
    : system_(system),
      tangent_(tangent),
      linear_solver_(linear_solver),
      options_(options),
      steps_(allowed(steps, options, system.is_linear())),
      next_is_plain_(steps_ == Steps::plain || steps_ == Steps::blind),
      cycle_count_(first_cycles(system.walls())) {
  if (steps_ == Steps::plain && tangent_ == nullptr) system.settle_walls(start);
  norms_ = system.evaluate(start);
}

template <class Real>
Taken Stepper<Real>::step(double shortfall, double drop) {
  keep_regular(system_, norms_);
  Taken taken;
  next_is_plain_ = next_is_plain_ && norms_are_true() && try_plain_step(shortfall, taken);
  if (taken.length > 0) return taken;

  if (taken.cycles > 0) keep_regular(system_, norms_);
  const Norms before = norms_;
  // Half of what is missing leaves room for the active sets' error.
  take_careful_step(std::max(drop, 1 / (2 * std::max(shortfall, 1.0))), taken);
  if (tangent_ != nullptr) follow_reaction(before, taken);
  const bool trusts = steps_ == Steps::plain || (steps_ == Steps::wary && is_close(norms_));
  next_is_plain_ = trusts && taken.cycles == 1 && taken.length == 1 && gained(before, norms_);
  return taken;
}

/// Near the solution plain cycles are a good enough step, which needs no line search. Takes such a
/// step, and returns whether it was. If not, it is taken back, unless the problem is linear.
template <class Real>
bool Stepper<Real>::try_plain_step(double shortfall, Taken& taken) {
  const bool is_blind = steps_ == Steps::blind;
  const bool may_join_cycles = !is_blind && options_.smoother == Smoother::red_black &&
                               options_.damping.rule == Damping::Rule::automatic;
  const bool may_take_back = !is_blind && (!system_.is_linear() || tangent_ != nullptr);
  const auto renew = [&](Pass& pass) { add_renewal(pass); };
  taken = {may_join_cycles ? cycle_count_.for_step(1 / shortfall) : 1, 1};
  const auto [after, direction] = system_.cycle_and_advance(taken.cycles, may_take_back, renew);
  cycle_count_.learn(norms_, after, taken.cycles);
  if (gained(std::exchange(norms_, after), after) || is_blind) return true;
  if (direction) {
    norms_ = system_.advance(*direction, -1, renew);
    taken.length = 0;
  }
  return false;
}

template <class Real>
void Stepper<Real>::take_careful_step(double drop, Taken& taken) {
  cycle_count_.forget();
  direction_ = system_.find_direction([&] {
    const LinearOutcome outcome =
        linear_solver_.solve(system_.problem().grid.level, norms_.rhs / system_.rhs_scale(), drop);
    taken.cycles += outcome.cycles;
    taken.is_slow = outcome.is_slow;
  });
  if (system_.is_linear()) {
    norms_ = system_.advance(direction_, taken.length = 1);
  } else if (options_.line_search == LineSearch::dual) {
    taken.length = dual_search(system_, direction_, norms_);
  } else {
    taken.length = backtrack(system_, direction_, norms_);
  }
}

/// Halves a step until the reaction is like its tangent. Returns whether it had to.
template <class Real>
bool Stepper<Real>::stay_near_tangent(const Norms& before, Taken& taken) {
  if (is_close(before)) return false;
  const double whole = taken.length;
  while (taken.length > DBL_EPSILON * whole) {
    const double scale = before.state.residual + std::max(before.state.terms, norms_.state.terms);
    if (tangent_->error() <= scale * system_.state_unit()) break;
    norms_ = system_.advance(direction_, -(taken.length /= 2));
  }
  return taken.length < whole;
}

/// The line search descends on one tangent's problem, so a short step keeps that for a while.
template <class Real>
void Stepper<Real>::follow_reaction(const Norms& before, Taken& taken) {
  const bool was_cut = stay_near_tangent(before, taken);
  if (taken.length < 1 && !was_cut && ++steps_on_tangent_ < most_steps_on_a_tangent) return;
  Pass pass(system_.problem().grid, Operation::residual);
  add_renewal(pass);
  norms_ = system_.evaluate(pass);
}

template <class Real>
void Stepper<Real>::add_renewal(Pass& pass) {
  if (tangent_ == nullptr) return;
  tangent_->add_renewal(pass);
  system_.add_coefficients(pass);
  steps_on_tangent_ = 0;
}

template class Stepper<float>;
template class Stepper<double>;

}  // namespace minioc::detail
