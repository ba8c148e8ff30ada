#include "solver/newton/optimality.hpp"

#include <cmath>

#include "kernel/fill.hpp"
#include "solver/newton/newton_stages.hpp"

namespace minioc::detail {
namespace {

/// The rhs is scaled again at once if it lies further than this from 1, which float might not hold.
constexpr double comfortable_range = 1e9;

/// At a held node the control makes up for an error in y, by the diagonal of L times as much. With
/// bounds on the state, the unit is therefore half way to the one in which those two are alike.
double adjoint_unit_for(const Discretization& problem, double alpha) {
  const double unit = std::sqrt(alpha) * std::sqrt(problem.typical_weight());
  if (!problem.has_state_bounds || problem.mean_weight == 0) return unit;
  return unit * std::pow(1 + alpha / problem.typical_critical_alpha(), 0.25);
}

template <class Real>
void add_scaled(Pass& pass, const Coefficient<double>& from, double factor, Subgrid& grid,
                OwnedCoefficient<Real>& to) {
  if (from.varies()) {
    to.make_varying("coefficient of the Jacobian", grid);
    to.vary_like(from, factor);
    pass.add(Copy<double, Real>{from.field(), to.field(), factor});
  } else {
    to.make_constant(static_cast<Real>(factor * from.constant()));
  }
}

}  // namespace

template <class Real>
OptimalitySystem<Real>::OptimalitySystem(Discretization& problem, const ControlLaw& law,
                                         const SystemData& data, Multigrid<Real>& multigrid)
    : problem_(problem),
      law_(law),
      data_(data),
      multigrid_(multigrid),
      level_(multigrid.level(problem.grid.level)),
      adjoint_unit_(adjoint_unit_for(problem, law.alpha)),
      free_actuation_(static_cast<Real>(adjoint_unit_ / law.alpha / problem.unit)),
      rhs_scale_(problem.data_size > 0 ? power_of_two_near(problem.data_size) : 1),
      next_scale_(rhs_scale_) {
  if (const auto mask = law.constant_mask()) {
    level_.actuation.make_constant(static_cast<Real>(free_actuation_ * *mask));
  } else {
    level_.actuation.make_varying("mask", problem.grid);
  }
  Pass pass(problem.grid, Operation::linearize);
  add_coefficients(pass);
  pass.run();
}

template <class Real>
void OptimalitySystem<Real>::add_coefficients(Pass& pass) {
  add_scaled(pass, data_.weight, 1 / (adjoint_unit_ * problem_.unit), problem_.grid,
             level_.observation);
  add_scaled(pass, data_.reaction, 1 / problem_.unit, problem_.grid, level_.reaction);
}

template <class Real>
Norms OptimalitySystem<Real>::evaluate() {
  Pass pass(problem_.grid, Operation::residual);
  return evaluate(pass);
}

template <class Real>
Norms OptimalitySystem<Real>::evaluate(Pass& pass) {
  return norms_from(run_residual(pass, level_.rhs()));
}

template <class Real>
Norms OptimalitySystem<Real>::advance(const Direction& direction, double length) {
  Pass pass(problem_.grid, Operation::residual);
  return advance(length * direction.scale, pass, true);
}

template <class Real>
std::pair<Norms, std::optional<Direction>> OptimalitySystem<Real>::cycle_and_advance(
    int cycles, bool keep_direction) {
  Pass last(problem_.grid, Operation::ascend);
  Direction direction{};
  Norms norms;
  multigrid_.in_batches([&] {
    direction =
        find_direction([&] { multigrid_.cycle_from_zero(problem_.grid.level, cycles, last); });
    norms = advance(direction.scale, last, keep_direction);
  });
  return {norms, keep_direction ? std::optional(direction) : std::nullopt};
}

template <class Real>
Norms OptimalitySystem<Real>::advance(double factor, Pass& pass, bool keep_correction) {
  const auto squared_correction = pass.sum(
      Update<Real>{level_.correction(), problem_.solution, {factor, factor * adjoint_unit_}});
  // In the place of the correction, which is still in cache, the residual costs no further write.
  const auto squares = run_residual(pass, keep_correction ? level_.rhs() : level_.correction());
  if (!keep_correction) level_.take_correction_as_rhs();

  Norms norms = norms_from(squares);
  const double diagonal = std::sqrt(problem_.greatest_kappa / problem_.mean_kappa) *
                          std::pow(problem_.grid.plan.mesh.axes[0].stride, -2);
  norms.noise =
      unit_round_off<Real> * diagonal * std::abs(factor) * std::sqrt(squared_correction.value());
  return norms;
}

template <class Real>
auto OptimalitySystem<Real>::run_residual(Pass& pass, const Field<Real>& rhs) -> Squares {
  rhs_scale_ = next_scale_;
  Squares squares{};
  const double scale = 1 / (problem_.unit * rhs_scale_);
  const auto run = [&](const auto& stencil) {
    squares = pass.run(
        TakeResidual<Real, std::decay_t<decltype(stencil)>>{stencil,
                                                            problem_.unit,
                                                            law_,
                                                            data_,
                                                            problem_.solution,
                                                            rhs,
                                                            level_.actuation,
                                                            free_actuation_,
                                                            {scale, scale / adjoint_unit_}});
  };
  // A coarse grid's solution is only a start, for which the cycle's own conductances will do.
  if (problem_.diffusion_varies && problem_.grid.level > 0) {
    level_.diffusion.visit_varying(run);
  } else {
    problem_.diffusion.visit([&](const auto& stencil) {
      if constexpr (std::decay_t<decltype(stencil)>::two_colours_suffice) run(stencil);
    });
  }
  return squares;
}

/// Also picks the next scale, and evaluates again at once if the present one did not suit.
template <class Real>
Norms OptimalitySystem<Real>::norms_from(const Squares& squares) {
  const auto [r_f, excess_of_f, terms_of_f, rounded_in_f, r_g, excess_of_g, terms_of_g,
              rounded_in_g, data_of_g] = squares;
  const auto balance = [&](double residual, double terms, double rounded) {
    return Balance{rhs_scale_ * std::sqrt(residual), rhs_scale_ * std::sqrt(terms),
                   rhs_scale_ * unit_round_off<double> * std::sqrt(terms + rounded)};
  };
  const double weight = squared(adjoint_unit_ / std::sqrt(law_.alpha));
  const double of_f = data_.reaction.varies() ? excess_of_f : r_f;
  // A penalty's weight is no measure of the data.
  const auto [of_g, joint_terms] = problem_.has_state_bounds && data_.weight.varies()
                                       ? std::pair(excess_of_g, terms_of_g)
                                       : std::pair(r_g, data_of_g);
  Norms norms{balance(of_f, terms_of_f, rounded_in_f),
              data_.weight.varies() ? balance(excess_of_g, terms_of_g, rounded_in_g)
                                    : balance(r_g, terms_of_g, rounded_in_g + data_of_g),
              balance(of_f + weight * of_g, terms_of_f + weight * joint_terms,
                      rounded_in_f + weight * rounded_in_g),
              rhs_scale_ * std::sqrt(r_f + r_g)};
  if (terms_of_f == 0 && !problem_.has_boundary_values && problem_.greatest_weight > 0) {
    // The state is on its way to 0. The measure is the load that would move it by the misfit.
    norms.state.terms =
        norms.adjoint.terms * adjoint_unit_ / problem_.greatest_weight * problem_.least_stiffness;
  }

  const double typical = norms.rhs / std::sqrt(problem_.grid.unknowns.count());
  if (!std::isnormal(typical)) return norms;
  next_scale_ = power_of_two_near(typical);
  if (typical < rhs_scale_ * comfortable_range && typical > rhs_scale_ / comfortable_range) {
    return norms;
  }
  return evaluate();
}

template class OptimalitySystem<float>;
template class OptimalitySystem<double>;

}  // namespace minioc::detail
