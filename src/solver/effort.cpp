#include "solver/effort.hpp"

#include <algorithm>

#include "multigrid/direct_solver.hpp"

namespace minioc::detail {
namespace {

/// A factorisation does about this many flops in the time that a step of GMRES takes for a node.
constexpr double flops_in_a_step = 1500;

/// A factorisation may take as long as some steps on the finest grid, or else a fixed time.
struct FactorBudget {
  double steps;
  double least_flops;
};
/// It allows 16 x 16 or 5 x 5 x 5 cells on any grid.
constexpr FactorBudget light_budget{0.02, 2e6};
/// Milliseconds. It allows 32 x 32 or 8 x 8 x 8 cells on any grid.
constexpr FactorBudget usual_budget{0.25, 5e7};
/// A second. It allows 128 x 128 or 16 x 16 x 16 cells on any grid.
constexpr FactorBudget largest_budget{10, 6e9};

/// A step of GMRES costs about a cycle besides its own, so a stronger cycle pays.
constexpr int thorough_smoothing = 3;
constexpr int light_smoothing = 2;

double flops_of_a_step(const Subgrid& grid) {
  return flops_in_a_step * static_cast<double>(grid.unknowns.count());
}

int finest_level_within(const FactorBudget& budget, const Hierarchy& hierarchy) {
  const double flops =
      std::max(budget.least_flops, budget.steps * flops_of_a_step(hierarchy.grids[0]));
  int level = hierarchy.coarsest();
  while (level > 0 && DirectCost(hierarchy.grids[level - 1].unknowns).flops <= flops) --level;
  return level;
}

}  // namespace

Effort Effort::at_first(const Hierarchy& hierarchy, const Options& options) {
  const bool may_rise = options.smoother == Smoother::red_black && options.krylov != Krylov::none &&
                        options.line_search == LineSearch::dual;
  return {may_rise ? Mode::quick : Mode::fixed, hierarchy.coarsest(), hierarchy.coarsest()};
}

std::optional<double> Effort::price_of_larger_direct_solve(const Hierarchy& hierarchy,
                                                           int top) const {
  if (direct_level <= std::max(top, finest_direct_level)) return std::nullopt;
  return DirectCost(hierarchy.grids[direct_level - 1].unknowns).flops /
         flops_of_a_step(hierarchy.grids[top]);
}

void Effort::become_thorough(const Hierarchy& hierarchy) {
  *this = {Mode::thorough, finest_level_within(usual_budget, hierarchy),
           finest_level_within(largest_budget, hierarchy), thorough_smoothing};
}

void Effort::prepare_for_contact(const Hierarchy& hierarchy, Precision precision) {
  become_thorough(hierarchy);
  direct_level = finest_level_within(light_budget, hierarchy);
  least_smoothing = light_smoothing;
  is_on_trial = precision == Precision::single;
}

}  // namespace minioc::detail
