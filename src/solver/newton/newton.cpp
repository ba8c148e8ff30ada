#include "solver/newton/newton.hpp"

#include <algorithm>

#include "solver/newton/cycle_count.hpp"
#include "solver/newton/line_search.hpp"
#include "solver/newton/local_model.hpp"

namespace minioc::detail {
namespace {

/// A cycle that leaves more of the residual has fallen short.
constexpr double good_drop = 0.35;
/// However little is still missing, a linear solve gains this much.
constexpr double loosest_drop = 0.5;
constexpr double thorough_drop = 0.1;
/// A linear problem has no active sets to wait for, and a restart loses what GMRES has learnt.
constexpr double thorough_linear_drop = 1e-4;

// Signs of trouble.
constexpr int most_idle_steps = 10;
constexpr double firmest_in_single = 1e6;
constexpr int most_cycles_on_a_coarse_grid = 14;
constexpr int most_cycles_on_the_finest_grid = 50;

/// Where thorough steps make no progress, their linear solves get this much tighter, down to:
constexpr double tightening = 1e-2;
constexpr double tightest_drop = 1e-9;

/// A model is renewed after a full step, or after so many short ones.
constexpr int most_steps_on_a_model = 5;
constexpr int most_steps_on_a_contact = 20;
/// While the contact stays as it is, a restart of GMRES only loses what it has learnt.
constexpr double steady_contact_drop = 0.01;
/// With smaller residuals, a step cannot leave the range in which the reaction is like its tangent.
constexpr double safe_for_the_tangent = 1e-3;
constexpr int most_halvings = 60;

/// Whether a step has left no more than `good_drop` of the residual, or only rounding.
bool gained(const Norms& before, const Norms& now) {
  const auto fell = [&](const Balance& from, const Balance& to) {
    return to.residual <= good_drop * from.residual + now.noise || Monitor::near_floor(to);
  };
  return fell({before.residual()}, {now.residual(), 0, now.floor()}) ||
         (fell(before.state, now.state) && fell(before.adjoint, now.adjoint));
}

/// A drop in a penalty's residual says little of how far the contact has yet to move.
Goal goal_to_monitor(Goal goal, const LocalModel* model) {
  if (model != nullptr && model->penalty() != nullptr) goal.drop = 0;
  return goal;
}

/// One run of Newton's method on one level.
template <class Real>
class Iteration {
 public:
  /// `model` is null where the system's data are the problem's own.
  Iteration(OptimalitySystem<Real>& system, LocalModel* model, LinearSolver<Real>& linear_solver,
            const Options& options, const Goal& goal, Effort& effort)
      : system_(system),
        model_(model),
        linear_solver_(linear_solver),
        options_(options),
        effort_(effort),
        monitor_(goal_to_monitor(goal, model)),
        tolerance_(goal.tolerance),
        is_way_point_(system.problem().grid.level > 0 || goal.drop > 0),
        takes_every_cycle_(goal.fixed_steps > 0),
        may_take_plain_steps_(options.krylov == Krylov::automatic && !goal.stiff &&
                              !effort.is_thorough() &&
                              (options.line_search == LineSearch::dual || system.is_linear())),
        may_join_cycles_(model == nullptr && !takes_every_cycle_ &&
                         options.smoother == Smoother::red_black &&
                         options.damping.rule == Damping::Rule::automatic),
        step_{system.problem().grid.level, system.problem().grid.plan.mesh.cells()} {}

  Progress run(Pass& start, const Observer& observer) {
    progress_.first = norms_ = system_.evaluate(start);
    bool plain_steps = may_take_plain_steps_ || takes_every_cycle_;
    std::optional<Status> status = judge(1);
    while (!status) {
      step_.cycles = 0;
      const Norms before = norms_;
      if (plain_steps) plain_steps = try_plain_step();
      if (step_.cycles == 0 || step_.length == 0) {
        const Norms before_careful = norms_;
        take_careful_step();
        plain_steps = may_take_plain_steps_ && step_.cycles == 1 && step_.length == 1 &&
                      gained(before_careful, norms_);
      }
      if (model_ != nullptr) renew_model_if_due(before);
      ++step_.number;
      step_.residual = norms_.joint.relative();
      progress_.cycles += step_.cycles;
      progress_.steps.push_back(step_);
      if (observer) observer(step_);
      status = escalate(judge(step_.length));
    }
    progress_.status = *status;
    progress_.last = norms_;
    return progress_;
  }

