#include "benchmark/benchmark.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "benchmark/checks.hpp"
#include "benchmark/rules.hpp"
#include "benchmark/sizing.hpp"
#include "benchmark/triad.hpp"
#include "mesh/boxes.hpp"
#include "solver/engine.hpp"

namespace minioc::benchmark {
namespace {

Grid coarsened(Grid grid, int step) {
  for (int& cells : grid.cells) cells = detail::ceil_div(cells, step);
  return grid;
}

Problem with_alpha_off_by(Problem problem, double share) {
  problem.alpha *= 1 + share;
  return problem;
}

/// The share by which a fault changes alpha: of first order in h, or of second order but large.
double fault_in_alpha(const Task& task, double h) {
  constexpr double large = 10;
  return task.fault == Check::order ? h : task.fault == Check::accuracy ? large * h * h : 0;
}

/// Puts `solver` under the rules of the task's version, and returns its solve from scratch.
Solve solve_by_rules(const Task& task, Solver& solver) {
  if (task.version == 1) {
    solver.engine().follow(rules_of_version_1(solver.options().tolerance));
    return [&solver](const Observer& observer) { return solver.solve(observer); };
  }
  solver.engine().follow(rules_of_version_2(solver.grid()));
  return [&solver](const Observer& observer) {
    solver.engine().forget_operators();
    return solver.solve(observer);
  };
}

Timing timing_of(std::vector<double> seconds) {
  std::sort(seconds.begin(), seconds.end());
  const std::size_t count = seconds.size();
  return {static_cast<int>(count), (seconds[(count - 1) / 2] + seconds[count / 2]) / 2,
          seconds.front(), seconds.back(), std::accumulate(seconds.begin(), seconds.end(), 0.0)};
}

/// Solves from scratch until the time is up, and shows each result to `repeats`.
Timing time_solves(const Solve& solve, const Task& task, const Communicator& communicator,
                   RepeatsCheck& repeats) {
  std::vector<double> seconds;
  for (double total = 0;
       total < task.seconds || static_cast<int>(seconds.size()) < task.least_solves;) {
    Result result = solve({});
    communicator.max(&result.seconds, 1);  // also makes all ranks stop after the same solve
    seconds.push_back(result.seconds);
    total += result.seconds;
    repeats.compare(result);
  }
  return timing_of(std::move(seconds));
}

/// Measures one grid, and returns what the checks that need no other grid found on it.
std::vector<Finding> measure(const Task& task, const Communicator& communicator,
                             const Announcer& announce, Size& size) {
  const Problem problem =
      with_alpha_off_by(task.problem, fault_in_alpha(task, size.grid.spacing(0)));
  Solver solver(size.grid, problem, task.options, communicator);
  const Solve solve = solve_by_rules(task, solver);
  announce.before_warm_up(solver);

  size.result = solve({});  // the warm-up
  RepeatsCheck repeats(size.result);
  if (task.fault == Check::repeats) solver.update(with_alpha_off_by(problem, 1e-7));
  announce.before_timing();
  size.timing = time_solves(solve, task, communicator, repeats);
  announce.after_timing(size.timing);

  // The checks see what the last timed solve left behind.
  size.state_error = solver.error(Quantity::state, task.exact_state);
  size.adjoint_error = solver.error(Quantity::adjoint, task.exact_adjoint);
  const double expected_residual = task.version == 1 ? 0 : repeats.last_residual();
  std::vector<Finding> findings{
      check_residual(solver, problem.diffusion, task.fault == Check::residual, expected_residual),
      check_stencil(solver, problem.diffusion, task.fault == Check::stencil),
      check_optimality(solver, task.fault == Check::optimality), repeats.finding()};
  if (task.version > 1) findings.push_back(check_accuracy(size));

  // Apart from the timed solves, because the profile's timers would slow them down.
  size.costs = profile_solves(solver, solve, 1 + size.timing.solves / 10);
  return findings;
}

bool is_worse(const Finding& a, const Finding& b) {
  return std::isnan(a.value) || a.value / a.limit > b.value / b.limit;
}

}  // namespace

Outcome run(const Task& task, const Communicator& communicator, const Announcer& announce) {
  Outcome outcome;
  outcome.version = task.version;
  outcome.footprint = require_fit(task, communicator);
  for (const int step : {1, 2, 4}) {
    Size& size = outcome.sizes.emplace_back();
    size.grid = coarsened(task.grid, step);
    const std::vector<Finding> findings = measure(task, communicator, announce, size);
    if (step == 1) outcome.findings = findings;
    for (std::size_t n = 0; n < findings.size(); ++n) {
      // A pass is reported from the finest grid, a failure from the grid where it is worst.
      const bool replace = !findings[n].passed() && is_worse(findings[n], outcome.findings[n]);
      if (replace) outcome.findings[n] = findings[n];
    }
  }
  outcome.findings.push_back(check_order(outcome.sizes));
  std::sort(outcome.findings.begin(), outcome.findings.end(),
            [](const Finding& a, const Finding& b) { return a.check < b.check; });
  outcome.triad = measure_triad(outcome.footprint.bytes / communicator.size(), communicator);
  return outcome;
}

}  // namespace minioc::benchmark
