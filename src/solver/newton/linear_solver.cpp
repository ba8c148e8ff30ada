#include "solver/newton/linear_solver.hpp"

#include <cmath>

#include "multigrid/products.hpp"
#include "runtime/available_memory.hpp"

namespace minioc::detail {
namespace {

/// Steps of GMRES in one solve, by the mode of effort. Each takes two vectors.
constexpr int fixed_steps = 16;
constexpr int quick_steps = 8;
constexpr int thorough_steps = 12;
/// Where a larger direct solve would cost more, or none is left.
constexpr int most_steps = 80;

/// Whether steps have, on average, left more than half of the residual each. A few prove nothing.
bool is_slow(const KrylovOutcome& outcome) {
  constexpr int few_steps = 3;
  return outcome.steps > few_steps && !(outcome.drop < std::exp2(-outcome.steps));
}

}  // namespace

template <class Real>
LinearSolver<Real>::LinearSolver(Hierarchy& hierarchy, Multigrid<Real>& multigrid, Krylov krylov)
    : multigrid_(multigrid), krylov_(krylov), row_weights_(hierarchy.levels()) {
  for (Subgrid& grid : hierarchy.grids) gmres_.emplace_back(grid, 2, Operation::krylov);
}

template <class Real>
void LinearSolver<Real>::adopt(int level, Effort& effort) {
  multigrid_.set_smoothing(effort.least_smoothing, true);
  while (!multigrid_.end_cycles_at(level, std::max(level, effort.direct_level))) {
    effort.finest_direct_level = ++effort.direct_level;
  }
}

template <class Real>
int LinearSolver<Real>::solve(int level, double rhs_norm, double drop, Effort& effort) {
  Level<Real>& system = multigrid_.level(level);
  int cycles = 0;
  if (effort.is_thorough()) {
    cycles = solve_thoroughly(system, drop, effort);
  } else if (krylov_ != Krylov::none) {
    const int steps = effort.mode == Effort::Mode::fixed ? fixed_steps : quick_steps;
    const KrylovGoal goal{drop, steps, rhs_norm};
    const KrylovOutcome outcome = accelerate(system, goal, {});
    if (outcome.drop > drop && is_slow(outcome)) effort.note_trouble();
    cycles = outcome.steps;
  }
  // GMRES makes no step when there is no memory for its first vectors.
  return cycles > 0 ? cycles : iterate(system, rhs_norm, drop);
}

template <class Real>
int LinearSolver<Real>::solve_thoroughly(Level<Real>& level, double drop, Effort& effort) {
  Subgrid& grid = level.grid;
  OwnedField<Real>& weights = row_weights_[grid.level];
  const double bytes = sizeof(Real) * Layout::size(grid.allocated, 2);
  if (!weights.allocated() &&
      !try_to_allocate(grid.communicator, bytes, [&] { weights = {"row weights", grid, 2}; })) {
    weights = {};
  }
  if (weights.allocated()) write_row_weights(level, weights);

  for (int cycles = 0;;) {
    const auto price = effort.price_of_larger_direct_solve(multigrid_.hierarchy(), grid.level);
    const double worth = std::min<double>(price.value_or(most_steps), most_steps);
    const KrylovOutcome outcome = accelerate(
        level, {drop, std::max(thorough_steps, static_cast<int>(std::ceil(worth)))}, weights);
    cycles += outcome.steps;
    if (!price || outcome.steps < worth || !is_slow(outcome)) return cycles;
    --effort.direct_level;
    adopt(grid.level, effort);
    const bool half_way = outcome.drop <= std::sqrt(drop);
    if (half_way) return cycles;
  }
}

template <class Real>
KrylovOutcome LinearSolver<Real>::accelerate(Level<Real>& level, const KrylovGoal& goal,
                                             const Field<Real>& weights) {
  const auto precondition = [&](const Field<Real>& v, const Field<Real>& z) {
    multigrid_.precondition(level.grid.level, v, z);
  };
  const auto multiply = [&](Pass& pass, const Field<Real>& z, const Field<Real>& product) {
    add_product(pass, level, z, product);
  };
  const Field<Real> rhs = level.rhs();
  const Field<Real> correction = level.correction();
  return gmres_[level.grid.level].solve({precondition, multiply, weights}, rhs, correction, goal);
}

template <class Real>
int LinearSolver<Real>::iterate(Level<Real>& level, double rhs_norm, double drop) {
  constexpr int most_cycles = 500;
  constexpr double least_progress = 0.995;  // Slower, all those cycles would gain only tenfold.
  constexpr int patience = 15;              // Collective Jacobi may raise the residual for a while.
  double best = std::numeric_limits<double>::infinity();
  int cycles = 0;
  for (int idle = 0; cycles < most_cycles && idle < patience; ++idle) {
    multigrid_.cycle(level.grid.level, cycles++ == 0 ? Guess::zero : Guess::given);
    const double norm = residual_norm(level);
    if (!(norm > drop * rhs_norm) || !std::isfinite(norm)) break;
    if (norm < least_progress * best) idle = -1;
    best = std::min(best, norm);
  }
  return cycles;
}

template class LinearSolver<float>;
template class LinearSolver<double>;

}  // namespace minioc::detail