 private:
  /// Near the solution plain cycles are a good enough step, which needs no line search. Takes such
  /// a step, and returns whether it was. If not, it is taken back, unless the problem is linear.
  bool try_plain_step() {
    const bool may_take_back = !takes_every_cycle_ && (!system_.is_linear() || model_ != nullptr);
    step_.cycles = may_join_cycles_ ? cycle_count_.for_step(monitor_.missing_drop(norms_)) : 1;
    const auto [after, direction] = system_.cycle_and_advance(step_.cycles, may_take_back);
    if (direction) direction_ = *direction;
    step_.length = 1;
    cycle_count_.learn(norms_, after, step_.cycles);
    if (gained(std::exchange(norms_, after), after) || takes_every_cycle_) return true;
    if (direction) {
      norms_ = system_.advance(*direction, -1);
      step_.length = 0;
    }
    return false;
  }

  void take_careful_step() {
    cycle_count_.forget();
    const Direction direction = direction_ = system_.find_direction([&] {
      step_.cycles += linear_solver_.solve(step_.level, norms_.rhs / system_.rhs_scale(),
                                           linear_drop(), effort_);
    });
    if (system_.is_linear()) {
      norms_ = system_.advance(direction, step_.length = 1);
    } else if (options_.line_search == LineSearch::dual) {
      step_.length = dual_search(system_, direction, norms_);
    } else {
      step_.length = backtrack(system_, direction, norms_);
    }
  }

  /// Halves a step until the reaction is like its tangent. Returns whether it had to.
  bool stay_near_tangent(const Norms& before) {
    if (std::max(before.state.relative(), before.adjoint.relative()) <= safe_for_the_tangent)
      return false;
    for (int count = 0; count < most_halvings; ++count) {
      const double scale = before.state.residual + std::max(before.state.terms, norms_.state.terms);
      if (model_->reaction_error() <= scale * system_.state_unit()) return count > 0;
      norms_ = system_.advance(direction_, -(step_.length /= 2));
    }
    return true;
  }

  void renew_model_if_due(const Norms& before) {
    const bool was_cut = stay_near_tangent(before);
    const bool is_overdue = ++steps_on_model_ >= (penalty() != nullptr ? most_steps_on_a_contact
                                                                       : most_steps_on_a_model);
    if (step_.length < 1 && !was_cut && !is_overdue) return;

    const bool is_solved = is_overdue || Monitor::near_floor(norms_.state) ||
                           norms_.state.residual <= good_drop * first_on_model_;
    const double strength = penalty() != nullptr ? penalty()->strength() : 0;
    Pass pass(system_.problem().grid, Operation::residual);
    if (!model_->renew(pass, is_solved ? 0 : norms_.state.residual * system_.state_unit())) return;
    system_.add_coefficients(pass);
    norms_ = system_.evaluate(pass);
    first_on_model_ = norms_.state.residual;
    steps_on_model_ = 0;
    if (penalty() != nullptr && (penalty()->strength() != strength || !model_->is_true()))
      monitor_.forget_progress();
  }

  const Penalty* penalty() const { return model_ != nullptr ? model_->penalty() : nullptr; }

  /// A model's residual is the problem's only while it is new.
  std::optional<Status> judge(double length) {
    const std::optional<Status> status = monitor_.judge(norms_, length);
    if (model_ == nullptr || status == Status::diverged) return status;
    const bool succeeded = status == Status::converged || status == Status::round_off;
    if (steps_on_model_ > 0 || !model_->is_true()) return succeeded ? monitor_.go_on() : status;
    if (penalty() == nullptr) return status;
    if (penalty()->proves_infeasible()) return Status::infeasible;
    if (is_way_point_ && penalty()->is_close()) return Status::converged;
    return succeeded && penalty()->violation() > tolerance_ ? monitor_.go_on() : status;
  }

