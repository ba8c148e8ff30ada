#include "solver/verdict/violation.hpp"

#include <array>
#include <cmath>
#include <sstream>

#include "kernel/fill.hpp"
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

struct Magnitude {
  Coefficient<double> values;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k, double& most) const {
    most = greater(magnitude(values(i, j, k)), most);
  }
};

struct PressOnBound {
  using Scalar = double;
  static constexpr const char* label = "miniOC::ExtremeControl::adjoint";
  static constexpr bool runs_seldom = true;
  Coefficient<double> bound;
  Field<double> adjoint;
  double alpha, beta, sign;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    adjoint.set(n, 0, sign * (beta + 2 * alpha * magnitude(bound(n))));
  }
  void declare(Access& access) const { access.reads(bound).writes(adjoint).flops(3); }
};

template <class Body>
double most_on_this_rank(const Subgrid& grid, const Body& body) {
  return reduce_nodes<Kokkos::Max<double>>(grid.context, "miniOC::Solver::violation",
                                           intersect(grid.owned, grid.unknowns), body);
}

Excess largest_excess(const Discretization& problem) {
  const Subgrid& grid = problem.grid;
  Excess excess{problem.solution, problem.state_lower, problem.state_upper};
  excess.least = most_on_this_rank(grid, excess);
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

bool ExtremeControl::can_break_bound() const {
  const Coefficient<double>& bound = is_lower ? problem.state_upper : problem.state_lower;
  if (!bound.varies() && std::isinf(bound.constant())) return false;
  double most = most_on_this_rank(problem.grid, Magnitude{control()});
  problem.grid.communicator.max(&most, 1);
  return std::isfinite(most);
}

ControlLaw ExtremeControl::law() const { return {problem.alpha, 0, control(), control()}; }

bool ExtremeControl::breaks_bound(double share) const {
  Excess excess{problem.solution, problem.state_lower, problem.state_upper};
  (is_lower ? excess.lower : excess.upper) = Coefficient(is_lower ? -HUGE_VAL : HUGE_VAL);
  std::array most{
      most_on_this_rank(problem.grid, excess),
      most_on_this_rank(problem.grid, Magnitude{Coefficient<double>(problem.solution.slice(0))})};
  problem.grid.communicator.max(most.data(), 2);
  return most[0] > share * most[1];
}

void ExtremeControl::imprint_on_adjoint() const {
  Pass pass(problem.grid, Operation::nest);
  pass.add(Fill<double>{problem.contact});
  pass.add(PressOnBound{control(), problem.solution.slice(1), problem.alpha, problem.beta,
                        is_lower ? -1.0 : 1.0})
      .run();
}

}  // namespace minioc::detail
