#include "minioc/analysis/rate.hpp"

#include <chrono>
#include <cmath>

#include "kernel/random.hpp"
#include "runtime/thread_guard.hpp"
#include "solver/engine.hpp"
#include "solver/newton/optimality.hpp"

namespace minioc {
namespace {

using namespace detail;  // NOLINT(google-build-using-namespace)

struct RandomStart {
  static constexpr const char* label = "miniOC::Rate::start";
  Field<double> solution;
  Numbering global;
  std::uint64_t seed;

  KOKKOS_INLINE_FUNCTION void operator()(Node n) const {
    for (int c = 0; c < 2; ++c)
      solution.set(n, c, random_at(seed, 2 * global(n.i(), n.j, n.k) + c));
  }
  void declare(Access& access) const { access.writes(solution); }
};

template <class Real>
Rate run_cycles(Discretization& problem, Multigrid<Real>& multigrid, const RateProtocol& protocol) {
  constexpr double runaway = 1e10;
  OptimalitySystem<Real> system(Subproblem::given(problem, problem.solved_law()), multigrid);
  // The paper's norm leaves both equations unscaled.
  const auto plain = [&](const Norms& norms) {
    return std::hypot(norms.state.residual, system.adjoint_unit() * norms.adjoint.residual);
  };
  const double first = plain(system.evaluate());
  multigrid.end_cycles_at(0, multigrid.hierarchy().coarsest());
  multigrid.tune({});
  multigrid.linearize(0);  // once, and so no part of a cycle's time

  Rate rate;
  double drop = 1;
  const auto start = std::chrono::steady_clock::now();
  while (rate.status == Status::limit && rate.cycles < protocol.max_cycles) {
    const Norms norms = system.cycle_and_advance(1, false).first;
    ++rate.cycles;
    drop = plain(norms) / first;
    if (drop <= protocol.drop) {
      rate.status = Status::converged;
    } else if (!(drop < runaway)) {
      rate.status = Status::diverged;
    } else if (norms.joint.residual <= norms.joint.floor) {
      rate.status = Status::round_off;
    }
  }
  const std::chrono::duration<double> seconds = std::chrono::steady_clock::now() - start;
  rate.factor = std::pow(drop, 1.0 / rate.cycles);
  rate.seconds_per_cycle = seconds.count() / rate.cycles;
  return rate;
}

}  // namespace

Problem linear_part(Problem problem) {
  const Problem unconstrained{};
  problem.beta = 0;
  problem.lower = unconstrained.lower;
  problem.upper = unconstrained.upper;
  problem.state_lower = unconstrained.state_lower;
  problem.state_upper = unconstrained.state_upper;
  const auto release = [&](Wall& wall) {
    wall.beta = 0;
    wall.lower = unconstrained.lower;
    wall.upper = unconstrained.upper;
  };
  Walls& walls = problem.walls;
  release(walls.all);
  for (auto* wall :
       {&walls.x_low, &walls.x_high, &walls.y_low, &walls.y_high, &walls.z_low, &walls.z_high}) {
    if (*wall) release(**wall);
  }
  return problem;
}

Rate measure_rate(Solver& solver, const RateProtocol& protocol) {
  Engine& engine = solver.engine();
  const ThreadGuard guard(engine.context().world);
  Discretization& problem = engine.finest();
  Subgrid& grid = problem.grid;
  if (problem.has_nonlinear_reaction) {
    throw InputError(
        "problem.reaction",
        "a rate is measured on a linear problem: keep only `linear` here and on the walls, with no "
        "radiation, or use `minioc solve`");
  }
  if (!problem.is_linear()) {
    throw InputError("", "a rate is measured on a problem without bounds and without beta");
  }
  if (!(protocol.drop > 0 && protocol.drop < 1))
    throw InputError("rate.drop", "must be between 0 and 1");
  if (protocol.max_cycles < 1) throw InputError("rate.max_cycles", "must be 1 or more");

  engine.forget_solution();
  engine.prepare();
  Rate rate;
  if (grid.active()) {
    problem.impose_boundary(problem.solution);
    Pass start(grid, Operation::setup);
    start.add(RandomStart{problem.solution, Numbering(grid.nodes), protocol.seed}).run();
    rate = engine.with_newton(
        [&](auto& newton) { return run_cycles(problem, newton.multigrid(), protocol); });
  }
  share_from_first_rank(grid.context.world, &rate, 1);
  return rate;
}

}  // namespace minioc