  double linear_drop() const {
    double drop = options_.linear_tolerance;
    if (effort_.is_thorough()) {
      drop = std::min(
          drop, system_.is_linear() && model_ == nullptr ? thorough_linear_drop : thorough_drop);
    }
    if (penalty() != nullptr && penalty()->is_steady()) drop = std::min(drop, steady_contact_drop);
    if (tightened_by_ < 1) return std::min(drop, std::max(tightened_by_ * drop, tightest_drop));
    return std::clamp(monitor_.useful_drop(norms_), drop, std::max(drop, loosest_drop));
  }

  /// Answers trouble with what the effort allows, and returns the status that then holds.
  std::optional<Status> escalate(std::optional<Status> status) {
    if (status && status != Status::stalled && status != Status::diverged) return status;
    const bool is_short = step_.length > 0 && step_.length < 1;
    const bool stuck = status || monitor_.steps_without_progress() > most_idle_steps;
    const int most_cycles =
        step_.level == 0 ? most_cycles_on_the_finest_grid : most_cycles_on_a_coarse_grid;
    const bool is_firm = penalty() != nullptr && penalty()->strength() > firmest_in_single;
    if (stuck || is_firm || progress_.cycles > most_cycles) effort_.note_trouble();
    if (effort_.has_given_up()) return Status::stalled;
    if (!stuck || !effort_.is_thorough() || status == Status::diverged) return status;

    // A short step lowers the dual function, whatever it does to the residual.
    if (is_short && !status) return status;
    if (linear_drop() > tightest_drop) {
      tightened_by_ *= tightening;
      return monitor_.go_on();
    }
    return is_short ? monitor_.go_on() : status;
  }

  OptimalitySystem<Real>& system_;
  LocalModel* model_;
  LinearSolver<Real>& linear_solver_;
  const Options& options_;
  Effort& effort_;
  Monitor monitor_;
  double tolerance_;
  bool is_way_point_;  ///< The solution only serves as another's start.

  bool takes_every_cycle_;
  bool may_take_plain_steps_;
  bool may_join_cycles_;
  CycleCount cycle_count_;
  double tightened_by_ = 1;
  int steps_on_model_ = 0;
  double first_on_model_ = 0;  ///< The state equation's residual.
  Direction direction_{};
  Norms norms_;
  Step step_;
  Progress progress_;
};

}  // namespace

template <class Real>
void Newton<Real>::reserve(const Discretization& problem) {
  if (!problem.law().constant_mask()) multigrid_.reserve(&Level<Real>::actuation);
  if (problem.weight.varies() || problem.needs_model())
    multigrid_.reserve(&Level<Real>::observation);
  if (problem.reaction.varies() || problem.has_nonlinear_reaction)
    multigrid_.reserve(&Level<Real>::reaction);
}

template <class Real>
Progress Newton<Real>::solve(Discretization& problem, const ControlLaw& law, Pass& start,
                             const Goal& goal, Effort& effort, const Observer& observer) {
  static const std::string name = "miniOC::Newton::solve";
  const Region region(name);
  linear_solver_.adopt(problem.grid.level, effort);
  std::optional<LocalModel::Holding> holding;
  if (goal.holds_state && problem.has_state_bounds) {
    // The contact needs it in double. In single precision a coarse level has only its mean in that.
    const Diffusion<double>* diffusion = &problem.diffusion;
    if constexpr (std::is_same_v<Real, double>)
      diffusion = &multigrid_.level(problem.grid.level).diffusion;
    holding.emplace(LocalModel::Holding{
        *diffusion, Penalty(problem.grid.plan.mesh, goal.resumes ? last_strength_ : std::nullopt)});
  }
  std::optional<LocalModel> model;
  if (problem.has_nonlinear_reaction || holding) model.emplace(problem, law, holding, start);
  OptimalitySystem<Real> system(problem, law, model ? model->data() : SystemData::given(problem),
                                multigrid_);
  Progress progress =
      Iteration<Real>(system, model ? &*model : nullptr, linear_solver_, options_, goal, effort)
          .run(start, observer);
  if (holding) last_strength_ = model->penalty()->strength();
  return progress;
}

template class Newton<float>;
template class Newton<double>;

}  // namespace minioc::detail
