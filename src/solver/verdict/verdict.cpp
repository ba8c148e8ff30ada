#include "solver/verdict/verdict.hpp"

#include "solver/verdict/heat.hpp"
#include "solver/verdict/infeasibility.hpp"

namespace minioc::detail {
namespace {

/// Whether the answer's control produces its state.
bool state_holds(const Residuals& residuals, double tolerance) {
  return residuals.state.holds_to(tolerance) &&
         residuals.state_error.is_within(acceptable_error, tolerance);
}

/// `converged` or `round-off`, if every condition of optimality holds.
std::optional<Status> optimality(const Verdict& verdict, const ControlGap& control,
                                 double tolerance, const Constants& problem) {
  const Residuals& residuals = verdict.residuals;
  if (!state_holds(residuals, tolerance) || !residuals.adjoint.holds_to(tolerance) ||
      !residuals.bounds.holds_to(tolerance)) {
    return std::nullopt;
  }
  const bool is_stationary =
      problem.alpha_vanishes || control.distance <= tolerance * control.adjoint;
  if (is_stationary && share_of(verdict.objective.total(), control.gap) <= tolerance)
    return residuals.joint.relative() <= tolerance ? Status::converged : Status::round_off;
  // The adjoint that closes the gap may differ by too little to show in its equation.
  const Balance shift{control.distance * problem.unit / problem.typical_weight, 0,
                      residuals.adjoint.floor};
  return shift.is_near_floor() ? std::optional(Status::round_off) : std::nullopt;
}

bool has_gap_and_violation_within(double share, const Verdict& verdict) {
  const bool keeps_bounds = verdict.violation.excess() <= share * verdict.violation.range() ||
                            verdict.residuals.bounds.holds_to(acceptable_residual);
  return keeps_bounds && verdict.gap <= share;
}

bool is_acceptable(const Verdict& verdict) {
  return state_holds(verdict.residuals, acceptable_residual) &&
         has_gap_and_violation_within(acceptable_error, verdict);
}

bool is_infeasible(const Discretization& problem, const Verdict& verdict) {
  return verdict.violation.excess() > 0 && (witness_proves_infeasible(problem) ||
                                            (state_holds(verdict.residuals, acceptable_residual) &&
                                             extreme_control_proves_infeasible(problem)));
}

bool is_within_the_grids_error(const Discretization& problem, const Verdict& verdict,
                               const Standard& standard) {
  const double cell = 1.0 / problem.grid.plan.mesh.most_cells();
  const Residuals& residuals = verdict.residuals;
  return residuals.state_error.is_within(cell, standard.tolerance) &&
         (standard.grid_error == 0 || (residuals.state.holds_to(cell) &&
                                       has_gap_and_violation_within(standard.grid_error, verdict)));
}

}  // namespace

Verdict judge(const Discretization& problem, Variant variant, const Standard& standard) {
  const bool is_bounded = problem.bounds_state(variant);
  const bool has_gap = is_bounded || problem.alpha_vanishes;
  Verdict verdict{std::nullopt, residuals_of(problem, variant), objective_of(problem, variant),
                  is_bounded ? Violation::of(problem) : Violation{}};
  const double objective = verdict.objective.total();
  const ControlGap control = control_gap_of(problem, variant, objective);
  if (has_gap) verdict.gap = share_of(objective, verdict.residuals.gap + control.gap);

  verdict.unbalanced_heat = unbalanced_heat(problem, variant);
  if (verdict.unbalanced_heat != 0) {
    verdict.status = Status::infeasible;
    return verdict;
  }
  if (!verdict.residuals.are_finite() || !std::isfinite(in_users_units(objective, problem))) {
    verdict.status = Status::diverged;
  } else if (standard.is_the_grids && is_within_the_grids_error(problem, verdict, standard)) {
    verdict.status = Status::converged;
  } else if (const auto status = optimality(verdict, control, standard.tolerance, problem)) {
    verdict.status = status;
  } else if (is_infeasible(problem, verdict)) {
    verdict.status = Status::infeasible;
  } else if (is_acceptable(verdict)) {
    verdict.status = Status::acceptable;
  }
  return verdict;
}

}  // namespace minioc::detail
