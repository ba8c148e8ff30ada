#include "multigrid/multigrid.hpp"

#include <cmath>

#include "fourier/damping.hpp"

namespace minioc::detail {
namespace {

constexpr const char* coefficient_label = "coefficient of the Jacobian";

LevelShape shape_of(const Constants& problem, const LevelPlan& plan) {
  LevelShape shape{
      plan.mesh.dimension(), {}, plan.ratio, std::sqrt(problem.mean_weight / problem.alpha)};
  for (int axis = 0; axis < shape.dimension; ++axis) {
    shape.conductance[axis] = problem.mean_kappa / squared(plan.mesh.spacing()[axis]);
  }
  return shape;
}

}  // namespace

template <class Real>
Multigrid<Real>::Multigrid(Hierarchy& hierarchy, const Options& options)
    : hierarchy_(hierarchy),
      options_(options),
      direct_solvers_(hierarchy.levels()),
      last_(hierarchy.coarsest()),
      to_average_(hierarchy.levels()),
      best_over_relaxation_(hierarchy.levels(), 1) {
  for (Subgrid& grid : hierarchy.grids) levels_.emplace_back(grid);
  for (int l = 0; l < hierarchy.coarsest(); ++l) {
    smoothers_.push_back(make_smoother(options, hierarchy, levels_, l));
  }
  direct_solvers_[last_] = std::make_unique<DirectSolver<Real>>(levels_[last_]);
}

template <class Real>
void Multigrid<Real>::set_operators(const Discretization& finest, Coarsening coarsening) {
  linearized_top_ = -1;
  walls_ = {hierarchy_, finest};
  build_diffusion(hierarchy_, finest, coarsening, levels_);
  finest.grid.context.world.agree([&] {
    for (int l = 0; l < hierarchy_.coarsest(); ++l) {
      Level<Real>& level = levels_[l];
      level.shape = shape_of(finest, level.grid.plan);
      LevelShape shape = level.shape;
      if (traits_of_smoother(options_).damps_node_by_node) shape.coupling = 0;
      level.damping = static_cast<Real>(damping(options_, shape));
      best_over_relaxation_[l] = static_cast<Real>(red_over_relaxation(shape));
      smoothers_[l]->prepare();
      if (!keeps_residual_in_red(l)) level.reserve_scratch();
    }
  });
  tune({});
}

template <class Real>
void Multigrid<Real>::tune(const Tuning& tuning) {
  const bool is_free = options_.damping.rule == Damping::Rule::automatic &&
                       options_.smoother == Smoother::red_black && options_.pre == 1 &&
                       options_.post == 1;
  economizes_ = is_free && tuning.may_economize && options_.cycle == Cycle::F;
  for (int l = 0; l < hierarchy_.coarsest(); ++l) {
    Level<Real>& level = levels_[l];
    const bool only_up = economizes_ && !level.diffusion.two_colours_suffice();
    level.steps_down = only_up ? 0 : std::max(options_.pre, tuning.least_sweeps);
    level.steps_up = only_up ? 2 : std::max(options_.post, tuning.least_sweeps);
    const bool over_relaxes = is_free && tuning.may_over_relax && keeps_residual_in_red(l);
    level.over_relaxation = over_relaxes ? best_over_relaxation_[l] : 1;
  }
}

template <class Real>
void Multigrid<Real>::reserve(OwnedCoefficient<Real> Level<Real>::* coefficient) {
  for (Level<Real>& level : levels_)
    (level.*coefficient).make_varying(coefficient_label, level.grid);
  linearized_top_ = -1;
}

template <class Real>
void Multigrid<Real>::end_cycles_at(int top, int last) {
  if (last != hierarchy_.coarsest()) {
    levels_[top].grid.communicator.agree([&] {
      if (!direct_solvers_[last])
        direct_solvers_[last] = std::make_unique<DirectSolver<Real>>(levels_[last]);
    });
  }
  if (last != std::exchange(last_, last)) linearized_top_ = -1;
}

template <class Real>
void Multigrid<Real>::linearize(int top) {
  note_changes(top);
  for (int l = top; l < last_ && to_average_[l].any(); ++l) {
    Pass pass(levels_[l].grid, Operation::linearize);
    add_stale_averages(l, pass);
    hierarchy_.transfers[l].run_and_gather(pass);
    walls_.mend_average(levels_[l], levels_[l + 1]);
  }
  if (levels_[last_].grid.active()) factor_if_stale();
}

template <class Real>
void Multigrid<Real>::note_changes(int top) {
  if (top != std::exchange(linearized_top_, top)) stamps_ = {};
  for (std::size_t n = 0; n < coefficients.size(); ++n) {
    const Coefficient<Real>& given = levels_[top].*coefficients[n];
    const Storage* field = given.field().part().storage;
    const Stamp now{field, given.varies() ? field->version : 0, given.constant()};
    const Stamp last = std::exchange(stamps_[n], now);
    if (now.field == last.field && now.version == last.version && now.constant == last.constant)
      continue;
    factors_are_stale_ = true;
    for (int l = top; l < last_; ++l) {
      OwnedCoefficient<Real>& coarse = levels_[l + 1].*coefficients[n];
      to_average_[l][n] = given.varies();
      if (given.varies()) {
        coarse.make_varying(coefficient_label, levels_[l + 1].grid);
        coarse.vary_like(given);
      } else {
        coarse.make_constant(given.constant());
      }
    }
  }
}

/// Averaged, a mask becomes a fraction. Injected, it would make the cycle diverge at small alpha.
template <class Real>
void Multigrid<Real>::add_stale_averages(int l, Pass& pass) {
  for (std::size_t n = 0; n < coefficients.size(); ++n) {
    if (!to_average_[l][n]) continue;
    hierarchy_.transfers[l].add_restriction(pass, (levels_[l].*coefficients[n]).field(),
                                            (levels_[l + 1].*coefficients[n]).field(),
                                            Restricted::value);
  }
  if (to_average_[l][0]) walls_.note_average(l + 1);
  to_average_[l].reset();
}

template <class Real>
void Multigrid<Real>::factor_if_stale() {
  if (std::exchange(factors_are_stale_, false)) direct_solvers_[last_]->factor();
}

template class Multigrid<float>;
template class Multigrid<double>;

}  // namespace minioc::detail
