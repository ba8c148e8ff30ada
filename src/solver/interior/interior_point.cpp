#include "solver/interior/interior_point.hpp"

#include <cfloat>

#include "solver/interior/referee.hpp"
#include "solver/interior/start.hpp"

namespace minioc::detail {
namespace {

/// How many times stiffer than K a bound of the state may be. Softening it later is harmless, but
/// firming it up late would take many short steps.
constexpr double first_firmness = 1e10;
constexpr double softening = 1e3;

/// What a step's first linear solve leaves of its right side.
constexpr double predictor_drop = 0.3;
/// Of the objective: what the equations lack is rounding if it is worth less.
constexpr double rounding = 1e-11;
/// Of the way to the first slack or multiplier that would vanish.
constexpr double share_of_longest = 0.99;
constexpr double short_step = 0.1;

/// Of the objective: the complementarity from which on the iterate tells where the optimum lies.
constexpr double near_gap = 0.1;
/// Once an answer is acceptable, the last digits may take so many more cycles. Bounds that were
/// softened seldom close any further.
constexpr int cycles_for_last_digits = 150;
constexpr int cycles_with_soft_bounds = 20;

Sizes at_least(const Sizes& sizes, double share, const Sizes& other) {
  return {std::max(sizes.state, share * other.state),
          std::max(sizes.adjoint, share * other.adjoint),
          std::max(sizes.control, share * other.control),
          std::max(sizes.multiplier, share * other.multiplier)};
}

}  // namespace

InteriorPoint::InteriorPoint(Hierarchy& hierarchy, Discretization& problem, Newton& newton,
                             bool is_warm)
    : problem_(problem),
      proofs_(problem, newton),
      solver_(hierarchy, newton.idle_level(problem)),
      iterate_(problem, newton.diffusion_of(problem)),
      of_data_(sizes_from_data(problem)),
      firmness_(first_firmness),
      suspected_multiplier_(of_data_.multiplier) {
  centre(of_data_, of_data_.adjoint * of_data_.control);
  if (is_warm && now_.objective > 0 && near_gap * now_.objective < now_.complementarity) {
    centre(now_.sizes, near_gap * now_.objective / now_.bounds);
  } else {
    now_.sizes = at_least(now_.sizes, 1, of_data_);
  }
}

void InteriorPoint::centre(const Sizes& sizes, double product) {
  iterate_.centre(sizes, product);
  take_stock();
}

void InteriorPoint::take_stock() {
  now_ = iterate_.standing(solver_.system().scratch());
  now_.sizes = at_least(now_.sizes, acceptable_error, of_data_);
}

Reason InteriorPoint::solve(const StandardFor& standard_for, int last_step, Work& work) {
  Referee referee(problem_);
  const auto end_for = [&](Reason reason) {
    if (!referee.has_acceptable_answer()) iterate_.publish(now_.sizes, Rounding::slight);
    return reason;
  };
  for (int last_cycle = INT_MAX;;) {
    if (!std::isfinite(now_.complementarity + now_.objective)) return end_for(Reason::diverged);
    const Standard standard = standard_for(now_.objective);
    if (is_worth_judging(standard) && referee.submit(iterate_, now_.sizes, standard))
      return Reason::met;

    if (referee.has_acceptable_answer()) {
      const bool is_firm = firmness_ == first_firmness;
      last_cycle = std::min(
          last_cycle, work.cycles + (is_firm ? cycles_for_last_digits : cycles_with_soft_bounds));
    } else if (looks_infeasible()) {
      iterate_.publish(now_.sizes, Rounding::slight);
      if (proofs_.try_all(work)) return Reason::infeasible;
    }
    if (work.steps() >= last_step) return end_for(Reason::out_of_steps);
    if (work.cycles >= last_cycle || patience_.has_run_out()) return end_for(Reason::stalled);
    step(work);
  }
}

double InteriorPoint::estimate_objective(double share, Work& work) {
  while (!(now_.gap() <= share)) {
    if (work.steps() >= most_steps_on_the_way || patience_.has_run_out()) return NAN;
    step(work);
  }
  return now_.objective;
}

/// An objective that vanishes is no measure, and then the data's sizes are.
bool InteriorPoint::is_worth_judging(const Standard& standard) const {
  const double least_objective = DBL_EPSILON * of_data_.adjoint * of_data_.control * now_.bounds;
  return now_.complementarity <=
         std::max({acceptable_error, standard.tolerance, standard.grid_error}) *
             std::max(now_.objective, least_objective);
}

/// The multipliers then grow without bound, and promise more than the objective is worth.
bool InteriorPoint::looks_infeasible() {
  const bool is_suspect = now_.violation > 0 && now_.infeasibility > now_.objective &&
                          now_.sizes.multiplier > 10 * suspected_multiplier_;
  if (is_suspect) suspected_multiplier_ = now_.sizes.multiplier;
  return is_suspect;
}

/// Mehrotra's rule. But a complementarity that ran far ahead of the equations would block the steps
/// that mend them, unless what they lack is rounding, or what soft bounds leave.
double InteriorPoint::next_product(const Outlook& predicted) const {
  if (now_.bounds == 0) return 0;
  constexpr double most_gain = 100;
  const double left = 1 + predicted.change(std::min(predicted.longest, 1.0)) / now_.complementarity;
  double aim = std::pow(std::clamp(left, 1 / most_gain, 1.0), 3) * now_.complementarity;
  const double behind = now_.infeasibility + now_.imbalance;
  if (behind > rounding * now_.objective && firmness_ == first_firmness)
    aim = std::max(aim, std::min(behind / most_gain, now_.complementarity));
  return aim / now_.bounds;
}

/// What a solve leaves in the state equation must be worth far less than the complementarity, or
/// mending it blocks the later steps. In the end the verdict asks for the residual itself.
double InteriorPoint::corrector_drop() const {
  constexpr double tightest = 1e-4;
  const double loosest = now_.complementarity > acceptable_error * now_.objective ? 0.1 : 0.01;
  if (now_.imbalance <= rounding * now_.objective) return loosest;
  return std::clamp(tightest * now_.complementarity / now_.imbalance, tightest, loosest);
}

void InteriorPoint::step(Work& work) {
  Aim aim{};
  Outlook outlook{};
  int cycles = 0;
  for (bool is_found = false; !is_found; cycles += solver_.cycles()) {
    iterate_.regularize(now_.sizes, firmness_);
    iterate_.write_coefficients(solver_.system());
    solver_.linearize();
    const bool may_soften = firmness_ > squared(softening);
    const auto find = [&](Aim wanted, double drop) {
      aim = wanted;
      const bool keeps_up = solver_.solve([&] { iterate_.write_rhs(solver_.system(), aim); }, drop);
      outlook = iterate_.measure(solver_.felt_step(), aim, solver_.system().scratch());
      return keeps_up || !may_soften;
    };
    is_found =
        find({0, false}, predictor_drop) && find({next_product(outlook), true}, corrector_drop());
    if (!is_found) firmness_ /= softening;
  }
  const double length = std::min(share_of_longest * outlook.longest, 1.0);
  iterate_.advance(solver_.step(), solver_.felt_step(), aim, length);
  const bool is_near = now_.complementarity < near_gap * now_.objective;
  if (is_near) iterate_.follow_reaction();
  take_stock();

  // Such steps show that the start was too small for the multipliers.
  if (length < short_step &&
      now_.infeasibility > std::max(now_.complementarity, squared(near_gap) * now_.objective)) {
    iterate_.follow_reaction();
    centre(now_.sizes, now_.infeasibility / short_step / now_.bounds);
    patience_ = Patience();
  }
  patience_.note(now_.complementarity + now_.infeasibility + now_.imbalance, length);
  const Subgrid& grid = problem_.grid;
  work.record({grid.level, grid.plan.mesh.cells(), 0, cycles, length, now_.residual, now_.gap(),
               problem_.data_unit * now_.violation});
}

}  // namespace minioc::detail
