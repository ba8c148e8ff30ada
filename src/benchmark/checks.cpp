#include "benchmark/checks.hpp"

#include <algorithm>
#include <cfloat>
#include <cmath>

#include "benchmark/assemble.hpp"
#include "kernel/loop.hpp"
#include "problem/sampling.hpp"
#include "solver/engine.hpp"

namespace minioc::benchmark {
namespace {

using detail::Coefficient;
using detail::Discretization;
using detail::Field;
using detail::greater;
using detail::lesser;
using detail::magnitude;
using detail::squared;

/// Unlike std::max, it keeps a NaN.
double worse(double a, double b) { return std::isnan(b) || b > a ? b : a; }

/// The optimality system, written out node by node.
struct PlainResidual {
  enum class Part { residual, data, rounded_terms };

  Field<double> solution;
  Coefficient<double> source, target, lower, upper, weight, kappa;
  double alpha, beta;
  Kokkos::Array<double, 3> spacing;
  int dimension;
  Part part;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k, double& sum) const {
    const double y = solution(i, j, k, 0);
    const double p = solution(i, j, k, 1);
    double diffused_y = 0;
    double diffused_p = 0;
    double diagonal = 0;
    for (int neighbour = 0; neighbour < 2 * dimension; ++neighbour) {
      const int axis = neighbour / 2;
      Kokkos::Array<int, 3> to{{i, j, k}};
      to[axis] += neighbour % 2 == 0 ? -1 : 1;
      const double edge =
          2 / (1 / kappa(i, j, k) + 1 / kappa(to[0], to[1], to[2])) / squared(spacing[axis]);
      diffused_y += edge * (y - solution(to[0], to[1], to[2], 0));
      diffused_p += edge * (p - solution(to[0], to[1], to[2], 1));
      diagonal += edge;
    }
    const double shrunk = p > beta ? p - beta : p < -beta ? p + beta : 0;
    const double u = lesser(upper(i, j, k), greater(lower(i, j, k), shrunk / alpha));
    const double f = source(i, j, k);
    const double w = weight(i, j, k);
    const double g = w > 0 ? target(i, j, k) : 0;
    if (part == Part::residual) {
      sum += alpha * squared(f + u - diffused_y) + squared(w * (g - y) - diffused_p);
    } else if (part == Part::data) {
      sum += alpha * (f * f + u * u) + w * w * (g * g + y * y);
    } else {
      sum += squared(diagonal) * (alpha * y * y + p * p);
    }
  }
};

double norm_of(const Discretization& problem, const Coefficient<double>& kappa,
               PlainResidual::Part part) {
  const detail::Subgrid& grid = problem.grid;
  const auto spacing = grid.plan.mesh.spacing();
  double sum = detail::reduce_nodes<Kokkos::Sum<double>>(
      grid.context, "miniOC::Benchmark::residual", detail::intersect(grid.owned, grid.unknowns),
      PlainResidual{problem.solution,
                    problem.source,
                    problem.target,
                    problem.lower,
                    problem.upper,
                    problem.weight,
                    kappa,
                    problem.alpha,
                    problem.beta,
                    {{spacing[0], spacing[1], spacing[2]}},
                    grid.dimension,
                    part});
  grid.context.world.sum(&sum, 1);
  return std::sqrt(sum);
}

/// With its halo. The solver keeps only the edges.
detail::OwnedCoefficient<double> sampled(const Solver& solver, const Data& diffusion) {
  detail::Subgrid& grid = solver.engine().finest().grid;
  detail::OwnedCoefficient<double> kappa;
  detail::sample(grid, solver.grid(), grid.nodes, diffusion, "problem.diffusion",
                 detail::Rule::positive, kappa);
  if (kappa.varies()) kappa.field().fill_halo();
  return kappa;
}

/// Where faults are planted: one interior node, which all ranks but one see as empty.
Box faulty_node(const detail::Subgrid& grid) {
  Box node = grid.unknowns;
  for (int axis = 0; axis < 3; ++axis) {
    node.begin[axis] += grid.unknowns.extent(axis) / 3;
    node.end[axis] = node.begin[axis] + 1;
  }
  return detail::intersect(node, grid.owned);
}

struct ShiftState {
  Field<double> solution;
  double shift;
  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    solution.set(detail::Node::at(i, j, k), 0, solution(i, j, k, 0) + shift);
  }
};

/// At the optimum, lower <= u <= upper, and alpha u^2 / 2 + beta |u| - p u falls in no direction
/// that the bounds allow.
struct Violation {
  detail::Numbering block;
  const double* control;
  Field<double> solution;
  Coefficient<double> lower, upper;
  double alpha, beta;
  detail::Numbering faulty;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k, double& most) const {
    const double u = control[block(i, j, k)] + (faulty.has(i, j, k) ? 1e-6 : 0);
    const double p = solution(i, j, k, 1);
    const double slope_up = alpha * u + (u < 0 ? -beta : beta) - p;
    const double slope_down = p - alpha * u + (u > 0 ? -beta : beta);
    double violation = alpha * greater(lower(i, j, k) - u, u - upper(i, j, k));
    if (u < upper(i, j, k)) violation = greater(violation, -slope_up);
    if (u > lower(i, j, k)) violation = greater(violation, -slope_down);
    const double scale = alpha * magnitude(u) + beta + magnitude(p);
    if (!(scale < DBL_MAX)) {
      most = DBL_MAX;
    } else if (violation > 0) {
      most = greater(most, violation / greater(scale, violation));
    }
  }
};

}  // namespace

