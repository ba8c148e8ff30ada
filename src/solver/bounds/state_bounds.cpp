#include "solver/bounds/state_bounds.hpp"

#include <cfloat>

#include "solver/newton/adjoint.hpp"
#include "solver/newton/cycle_count.hpp"
#include "solver/verdict/residuals.hpp"

namespace minioc::detail {
namespace {

/// While the contact stays as it is, a restart of GMRES only loses what it has learnt.
constexpr double steady_drop = thorough_drop * thorough_drop;

/// Whether a solution will do as the start of another.
bool is_close(const ContactChange& change, const Penalty& penalty) {
  return change.held + change.caught == 0 ||
         (penalty.has_been_firm() && std::abs(change.work) <= close_residual * change.cost);
}

/// Whether the multiplier asks for far more than the control can give.
bool looks_infeasible(const ContactChange& change) {
  return change.work + change.saving > change.cost;
}

/// Holds the answer itself against a goal, round by round.
class Examiner {
 public:
  Examiner(const Discretization& problem, const StoppingTest& test)
      : problem_(problem), test_(test) {}

  /// After a round whose solution was taken. Where rounds gain nothing, it tightens their linear
  /// solves before it gives up.
  std::optional<Reason> examine(bool is_new_penalty, Work& work) {
    work.last = {residuals_of(problem_, Variant::given)};
    trail_ ? trail_->advance(work.last, 1) : void(trail_.emplace(work.last));
    if (test_.is_met(*trail_)) return Reason::met;
    if (is_new_penalty) patience_ = Patience();
    patience_.note(test_.shortfall(*trail_));
    if (!patience_.has_run_out()) return std::nullopt;
    patience_ = Patience();
    return work.tighten(steady_drop) ? std::nullopt : std::optional(Reason::stalled);
  }

 private:
  const Discretization& problem_;
  const StoppingTest& test_;
  std::optional<Trail> trail_;
  Patience patience_;
};

}  // namespace

Reason StateBounds::solve(const ControlLaw& law, Pass& start, const Goal& goal, Work& work) {
  const Contact contact{problem_, memory_, newton_.diffusion_of(problem_), law};
  contact.start(start, penalty_.strength());
  penalty_.forget();
  Examiner examiner(problem_, goal.test);
  Goal round = goal;
  for (int count = work.steps(); std::max(count, work.steps()) < goal.last_step; ++count) {
    const double strength = penalty_.strength();
    const auto [reason, change] = solve_round(contact, round, work);
    if (reason == Reason::too_hard || reason == Reason::diverged) return reason;

    // The wrongly held nodes cost more than the new multiplier would gain, so the old one stays.
    if (change.missed > change.gained) {
      const double length = contact.best_move(strength);
      penalty_.note_move(length);
      contact.move(strength, length, penalty_.strength());
      continue;
    }

    contact.accept(strength);
    penalty_.note_acceptance(change, Balance::most_floors * work.last.state.floor);
    round.linear_drop = change.is_steady() ? steady_drop : 1;
    if (looks_infeasible(change) && proofs_.try_all(work)) return Reason::infeasible;
    if (penalty_.is_spent()) return Reason::stalled;
    if (goal.is_way_point) {
      if (is_close(change, penalty_)) return Reason::met;
    } else if (const auto ending = examiner.examine(penalty_.strength() != strength, work)) {
      return *ending;
    }
  }
  return Reason::out_of_steps;
}

/// Newton's method steps until its solution can tell which nodes were held wrongly: the adjoint
/// equation has gained, and the state equation's residual is small beside the control's move.
std::pair<Reason, ContactChange> StateBounds::solve_round(const Contact& contact, Goal goal,
                                                          Work& work) {
  const double strength = penalty_.strength();
  ContactChange change;
  const auto is_solved = [&](const Trail& trail) {
    const Balance& state = trail.now.state;
    const Balance& adjoint = trail.now.adjoint;
    const double first = std::max(trail.first.state.residual, trail.first.adjoint.residual);
    if (trail.length < 1 && !(state.is_near_floor() && adjoint.is_near_floor())) return false;
    if (adjoint.residual > Patience::progress * first && !adjoint.is_near_floor()) return false;
    change = contact.assess(strength);
    const double move = std::max(trail.first.state.residual, change.control_change / problem_.unit);
    return state.residual <= good_drop * move || state.is_near_floor();
  };
  goal.test = {is_solved, [](const Trail& /*trail*/) { return HUGE_VAL; }};

  if (problem_.adjoint_base.varies()) split_adjoint(problem_);
  Pass start(problem_.grid, Operation::residual);
  const Reason reason = newton_.solve(contact.pulled(strength), start, goal, work);
  return {reason, reason == Reason::met ? change : contact.assess(strength)};
}

}  // namespace minioc::detail
