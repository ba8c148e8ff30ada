#include "solver/verdict/objective.hpp"

#include "solver/verdict/largest.hpp"

namespace minioc::detail {
namespace {

struct SumObjective {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Verdict::objective";
  Volumes<double> trapezoid;
  Numbering unknowns;
  ControlLaw law;
  Coefficient<double> target;
  Coefficient<double> weight;
  Field<double> solution;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 6> operator()(Nodes<W> n) const {
    const auto zero = broadcast<W>(0.0);
    const auto share = trapezoid(n);
    const auto unknown = unknowns.indicator<double>(n);
    const auto u = law.control(n, solution(n, 1));
    const auto misfit = weight(n) > 0 ? solution(n, 0) - target(n) : zero;
    return {{share * weight(n) * misfit * misfit, share * u * u, share * magnitude(u),
             u == 0 ? unknown : zero, u == law.lower(n) ? unknown : zero,
             u == law.upper(n) ? unknown : zero}};
  }

  static constexpr bool has_plain_case = true;
  bool is_plain() const { return law.is_plain() && !weight.varies(); }
  KOKKOS_INLINE_FUNCTION void assume_plain() {
    law.assume_plain();
    weight.assume_constant();
  }
  void declare(Access& access) const {
    law.declare(access.reads(solution).reads(target).reads(weight).flops(14));
  }
};

/// With alpha = 0, a control gains by going on to its bound wherever the adjoint is beyond beta.
struct Room {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Verdict::control_gap";
  static constexpr bool runs_seldom = true;
  ControlLaw law;
  Field<double> adjoint;
  Volumes<double> volumes;

  template <int W>
  struct Gain {
    Pack<double, W> slope, length;
  };

  template <int W>
  KOKKOS_INLINE_FUNCTION Gain<W> at(const Nodes<W>& n) const {
    const auto excess = law.excess(n, adjoint(n));
    const auto u = law.control(n, adjoint(n));
    const auto length = (excess > 0 ? law.upper(n) : excess < 0 ? law.lower(n) : u) - u;
    return {length == 0 ? length : magnitude(excess), magnitude(length)};
  }

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 2> operator()(Nodes<W> n) const {
    const auto [slope, length] = at(n);
    return {{volumes(n) * slope * length, slope * slope}};
  }
  void declare(Access& access) const { law.declare(access.reads(adjoint).flops(10)); }
};

struct Steepness {
  Room room;
  KOKKOS_INLINE_FUNCTION double operator()(Node n) const { return room.at(n).slope; }
};

}  // namespace

Objective objective_of(const Discretization& problem, Variant variant) {
  Subgrid& grid = problem.grid;
  const ControlLaw law = problem.solved_law(variant);
  const auto [misfit, squares, magnitudes, at_zero, at_lower, at_upper] =
      Pass(grid, Operation::statistics, grid.nodes)
          .run(SumObjective{Volumes<double>(grid.plan.mesh), Numbering(grid.unknowns), law,
                            problem.target, problem.weight, problem.solution});
  const double control_cost = problem.alpha_vanishes ? 0 : squares * law.alpha / 2;
  return {misfit / 2, control_cost, magnitudes * law.beta, at_zero, at_lower, at_upper};
}

ControlGap control_gap_of(const Discretization& problem, Variant variant, double objective) {
  if (!problem.alpha_vanishes) return {};
  Subgrid& grid = problem.grid;
  const Room room{problem.solved_law(variant), problem.solution.slice(1),
                  Volumes<double>(grid.plan.mesh)};
  auto [gap, squares] = Pass(grid, Operation::statistics).run(room);
  // Whatever its bounds, the optimal control's integral is at most the objective over beta.
  if (room.law.beta > 0 && gap > 0)
    gap = std::min(gap, largest(grid, Steepness{room}) * objective / room.law.beta);
  return {gap, std::sqrt(squares)};
}

}  // namespace minioc::detail
