#include "solver/newton/line_search.hpp"

#include <cmath>

#include "solver/newton/minimum.hpp"
#include "solver/newton/wall_steps.hpp"

namespace minioc::detail {
namespace {

/// Of Phi's mean slopes; see AnticipateMask. All of it would hold the nodes back too firmly.
constexpr double anticipated_share = 0.3;

/// The dual function's slope is (t - 1) c + (Phi(p + t dp) - Phi(p) - D dp / alpha) . dp, where
/// c = sum of (r_g - w dy)^2 / w over w > 0. All is divided by the square of the rhs's scale.
template <class Real>
struct DualSlope {
  using Scalar = double;
  static constexpr const char* label = "miniOC::LineSearch::slope";
  ControlLaw law;
  Field<double> solution;
  Field<Real> correction;
  Field<Real> actuation;
  double to_slope;  ///< from the actuation to D / alpha
  double adjoint_unit;
  double scale;
  Lengths lengths;
  Volumes<double> volumes;

  /// The part of the slope that Phi gives at each length, and then minus its value at 0.
  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, trials + 1> operator()(Nodes<W> n) const {
    const auto p = solution(n, 1);
    const auto local = law.at(n);
    const auto u = local.control(p);
    const auto dp = adjoint_unit * convert<double, W>(correction(n, 1));
    const auto linear = to_slope * convert<double, W>(actuation(n)) * dp;
    const auto weighted = volumes(n) * dp;
    Terms<double, W, trials + 1> terms{};
    MINIOC_UNROLL
    for (int trial = 0; trial < trials; ++trial) {
      const auto actual = local.control(p + lengths[trial] * scale * dp) - u;
      terms.term[trial] = (actual * (1 / scale) - linear) * weighted;
    }
    terms.term[trials] = linear * weighted;
    return terms;
  }
  void declare(Access& access) const {
    law.declare(access.reads(solution.slice(1))
                    .reads(correction.slice(1))
                    .reads(actuation)
                    .flops(6 + 9 * trials));
  }
};

template <class Real>
struct DualCurvature {
  using Scalar = double;
  static constexpr const char* label = "miniOC::LineSearch::curvature";
  SystemData data;
  Field<Real> rhs;
  Field<Real> correction;
  double to_r_g;
  Volumes<double> volumes;

  template <int W>
  KOKKOS_INLINE_FUNCTION Terms<double, W, 1> operator()(Nodes<W> n) const {
    const auto w = data.observed(n).weight;
    const auto gap =
        to_r_g * convert<double, W>(rhs(n, 1)) - w * convert<double, W>(correction(n, 0));
    return {{w > 0 ? volumes(n) * gap * gap / w : broadcast<W>(0.0)}};
  }
  void declare(Access& access) const {
    access.reads(data.weight)
        .samples(data.target)
        .reads(rhs.slice(1))
        .reads(correction.slice(0))
        .flops(6);
  }
};

/// A step is cut short by nodes whose control was held and is about to change. They get part of a
/// mean slope of Phi, which keeps the next step from running into them again: of that around the
/// new p, or of that up to the control that the whole step foresaw. By the second, a node keeps its
/// slope while it still moves. Any D >= 0 gives a descent direction, and the next full step
/// restores the true one.
template <class Real>
struct AnticipateMask {
  using Scalar = double;
  static constexpr const char* label = "miniOC::LineSearch::anticipate";
  ControlLaw law;
  Field<double> solution;
  Field<Real> correction;
  Field<Real> actuation;
  double to_dp;
  double behind, ahead;  ///< As shares of the step, of which `behind` has been taken.
  double to_actuation;   ///< from D / alpha

