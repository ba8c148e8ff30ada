#include "solver/newton/linear_solver.hpp"

#include <cmath>

#include "multigrid/products.hpp"
#include "runtime/available_memory.hpp"
#include "solver/newton/stopping.hpp"

namespace minioc::detail {
namespace {

/// Of GMRES in one solve. Each takes two vectors.
constexpr int usual_steps = 12;
/// Where no stronger cycle is left.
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
void LinearSolver<Real>::adopt(const Strategy& strategy) {
  strategy_ = strategy;
  patches_.reset();
}

template <class Real>
void LinearSolver<Real>::enter(int level) {
  patches_.reset();
  if constexpr (std::is_same_v<Real, double>) {
    if (strategy_.has_patches)
      patches_ = patch_cycle_for(multigrid_.hierarchy(), multigrid_.level(level));
  }
  multigrid_.tune(strategy_.tuning);
  multigrid_.end_cycles_at(level, std::max(level, strategy_.direct_level));
}

template <class Real>
LinearOutcome LinearSolver<Real>::solve(int level, double rhs_norm, double drop) {
  Level<Real>& system = multigrid_.level(level);
  KrylovOutcome found;
  if (strategy_.is_thorough) {
    found = solve_thoroughly(system, drop);
  } else if (krylov_ != Krylov::none) {
    found = accelerate(system, {drop, usual_steps, rhs_norm}, {});
  }
  // GMRES makes no step when there is no memory for its first vectors.
  if (found.steps == 0) return {iterate(system, rhs_norm, drop), false};
  return {found.steps, found.drop > drop && is_slow(found)};
}

template <class Real>
KrylovOutcome LinearSolver<Real>::solve_thoroughly(Level<Real>& level, double drop) {
  Subgrid& grid = level.grid;
  OwnedField<Real>& weights = row_weights_[grid.level];
  const double bytes = sizeof(Real) * Layout::size(grid.allocated, 2);
  if (!weights.allocated() &&
      !try_to_allocate(grid.communicator, bytes, [&] { weights = {"row weights", grid, 2}; })) {
    weights = {};
  }
  if (weights.allocated()) write_row_weights(level, weights);

  for (int steps = 0;;) {
    if constexpr (std::is_same_v<Real, double>) {
      if (patches_) linearize_as(level, *patches_);
    }
    const bool may_widen = patches_ && patches_->may_widen();
    const KrylovOutcome outcome = accelerate(
        level, {drop, may_widen || strategy_.is_impatient ? usual_steps : most_steps}, weights);
    steps += outcome.steps;
    const bool has_widened = may_widen && is_slow(outcome) && patches_->widen();
    const bool is_half_way = outcome.drop <= std::sqrt(drop);
    if (!has_widened || is_half_way) return {steps, outcome.drop};
  }
}

template <class Real>
KrylovOutcome LinearSolver<Real>::accelerate(Level<Real>& level, const KrylovGoal& goal,
                                             const Field<Real>& weights) {
  const auto precondition = [&](const Field<Real>& v, const Field<Real>& z) {
    if constexpr (std::is_same_v<Real, double>) {
      if (patches_) return patches_->precondition(v, z);
    }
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
  int cycles = 0;
  for (Patience patience; !patience.has_run_out();) {
    multigrid_.cycle(level.grid.level, cycles++ == 0 ? Guess::zero : Guess::given);
    const double norm = residual_norm(level);
    if (!(norm > drop * rhs_norm) || !std::isfinite(norm)) break;
    patience.note(norm);
  }
  return cycles;
}

template class LinearSolver<float>;
template class LinearSolver<double>;

}  // namespace minioc::detail