Finding check_residual(Solver& solver, const Data& diffusion, bool faulty, double expected) {
  Discretization& problem = solver.engine().finest();
  const auto shift_state = [&](double shift) {
    if (!faulty) return;
    detail::for_each_node(problem.grid.context, "miniOC::Benchmark::fault",
                          faulty_node(problem.grid),
                          ShiftState{problem.solution.for_writing(), shift});
  };
  constexpr double fault = 1e-7;
  shift_state(fault);
  const auto kappa = sampled(solver, diffusion);
  problem.solution.fill_halo();  // whatever the solver left in the halo is not trusted
  const double residual = norm_of(problem, kappa, PlainResidual::Part::residual);
  shift_state(-fault);

  const double data = norm_of(problem, kappa, PlainResidual::Part::data);
  const double floor = DBL_EPSILON * norm_of(problem, kappa, PlainResidual::Part::rounded_terms);
  return {Check::residual, std::abs(residual / data - expected), tolerance + floor / data};
}

Finding check_stencil(Solver& solver, const Data& diffusion, bool faulty) {
  Discretization& problem = solver.engine().finest();
  const double unit = problem.unit;
  if (faulty) problem.unit *= 1 + 1e-9;
  const double mismatch = detail::stencil_mismatch(problem, sampled(solver, diffusion));
  problem.unit = unit;
  return {Check::stencil, mismatch, 1e-12};
}

Finding check_optimality(Solver& solver, bool faulty) {
  const Discretization& problem = solver.engine().finest();
  const detail::Subgrid& grid = problem.grid;
  const Box own = detail::intersect(grid.owned, grid.unknowns);
  const int across = grid.dimension - 1;
  const detail::Numbering fault(faulty ? faulty_node(grid) : Box{});

  // A few layers at a time, so that the check fits wherever the solver does.
  constexpr int layers = 8;
  Box block = own;
  block.end[across] = own.begin[across] + layers;
  const Kokkos::View<double*, detail::MemorySpace> control("miniOC::Benchmark::control",
                                                           block.count());
  double most = 0;
  for (int first = own.begin[across]; !own.empty() && first < own.end[across]; first += layers) {
    block.begin[across] = first;
    block.end[across] = std::min(first + layers, own.end[across]);
    solver.read_on_device(Quantity::control, block, control.data());
    most = worse(most,
                 detail::reduce_nodes<Kokkos::Max<double>>(
                     grid.context, "miniOC::Benchmark::optimality", block,
                     Violation{detail::Numbering(block), control.data(), problem.solution,
                               problem.lower, problem.upper, problem.alpha, problem.beta, fault}));
  }
  grid.context.world.max(&most, 1);
  return {Check::optimality, most, 1e-12};
}

std::array<double, 2> observed_orders(const Size& fine, const Size& coarse) {
  const auto most_cells = [](const Size& size) {
    return static_cast<double>(*std::max_element(size.grid.cells.begin(), size.grid.cells.end()));
  };
  const double refinement = std::log(most_cells(fine) / most_cells(coarse));
  return {std::log(coarse.state_error / fine.state_error) / refinement,
          std::log(coarse.adjoint_error / fine.adjoint_error) / refinement};
}

Finding check_order(const std::vector<Size>& sizes) {
  double distance = 0;
  for (std::size_t n = 1; n < sizes.size(); ++n) {
    for (const double order : observed_orders(sizes[n - 1], sizes[n])) {
      distance = worse(distance, std::abs(order - 2));
    }
  }
  return {Check::order, distance, 0.2};
}

Finding check_accuracy(const Size& size) {
  // The L2 errors of the exact discrete state and adjoint tend to these times h^2.
  constexpr std::array in_2d{0.2737, 0.00754};
  constexpr std::array in_3d{0.2364, 0.00506};
  const Grid& grid = size.grid;
  const auto [of_state, of_adjoint] = grid.dimension() == 2 ? in_2d : in_3d;
  double h = 0;
  for (int axis = 0; axis < grid.dimension(); ++axis) h = std::max(h, grid.spacing(axis));
  const double multiple = worse(size.state_error / of_state, size.adjoint_error / of_adjoint);
  return {Check::accuracy, multiple / (h * h), 1.25};
}

void RepeatsCheck::compare(const Result& result) {
  last_residual_ = result.residual;
  const double distance = std::abs(result.objective - first_) / first_;
  distance_ = worse(distance_, result.succeeded() ? distance : HUGE_VAL);
}

}  // namespace minioc::benchmark
