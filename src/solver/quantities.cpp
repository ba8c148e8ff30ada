#include "solver/quantities.hpp"

#include <cfloat>
#include <cmath>
#include <limits>

#include "kernel/pass.hpp"
#include "problem/sampling.hpp"
#include "solver/bounds/contact.hpp"
#include "solver/verdict/violation.hpp"

namespace minioc::detail {
namespace {

struct Summary {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Solver::summary";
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
  void declare(Access& access) const {
    law.declare(access.reads(solution).reads(target).reads(weight).flops(14));
  }
};

struct CountContact {
  static constexpr const char* label = "miniOC::Solver::contact";
  Field<double> multiplier;

  KOKKOS_INLINE_FUNCTION Terms<double, 1, 2> operator()(Node n) const {
    return {{multiplier(n) < 0 ? 1.0 : 0.0, multiplier(n) > 0 ? 1.0 : 0.0}};
  }

  void declare(Access& access) const { access.reads(multiplier); }
};

/// With alpha = 0, the best control for p would gain this much more than the present one does.
struct DualityGap {
  static constexpr const char* label = "miniOC::Solver::gap";
  ControlLaw law;
  Volumes<double> volumes;
  Field<double> adjoint;

  KOKKOS_INLINE_FUNCTION Terms<double, 1, 1> operator()(Node n) const {
    const double p = adjoint(n);
    const double u = law.control(n, p);
    const double low = law.lower(n);
    const double high = law.upper(n);
    const double best = p > law.beta ? high : p < -law.beta ? low : clamped(0.0, low, high);
    const double sign = p < 0 ? -1 : 1;
    return {{volumes(n) * magnitude((p - sign * law.beta) * (best - u))}};
  }

  void declare(Access& access) const { law.declare(access.reads(adjoint).flops(6)); }
};

Summary summary_of(const Discretization& problem, const ControlLaw& law) {
  return {Volumes<double>(problem.grid.plan.mesh),
          Numbering(problem.grid.unknowns),
          law,
          problem.target,
          problem.weight,
          problem.solution};
}

struct QuantityAt {
  Quantity quantity;
  ControlLaw law;
  Coefficient<double> target;
  Field<double> solution;
  Field<double> contact;
  double data_unit;

  QuantityAt(const Discretization& problem, Quantity quantity)
      : quantity(quantity),
        law(problem.solved_law()),
        target(problem.target),
        solution(problem.solution),
        contact(problem.contact),
        data_unit(problem.data_unit) {}

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> operator()(const Nodes<W>& n) const {
    const auto all = [](double value) { return broadcast<W>(value); };
    if (quantity == Quantity::state) return data_unit * solution(n, 0);
    if (quantity == Quantity::adjoint) return data_unit * solution(n, 1);
    if (quantity == Quantity::target) return data_unit * target(n);
    if (quantity == Quantity::multiplier)
      return contact.components() > 0 ? data_unit * contact(n, multiplier_component) : all(0);
    const auto u = law.control(n, solution(n, 1));
    if (quantity == Quantity::control) return data_unit * u;
    const auto free = u < 0 ? all(-0.5) : all(0.5);
    return u == 0 ? all(0) : u == law.lower(n) ? all(-1) : u == law.upper(n) ? all(1) : free;
  }
};

/// Each call takes a pack of either parity, and puts their nodes back in order.
struct CopyQuantity {
  static constexpr int W = native_width<double>;
  QuantityAt value;
  Numbering block;
  double* values;

  KOKKOS_INLINE_FUNCTION void operator()(int pair, int j, int k) const {
    const int i = block.begin.i + 2 * W * pair;
    const int count = block.extent.i - 2 * W * pair;
    const auto first = value(Nodes<W>::at(i, j, k));
    const auto second = count > 1 ? value(Nodes<W>::at(i + 1, j, k)) : first;
    store_interleaved<W>(values + block(i, j, k), count, first, second);
  }
};

struct SquaredDistance {
  QuantityAt value;
  Volumes<double> trapezoid;
  Numbering block;
  const double* exact;
  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k, double& sum) const {
    sum += trapezoid(Node::at(i, j, k)) *
           squared((value(Node::at(i, j, k)) - exact[block(i, j, k)]) / value.data_unit);
  }
};

struct VanishingBeta {
  ControlLaw law;
  Field<double> solution;
  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k, double& most) const {
    const double lower = law.lower(i, j, k);
    const double upper = law.upper(i, j, k);
    if (lower > 0 || upper < 0) most = DBL_MAX;
    if (upper > 0) most = greater(most, solution(i, j, k, 1));
    if (lower < 0) most = greater(most, -solution(i, j, k, 1));
  }
};

}  // namespace

