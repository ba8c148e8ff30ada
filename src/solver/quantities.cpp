#include "solver/quantities.hpp"

#include <cmath>

#include "kernel/largest.hpp"
#include "kernel/pass.hpp"
#include "problem/sampling.hpp"
#include "solver/verdict/violation.hpp"

namespace minioc::detail {
namespace {

struct CountContact {
  static constexpr const char* label = "miniOC::Solver::contact";
  Field<double> multiplier;

  KOKKOS_INLINE_FUNCTION Terms<double, 1, 2> operator()(Node n) const {
    return {{multiplier(n) < 0 ? 1.0 : 0.0, multiplier(n) > 0 ? 1.0 : 0.0}};
  }

  void declare(Access& access) const { access.reads(multiplier); }
};

struct QuantityAt {
  Quantity quantity;
  ControlLaw law;
  Coefficient<double> lower, upper;
  Coefficient<double> target;
  Field<double> solution;
  Coefficient<double> multiplier;
  double data_unit;

  QuantityAt(const Discretization& problem, Quantity quantity)
      : quantity(quantity),
        law(problem.solved_law()),
        lower(problem.lower),
        upper(problem.upper),
        target(problem.target),
        solution(problem.solution),
        multiplier(problem.multiplier),
        data_unit(problem.data_unit) {}

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> operator()(const Nodes<W>& n) const {
    const auto all = [](double value) { return broadcast<W>(value); };
    if (quantity == Quantity::state) return data_unit * solution(n, 0);
    if (quantity == Quantity::adjoint) return data_unit * law.adjoint(n, solution(n, 1));
    if (quantity == Quantity::target) return data_unit * target(n);
    if (quantity == Quantity::multiplier) return data_unit * multiplier(n);
    const auto u = law.control(n, solution(n, 1));
    if (quantity == Quantity::control) return data_unit * u;
    const auto free = u < 0 ? all(-0.5) : all(0.5);
    return u == 0 ? all(0) : u == lower(n) ? all(-1) : u == upper(n) ? all(1) : free;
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

struct CopyWallControl {
  WallControl wall;
  Field<double> solution;
  Numbering block;
  double* values;

  KOKKOS_INLINE_FUNCTION void operator()(int i, int j, int k) const {
    values[block(i, j, k)] = wall.on_wall(Node::at(i, j, k), solution);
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
  KOKKOS_INLINE_FUNCTION double operator()(Node n) const {
    if (law.lower(n) > 0 || law.upper(n) < 0) return HUGE_VAL;
    const double p = solution(n, 1);
    return greater(law.upper(n) > 0 ? p : 0, law.lower(n) < 0 ? -p : 0);
  }
};

}  // namespace

std::array<double, 2> shares_at_state_bounds(const Discretization& problem) {
  if (!problem.multiplier.varies()) return {};
  Pass pass(problem.grid, Operation::statistics);
  const auto [below, above] = sum_over_all_ranks(pass, CountContact{problem.multiplier.field()});
  const auto unknowns = static_cast<double>(problem.grid.unknowns.count());
  return {below / unknowns, above / unknowns};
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

void copy_wall_control(const Discretization& problem, Face face, const Box& block, double* values) {
  const std::vector<ActiveWall>& walls = problem.active.walls;
  const auto wall = std::find_if(walls.begin(), walls.end(), [&](const ActiveWall& candidate) {
    return candidate.face == static_cast<int>(face) && candidate.control != Control::none;
  });
  if (wall == walls.end())
    throw InputError("", std::string("the wall ") + face_name(face) + " has no control");
  if (!contains(intersect(problem.grid.owned, problem.grid.plan.mesh.face(wall->face)), block))
    throw InputError("", "the block to read is not within this rank's nodes of the wall");
  for_each_node(
      problem.grid.context, "miniOC::Solver::read_wall", block,
      CopyWallControl{problem.control_of(*wall), problem.solution, Numbering(block), values});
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
  double most = 0;
  if (problem.grid.active()) {
    most = problem.has_state_bounds && Violation::of(problem).excess() > 0
               ? HUGE_VAL
               : largest(problem.grid, VanishingBeta{problem.law(problem.alpha), problem.solution});
  }
  problem.grid.context.world.max(&most, 1);
  return problem.data_unit * most;
}

}  // namespace minioc::detail
