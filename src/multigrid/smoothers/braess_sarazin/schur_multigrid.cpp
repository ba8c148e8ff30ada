#include "multigrid/smoothers/braess_sarazin/schur_multigrid.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "fourier/smoothing.hpp"
#include "kernel/fill.hpp"
#include "krylov/dot.hpp"
#include "multigrid/smoothers/braess_sarazin/chebyshev_steps.hpp"

namespace minioc::detail {
namespace {

/// sum += term
struct Accumulate {
  using Scalar = double;
  static constexpr const char* label = "miniOC::BraessSarazin::accumulate";
  Field<double> sum;
  Field<double> term;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    sum.set(n, 0, sum(n) + term(n));
  }
  void declare(Access& access) const { access.reads(term).reads(sum).writes(sum).flops(1); }
};

/// A restart that leaves more of the residual has met rounding.
constexpr double progress = 0.9;

/// Enough Chebyshev steps to damp the eigenvalues above `floor` about a hundredfold.
int steps_for(double floor) { return static_cast<int>(std::ceil(2.5 / std::sqrt(floor))); }

}  // namespace

SchurMultigrid::SchurMultigrid(Hierarchy& hierarchy, const std::deque<Level<double>>& levels,
                               int top)
    : hierarchy_(hierarchy),
      top_(top),
      shape_(levels[top].shape),
      gmres_(hierarchy.grids[top], 1, Operation::krylov),
      solution_("Schur solution", hierarchy.grids[top]),
      defect_("Schur residual", hierarchy.grids[top]),
      change_("Schur correction", hierarchy.grids[top]) {
  const SchurSystem<double> finest(levels[top], Divisor::row_sum);
  for (int l = top; l < hierarchy.levels(); ++l) {
    Subgrid& grid = hierarchy.grids[l];
    levels_.push_back({grid,
                       l == top ? finest : finest.coarsened(levels[l]),
                       l == top ? OwnedField<double>() : OwnedField<double>("Schur cycle", grid, 2),
                       {"Schur cycle", grid},
                       {"Schur cycle", grid, 2}});
  }
  gmres_.reserve(restart);
}

void SchurMultigrid::prepare() {
  for (SchurLevel& level : levels_) level.floor = fourier::chebyshev_floor(shape_);
  // On the coarsest level the iteration must reach the lowest mode of L as well.
  const int longest = levels_.back().grid.plan.mesh.most_cells();
  levels_.back().floor = squared(std::sin(fourier::pi / (2 * longest)));
}

void SchurMultigrid::cycle(int depth, const Field<double>& g, const Field<double>& x) {
  SchurLevel& level = levels_[depth];
  Pass pass(level.grid, Operation::krylov);
  if (top_ + depth < hierarchy_.coarsest()) {
    SchurLevel& coarse = levels_[depth + 1];
    Transfer& transfer = hierarchy_.transfers[top_ + depth];
    const Field<double> coarse_g = coarse.g_and_x.slice(0);
    const Field<double> coarse_x = coarse.g_and_x.slice(1);
    level.schur.add_rescaling(pass, g, level.residual, false);
    transfer.restrict<double>(pass, level.residual, coarse_g);
    if (coarse.grid.active()) {
      Pass scaling(coarse.grid, Operation::krylov);
      coarse.schur.add_rescaling(scaling, coarse_g, coarse_g, true);
      scaling.run();
      cycle(depth + 1, coarse_g, coarse_x);
    }

    transfer.add_interpolation(pass.add(Fill<double>{x}), coarse_x, x);
  } else {
    pass.add(Fill<double>{x});
  }

  level.schur.add(pass, {level.residual, x, -1, 0, g, 1});
  ChebyshevSteps<double> iteration(level.floor, level.residual, level.iterates);
  for (int step = 0; step < steps_for(level.floor); ++step) {
    level.schur.add(pass, iteration.next());
  }
  pass.add(Accumulate{x, iteration.solution()}).run();
}

Field<double> SchurMultigrid::solve(const Field<double>& g) {
  SchurLevel& top = levels_.front();
  const Gmres<double>::System system{
      [this](const Field<double>& v, const Field<double>& z) { cycle(0, v, z); },
      [&top](Pass& pass, const Field<double>& z, const Field<double>& product) {
        top.schur.add(pass, {product, z, 1});
      }};

  Pass pass(top.grid, Operation::krylov);
  pass.add(Fill<double>{solution_}).run();
  for (double last_norm = std::numeric_limits<double>::infinity();;) {
    top.schur.add(pass, {defect_, solution_, -1, 0, g, 1});
    const auto of_defect = pass.sum(Dot<double>{defect_, defect_});
    const auto [of_solution] = pass.run(Dot<double>{solution_, solution_});
    const double norm = std::sqrt(of_defect.value());
    // T has a norm near 1, so this is the residual that the rounding of x alone would leave.
    const double rounding = std::numeric_limits<double>::epsilon() * std::sqrt(of_solution);
    if (!(norm > rounding && norm < progress * last_norm)) return solution_;
    last_norm = norm;
    // Beyond this drop one round of Gram-Schmidt no longer keeps the basis orthogonal.
    const double drop = std::max(0.5 * rounding / norm, 1e-9);
    gmres_.solve(system, defect_, change_, {drop, restart, norm});
    pass.add(Accumulate{solution_, change_}).run();
  }
}

}  // namespace minioc::detail
