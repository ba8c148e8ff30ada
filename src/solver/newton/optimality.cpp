#include "solver/newton/optimality.hpp"

#include <cmath>

#include "kernel/fill.hpp"
#include "multigrid/smoothers/red_black.hpp"
#include "solver/newton/newton_stages.hpp"
#include "solver/newton/wall_steps.hpp"

namespace minioc::detail {
namespace {

/// The rhs is scaled again at once if it lies further than this from 1, which float might not hold.
constexpr double comfortable_range = 1e9;

/// At a held node the control makes up for an error in y, by the diagonal of L times as much. With
/// a pull, the unit is therefore half way to the one in which those two are alike.
double adjoint_unit_for(const Subproblem& task) {
  const double unit = std::sqrt(task.law.alpha) * std::sqrt(task.problem.typical_weight);
  if (!task.is_pulled) return unit;
  return unit * std::sqrt(std::sqrt(1 + task.law.alpha / task.problem.typical_critical_alpha()));
}

/// The weight of the volume and the walls together.
struct WholeWeight {
  Coefficient<double> weight;
  OnWalls walls;

  template <int W>
  KOKKOS_INLINE_FUNCTION Pack<double, W> operator()(const Nodes<W>& n) const {
    return n.regular || !walls.has_weight ? weight(n) : weight(n) + walls.sum(n, OnWalls::weight);
  }
  bool varies() const { return weight.varies() || walls.has_weight; }
  const Coefficient<double>& volume() const { return weight; }
};

template <class Real, class Whole>
struct WriteCoefficient {
  using Scalar = double;
  static constexpr const char* label = "miniOC::Newton::coefficient";
  Whole from;
  Field<Real> to;
  double factor;

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    to.set(n, 0, convert<Real, W>(factor * from(n)));
  }
  void declare(Access& access) const { access.reads(from.volume()).writes(to).flops(1); }
};

template <class Real, class Whole>
void add_scaled(Pass& pass, const Whole& from, double factor, Subgrid& grid,
                OwnedCoefficient<Real>& to) {
  const auto inside = static_cast<Real>(factor * from.volume().constant());
  if (!from.varies()) return to.make_constant(inside);
  to.make_varying("coefficient of the Jacobian", grid);
  if (!from.volume().varies()) to.note_constant_inside(inside);
  pass.add(WriteCoefficient<Real, Whole>{from, to.field(), factor});
}

}  // namespace

bool actuation_varies(const Subproblem& task) {
  const std::optional<double> mask = task.law.constant_mask();
  return !mask || !task.walls.empty() || (task.problem.floats && mask == 0);
}

template <class Real>
OptimalitySystem<Real>::OptimalitySystem(const Subproblem& task, Multigrid<Real>& multigrid)
    : problem_(task.problem),
      solution_(task.solution),
      law_(task.law),
      walls_(task.walls),
      data_(task.data),
      is_linear_(task.has_linear_laws()),
      is_pulled_(task.is_pulled),
      multigrid_(multigrid),
      level_(multigrid.level(problem_.grid.level)),
      adjoint_unit_(adjoint_unit_for(task)),
      free_actuation_(static_cast<Real>(adjoint_unit_ / law_.alpha / problem_.unit)),
      rhs_scale_(problem_.data_size > 0 ? power_of_two_near(problem_.data_size) : 1),
      next_scale_(rhs_scale_) {
  if (actuation_varies(task)) {
    level_.actuation.make_varying("mask", problem_.grid);
  } else {
    level_.actuation.make_constant(free_actuation_ * static_cast<Real>(law_.constant_mask() == 1));
  }
  if (problem_.grid.level > 0)
    problem_.active.measure_reach(problem_.grid, level_.diffusion, problem_.unit);
  Pass pass(problem_.grid, Operation::linearize);
  add_coefficients(pass);
  pass.run();
}

template <class Real>
void OptimalitySystem<Real>::add_coefficients(Pass& pass) {
  const double factor = 1 / (adjoint_unit_ * problem_.unit);
  add_scaled(pass, WholeWeight{data_.weight, data_.walls}, factor, problem_.grid,
             level_.observation);
  add_scaled(pass, data_.reaction, 1 / problem_.unit, problem_.grid, level_.reaction);
}

template <class Real>
Norms OptimalitySystem<Real>::evaluate() {
  Pass pass(problem_.grid, Operation::residual);
  return evaluate(pass);
}

template <class Real>
Norms OptimalitySystem<Real>::evaluate(Pass& pass) {
  return norms_from(run_residual(pass, level_.rhs()));
}

template <class Real>
void OptimalitySystem<Real>::settle_walls(Pass& start) {
  constexpr int steps = 3;
  constexpr int layers = 4;
  constexpr int sweeps = 6;
  Subgrid& grid = problem_.grid;
  RedBlack<Real> smoother(level_);
  for (const WallControl& wall : walls_) {
    if (!wall.sets_state || wall.is_linear) continue;
    start.run();
    const Box strip = grow(grid.plan.mesh.face(wall.face), layers, grid.unknowns);
    for (int step = 0; step < steps; ++step) {
      apply(grid, walls_, solution_);
      Pass pass(grid, Operation::residual, strip);
      take_residual(pass, level_.rhs());
      add_actuation(grid, walls_, solution_, level_.actuation.field(),
                    adjoint_unit_ / problem_.unit);
      Pass(grid, Operation::residual, grow(strip, 1, grid.unknowns))
          .add(Fill<Real>{level_.correction()})
          .run();
      for (int sweep = 0; sweep < sweeps; ++sweep) smoother.smooth(pass, Guess::given);
      pass.run(
          Update<Real>{level_.correction(), solution_, {rhs_scale_, rhs_scale_ * adjoint_unit_}});
    }
  }
}