void summarize(const Discretization& problem, Result& result) {
  Subgrid& grid = problem.grid;
  Pass pass(grid, Operation::statistics, grid.nodes);
  const auto [misfit, squares, magnitudes, at_zero, at_lower, at_upper] =
      sum_over_all_ranks(pass, summary_of(problem, problem.solved_law()));
  const auto integral = [&](double sum) {
    return cell_volume(grid.plan.mesh) * sum * problem.data_unit * problem.data_unit;
  };
  result.tracking = integral(misfit / 2);
  result.control_cost = problem.alpha_vanishes ? 0 : integral(squares * problem.alpha / 2);
  result.sparsity_cost = integral(magnitudes * problem.beta);
  result.objective = result.tracking + result.control_cost + result.sparsity_cost;
  const auto unknowns = static_cast<double>(grid.unknowns.count());
  result.sparsity = at_zero / unknowns;
  result.at_lower = at_lower / unknowns;
  result.at_upper = at_upper / unknowns;

  if (!problem.has_state_bounds) return;
  Pass counting(grid, Operation::statistics);
  const auto [below, above] =
      sum_over_all_ranks(counting, CountContact{problem.contact.slice(multiplier_component)});
  result.at_state_lower = below / unknowns;
  result.at_state_upper = above / unknowns;
  result.state_violation = largest_violation(problem);
}

double relative_duality_gap(const Discretization& problem, const ControlLaw& law) {
  Pass whole(problem.grid, Operation::statistics, problem.grid.nodes);
  const auto sums = whole.run(summary_of(problem, law));
  Pass pass(problem.grid, Operation::statistics);
  const auto [gap] =
      pass.run(DualityGap{law, Volumes<double>(problem.grid.plan.mesh), problem.solution.slice(1)});
  return gap == 0 ? 0 : gap / (sums[0] / 2 + law.beta * sums[2]);
}

void copy_block(const Discretization& problem, Quantity quantity, const Box& block,
                double* values) {
  if (!contains(problem.grid.owned, block)) {
    throw InputError("", "the block to read is not within this rank's nodes");
  }
  Box pairs = block;
  pairs.begin[0] = 0;
  pairs.end[0] = ceil_div(block.extent(0), 2 * CopyQuantity::W);
  for_each_node(problem.grid.context, "miniOC::Solver::read", pairs,
                CopyQuantity{{problem, quantity}, Numbering(block), values});
}

double distance(const Discretization& problem, const Grid& grid, Quantity quantity,
                const Data& exact) {
  const Context& context = problem.grid.context;
  const Volumes<double> trapezoid(problem.grid.plan.mesh);
  double sum = 0;
  for_each_sample(problem.grid, grid, problem.grid.nodes, exact,
                  [&](const Box& block, const double* values) {
                    sum += reduce_nodes<Kokkos::Sum<double>>(
                        context, "miniOC::Solver::error", block,
                        SquaredDistance{{problem, quantity}, trapezoid, Numbering(block), values});
                  });
  context.world.sum(&sum, 1);
  return problem.data_unit * std::sqrt(cell_volume(problem.grid.plan.mesh) * sum);
}

double vanishing_beta_of(const Discretization& problem) {
  const Subgrid& grid = problem.grid;
  double most = reduce_nodes<Kokkos::Max<double>>(grid.context, "miniOC::Solver::vanishing_beta",
                                                  intersect(grid.owned, grid.unknowns),
                                                  VanishingBeta{problem.law(), problem.solution});
  grid.context.world.max(&most, 1);
  return most == DBL_MAX || largest_violation(problem) > 0
             ? std::numeric_limits<double>::infinity()
             : problem.data_unit * std::max(most, 0.0);
}

}  // namespace minioc::detail
