#include "solver/strategies.hpp"

#include "solver/nesting/grid_solve.hpp"

namespace minioc::detail {
namespace {

/// What a step may spend on the factors of its last level. A cycle needs some ten cells along an
/// axis there where the control and the weight lie apart, and some thirty at a contact or a sensor.
constexpr double flops_of_small_factors = 2e5;
constexpr double flops_of_large_factors = 2e7;

/// A step of GMRES costs about a cycle besides its own, so a stronger cycle pays.
constexpr int thorough_sweeps = 2;

/// On a finer grid, rounding may be what slows the tight solves that hold the state within its
/// bounds.
constexpr int most_cells_safe_in_single = 512;

int finest_level_within(double flops, const Hierarchy& hierarchy) {
  int level = hierarchy.coarsest();
  while (level > 0 && flops_to_factor(hierarchy.grids[level - 1].unknowns) <= flops) --level;
  return level;
}

Strategy plain_cycles(Precision precision, int direct_level) {
  return {precision, Coarsening::by_data, {0, true, true}, false, direct_level};
}

Strategy impatient(Strategy strategy) {
  strategy.is_impatient = true;
  return strategy;
}

Strategy thorough(Precision precision, const Hierarchy& hierarchy) {
  return {precision,
          Coarsening::by_data,
          {thorough_sweeps, false, true},
          true,
          finest_level_within(flops_of_large_factors, hierarchy)};
}

/// With no shortcut in the coarse levels' operators, or in their digits.
Strategy exacting(const Hierarchy& hierarchy) {
  Strategy strategy = thorough(Precision::full, hierarchy);
  strategy.coarsening = Coarsening::galerkin;
  return strategy;
}

Strategy with_patches(const Hierarchy& hierarchy) {
  Strategy strategy = exacting(hierarchy);
  strategy.has_patches = true;
  return strategy;
}

Strategy interior_point(const Hierarchy& hierarchy) {
  Strategy strategy = thorough(Precision::full, hierarchy);
  strategy.is_interior = true;
  return strategy;
}

// These two go from the cheapest means to the costliest.

std::vector<Strategy> with_state_bounds(const Discretization& problem, const Hierarchy& hierarchy,
                                        Precision usual) {
  std::vector<Strategy> strategies;
  if (!is_known_to_be_hard(problem) || problem.has_nonlinear_reaction) {
    strategies.push_back(impatient(thorough(usual, hierarchy)));
    if (usual == Precision::single &&
        problem.grid.plan.mesh.most_cells() > most_cells_safe_in_single)
      strategies.push_back(impatient(thorough(Precision::full, hierarchy)));
  }
  strategies.push_back(interior_point(hierarchy));
  // Its start is far from any solution, so a reaction can lead it astray.
  strategies.back().starts_at_target = problem.has_nonlinear_reaction;
  strategies.push_back(with_patches(hierarchy));
  return strategies;
}

std::vector<Strategy> without_state_bounds(const Discretization& problem,
                                           const Hierarchy& hierarchy, Precision usual) {
  const int small_level = finest_level_within(flops_of_small_factors, hierarchy);
  std::vector<Strategy> strategies{impatient(plain_cycles(usual, small_level))};
  strategies.back().coarsening = Coarsening::thrifty;
  // Where a watched wall meets a controlled one, large couplings lie side by side, as they do at
  // bounds on the state. Only patches cope with that, and Newton's method takes many steps down to
  // an alpha of 0.
  const bool couplings_meet = problem.has_wall_control && problem.observes_walls();
  if (!couplings_meet) {
    strategies.push_back(impatient(thorough(usual, hierarchy)));
    strategies.back().direct_level = small_level;
    strategies.push_back(impatient(exacting(hierarchy)));
  }
  if (!couplings_meet || !problem.alpha_vanishes) strategies.push_back(with_patches(hierarchy));
  if (problem.has_wall_control || problem.observes_walls())
    strategies.push_back(interior_point(hierarchy));
  return strategies;
}

}  // namespace

bool may_escalate(const Options& options) {
  return options.smoother == Smoother::red_black && options.krylov != Krylov::none &&
         options.line_search == LineSearch::dual;
}

std::vector<Strategy> strategies_for(const Discretization& problem, Variant variant,
                                     const Options& options, const Hierarchy& hierarchy,
                                     Precision usual) {
  if (!may_escalate(options)) return {plain_cycles(usual, hierarchy.coarsest())};
  std::vector<Strategy> strategies = problem.bounds_state(variant)
                                         ? with_state_bounds(problem, hierarchy, usual)
                                         : without_state_bounds(problem, hierarchy, usual);
  // A nonlinear equation may have several branches, and the one through 0 may lead nowhere.
  if (problem.has_nonlinear_reaction) {
    strategies.push_back(strategies.back());
    strategies.back().starts_at_target = true;
  }
  return strategies;
}

}  // namespace minioc::detail
