#include "solver/violation.hpp"

#include <sstream>

#include "problem/faults.hpp"

namespace minioc::detail {
namespace {

struct Excess {
  Field<double> solution;
  Coefficient<double> lower, upper;
  double least = 0;

  KOKKOS_INLINE_FUNCTION double at(int i, int j, int k) const {
    return greater(solution(i, j, k) - upper(i, j, k), lower(i, j, k) - solution(i, j, k));
  }
  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k, double& most) const {
    most = greater(at(i, j, k), most);
  }
  KOKKOS_INLINE_FUNCTION bool operator()(int i, int j, int k) const { return at(i, j, k) >= least; }
};

Excess largest_excess(const Discretization& problem) {
  const Subgrid& grid = problem.grid;
  Excess excess{problem.solution, problem.state_lower, problem.state_upper};
  excess.least = reduce_nodes<Kokkos::Max<double>>(grid.context, "miniOC::Solver::violation",
                                                   intersect(grid.owned, grid.unknowns), excess);
  grid.context.world.max(&excess.least, 1);
  return excess;
}

}  // namespace

double largest_violation(const Discretization& problem) {
  return problem.has_state_bounds ? problem.data_unit * std::max(largest_excess(problem).least, 0.0)
                                  : 0;
}

std::string describe_violation(const Discretization& problem, const Grid& geometry) {
  const Subgrid& grid = problem.grid;
  const Excess excess = largest_excess(problem);
  const Offset node =
      first_fault(grid, grid.unknowns, excess).value_or(as_offset(grid.unknowns.begin));
  const double state = value_at(grid, Coefficient<double>(problem.solution.slice(0)), node);
  const bool above = state > value_at(grid, problem.state_upper, node);
  std::ostringstream text;
  text.imbue(std::locale::classic());
  text.precision(4);
  text << "the state stays " << problem.data_unit * excess.least
       << (above ? " above problem.state_upper" : " below problem.state_lower")
       << place(geometry, node);
  return text.str();
}

}  // namespace minioc::detail