  template <int W>
  KOKKOS_INLINE_FUNCTION void operator()(Nodes<W> n) const {
    const auto p = solution(n, 1);
    const auto dp = to_dp * convert<double, W>(correction(n, 1));
    const auto local = law.at(n);
    const auto before = local.control(p - behind * dp);
    const auto du = local.control(p + ahead * dp) - before;
    const auto around = du == 0 ? du : du / ((ahead + behind) * dp);
    const auto foreseen = before + convert<double, W>(actuation(n)) * (1 / to_actuation) * dp;
    const auto slope = anticipated_share * greater(around, local.slope_up_to(foreseen, p));
    actuation.set(
        n, 0, convert<Real, W>(to_actuation * greater(slope, local.mask(p) * law.inverse_alpha)));
  }
  void declare(Access& access) const {
    law.declare(access.reads(solution.slice(1)).reads(correction.slice(1)).reads(actuation));
    access.writes(actuation).flops(28);
  }
};

template <class Real>
double dual_length(const OptimalitySystem<Real>& system, const Direction& direction) {
  const Discretization& problem = system.problem();
  const Level<Real>& level = system.level();
  const double adjoint_unit = system.adjoint_unit();
  DualSlope<Real> slope{system.law(),
                        system.solution(),
                        level.correction(),
                        level.actuation.field(),
                        problem.unit / adjoint_unit,
                        adjoint_unit,
                        direction.scale,
                        first_lengths(),
                        Volumes<double>(problem.grid.plan.mesh)};
  Pass pass(problem.grid, Operation::line_search);
  const auto first_trials = pass.sum(slope);
  const auto [curvature] = pass.run(DualCurvature<Real>{
      system.data(), level.rhs(), level.correction(), adjoint_unit * problem.unit, slope.volumes});
  const auto slopes_from = [&, curvature = curvature](const auto& totals) {
    const auto of_walls =
        work_of_forces<Real>(problem.grid, system.walls(), system.solution(),
                             {level.correction(), adjoint_unit * direction.scale}, slope.lengths);
    Lengths slopes{};
    for (int trial = 0; trial < trials; ++trial) {
      slopes[trial] = (slope.lengths[trial] - 1) * curvature + totals[trial] +
                      of_walls[trial] / direction.scale / direction.scale;
    }
    return slopes;
  };
  const auto totals = first_trials.values();
  return length_to_minimum(-curvature - totals[trials], slopes_from(totals),
                           [&](const Lengths& lengths) {
                             slope.lengths = lengths;
                             return slopes_from(pass.run(slope));
                           });
}

}  // namespace

template <class Real>
double dual_search(OptimalitySystem<Real>& system, const Direction& direction, Norms& norms) {
  const Discretization& problem = system.problem();
  const Level<Real>& level = system.level();
  const double adjoint_unit = system.adjoint_unit();
  const double length = dual_length(system, direction);
  if (!(length > 0 && length < 1)) {
    norms = system.advance(direction, length);
    return length;
  }
  norms = system.advance_with_last_mask(direction, length);
  const double to_dp = adjoint_unit * direction.scale;
  const double ahead = std::min(2 * length, 1 - length);
  const double to_actuation = adjoint_unit / problem.unit;
  const Field<Real>& actuation = level.actuation.field();
  Pass(problem.grid, Operation::line_search)
      .add(AnticipateMask<Real>{system.law(), system.solution(), level.correction(), actuation,
                                to_dp, length, ahead, to_actuation})
      .run();
  add_anticipated_actuation<Real>(problem.grid, system.walls(), system.solution(), actuation,
                                  to_actuation, {level.correction(), to_dp}, length, ahead,
                                  anticipated_share);
  return length;
}

template <class Real>
double backtrack(OptimalitySystem<Real>& system, const Direction& direction, Norms& norms) {
  constexpr double sufficient_decrease = 1e-4;
  constexpr int most_halvings = 30;
  const double before = norms.residual();
  double taken = 0;
  for (int count = 0; count <= most_halvings; ++count) {
    const double length = std::ldexp(1.0, -count);
    norms = system.advance(direction, length - taken);
    taken = length;
    const double enough = (1 - sufficient_decrease * length) * before + norms.floor();
    if (norms.residual() <= enough + (count == 0 ? norms.noise : 0)) return length;
  }
  norms = system.advance(direction, -taken);
  return 0;
}

template double dual_search(OptimalitySystem<float>&, const Direction&, Norms&);
template double dual_search(OptimalitySystem<double>&, const Direction&, Norms&);
template double backtrack(OptimalitySystem<float>&, const Direction&, Norms&);
template double backtrack(OptimalitySystem<double>&, const Direction&, Norms&);

}  // namespace minioc::detail
