#include "solver/verdict/violation.hpp"

#include "kernel/largest.hpp"
#include "problem/faults.hpp"
#include "problem/validate.hpp"

namespace minioc::detail {
namespace {

/// sign (y - level)
struct Beyond {
  Field<double> state;
  Coefficient<double> level;
  double sign;

  KOKKOS_INLINE_FUNCTION double operator()(Node n) const { return sign * (state(n) - level(n)); }
};

struct Reaches {
  Beyond beyond;
  double excess;

  KOKKOS_INLINE_FUNCTION bool operator()(int i, int j, int k) const {
    return beyond(Node::at(i, j, k)) >= excess;
  }
};

}  // namespace

Violation Violation::of(const Discretization& problem) {
  const auto beyond = [&](const Coefficient<double>& level, double sign) {
    if (!level.varies() && std::isinf(level.constant())) return -HUGE_VAL;
    return largest(problem.grid, Beyond{problem.solution, level, sign});
  };
  return {beyond(problem.state_upper, 1), beyond(problem.state_lower, -1), -beyond({}, -1),
          beyond({}, 1)};
}

std::string describe(const Violation& violation, const Discretization& problem,
                     const Grid& geometry) {
  const Subgrid& grid = problem.grid;
  const bool is_above = violation.above > violation.below;
  const Beyond beyond = is_above ? Beyond{problem.solution, problem.state_upper, 1}
                                 : Beyond{problem.solution, problem.state_lower, -1};
  const Offset node = first_fault(grid, grid.unknowns, Reaches{beyond, violation.excess()})
                          .value_or(as_offset(grid.unknowns.begin));
  return "the state stays " + to_text(problem.data_unit * violation.excess(), 4) +
         (is_above ? " above problem.state_upper" : " below problem.state_lower") +
         place(geometry, node);
}

}  // namespace minioc::detail