template <class Real>
Norms OptimalitySystem<Real>::advance(const Direction& direction, double length,
                                      const Renewal& renew) {
  Pass pass(problem_.grid, Operation::residual);
  return advance(length * direction.scale, pass, true, renew);
}

template <class Real>
Norms OptimalitySystem<Real>::advance_with_last_mask(const Direction& direction, double length) {
  keeps_mask_ = true;
  const Norms norms = advance(direction, length);
  keeps_mask_ = false;
  return norms;
}

template <class Real>
std::pair<Norms, std::optional<Direction>> OptimalitySystem<Real>::cycle_and_advance(
    int cycles, bool keep_direction, const Renewal& renew) {
  Pass last(problem_.grid, Operation::ascend);
  Direction direction{};
  Norms norms;
  multigrid_.in_batches([&] {
    direction =
        find_direction([&] { multigrid_.cycle_from_zero(problem_.grid.level, cycles, last); });
    norms = advance(direction.scale, last, keep_direction, renew);
  });
  return {norms, keep_direction ? std::optional(direction) : std::nullopt};
}

template <class Real>
Norms OptimalitySystem<Real>::advance(double factor, Pass& pass, bool keep_correction,
                                      const Renewal& renew) {
  const auto squared_correction =
      pass.sum(Update<Real>{level_.correction(), solution_, {factor, factor * adjoint_unit_}});
  if (renew) renew(pass);
  // In the place of the correction, which is still in cache, the residual costs no further write.
  const auto squares = run_residual(pass, keep_correction ? level_.rhs() : level_.correction());
  if (!keep_correction) level_.take_correction_as_rhs();

  Norms norms = norms_from(squares);
  const double diagonal = std::sqrt(problem_.greatest_kappa / problem_.mean_kappa) *
                          std::pow(problem_.grid.plan.mesh.axes[0].stride, -2);
  norms.noise =
      unit_round_off<Real> * diagonal * std::abs(factor) * std::sqrt(squared_correction.value());
  return norms;
}

template <class Real>
Pair<double> OptimalitySystem<Real>::scale() const {
  const double of_state = 1 / (problem_.unit * rhs_scale_);
  return {of_state, of_state / adjoint_unit_};
}

template <class Real>
Squares OptimalitySystem<Real>::run_residual(Pass& pass, const Field<Real>& rhs) {
  rhs_scale_ = next_scale_;
  if (walls_.empty()) return take_residual(pass, rhs);

  // The walls' controls follow the new adjoint, so the residual cannot share its pass.
  Subgrid& grid = problem_.grid;
  pass.run();
  apply(grid, walls_, solution_);
  Pass own(grid, Operation::residual);
  Squares squares = take_residual(own, rhs);
  if (!keeps_mask_)
    add_actuation(grid, walls_, solution_, level_.actuation.field(), adjoint_unit_ / problem_.unit);
  const WallSquares more = squares_of(problem_, walls_, scale());
  squares[square::control] += more.control;
  squares[square::rounded_in_f] += more.lost_digits;
  return squares;
}

template <class Real>
Squares OptimalitySystem<Real>::take_residual(Pass& pass, const Field<Real>& rhs) {
  Squares squares{};
  const auto run = [&](const auto& stencil) {
    squares = pass.run(TakeResidual<Real, std::decay_t<decltype(stencil)>>{
        {stencil, problem_.unit, law_, data_, solution_, scale()},
        rhs,
        level_.actuation,
        free_actuation_,
        keeps_mask_});
  };
  // A coarse grid's solution is only a start, for which the cycle's own conductances will do.
  if (problem_.diffusion_varies && problem_.grid.level > 0) {
    level_.diffusion.visit_varying(run);
  } else {
    with_own_stencil(problem_, run);
  }
  return squares;
}

/// Also picks the next scale, and evaluates again at once if the present one did not suit.
template <class Real>
Norms OptimalitySystem<Real>::norms_from(Squares squares) {
  const double rhs = rhs_scale_ * std::sqrt(squares[square::r_f] + squares[square::r_g]);
  if (is_pulled_) {
    squares[square::r_g] = squares[square::excess_of_g];
    squares[square::data_of_g] = squares[square::misfit];
  }
  Norms norms{balances_of(squares, scale(), Uneven::of(data_), problem_, law_), rhs};
  for (Balance* balance : {&norms.state, &norms.adjoint, &norms.joint}) {
    *balance = {rhs_scale_ * balance->residual, rhs_scale_ * balance->terms,
                rhs_scale_ * balance->floor};
  }

  const double typical = norms.rhs / std::sqrt(problem_.grid.unknowns.count());
  if (!std::isnormal(typical)) return norms;
  next_scale_ = power_of_two_near(typical);
  if (typical < rhs_scale_ * comfortable_range && typical > rhs_scale_ / comfortable_range) {
    return norms;
  }
  return evaluate();
}

template class OptimalitySystem<float>;
template class OptimalitySystem<double>;

}  // namespace minioc::detail
