#include "app/commands/bench_input.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "app/commands/bench_rules.hpp"
#include "app/input/settings.hpp"
#include "benchmark/sizing.hpp"
#include "problem/validate.hpp"

namespace minioc::app {
namespace {

constexpr double default_seconds = 3;
constexpr double most_seconds = 1e6;
/// The rest is for Krylov vectors, the checks and MPI.
constexpr double most_memory_share = 0.9;

Data exact_field(const ProblemInput& problem, Quantity quantity) {
  for (const ExactField& exact : problem.exact) {
    if (exact.quantity == quantity) return exact.field(problem.parameters.front());
  }
  throw InputError("problem.exact",
                   "the benchmark checks its order of convergence against an exact state and "
                   "adjoint; start from inputs/bench2d.yaml or inputs/bench3d.yaml");
}

void require_benchmark_problem(const ProblemInput& problem) {
  if (problem.is_sweep) {
    throw InputError("problem", "only `minioc solve` sweeps; give one alpha and one beta");
  }
  if (!problem.files.empty()) {
    throw InputError("problem",
                     "the benchmark solves on three grids, so it needs formulas in "
                     "place of the file " +
                         problem.files.front().string());
  }
}

/// The checks write out the equations, and know no other terms.
void require_plain_equations(const benchmark::Task& task) {
  if (const auto key = detail::key_beyond_paper(task.grid, task.problem)) {
    throw InputError(*key, "the benchmark's checks do not cover this; use `minioc solve`");
  }
  if (task.problem.alpha == 0) {
    throw InputError("problem.alpha", "the benchmark needs it above 0; use `minioc solve`");
  }
}

}  // namespace

BenchInput read_bench(const Section& root) {
  const Section bench = root.section("bench");
  BenchInput input;
  input.version = static_cast<int>(bench.integer("version", input.version));
  if (input.version < 1 || input.version > benchmark::latest_version) {
    bench.fail("version",
               fmt::format("this program runs versions 1 to {} of the benchmark; use the "
                           "inputs that came with it",
                           benchmark::latest_version));
  }
  input.seconds = bench.number("seconds", default_seconds);
  if (input.seconds < 0 || input.seconds > most_seconds) {
    bench.fail("seconds", fmt::format("must be from 0 to {}", most_seconds));
  }
  if (!bench.is_unset("cells_per_rank")) {
    input.cells_per_rank = static_cast<int>(bench.integer("cells_per_rank", {}, 1, 1 << 30));
  }
  if (!bench.is_unset("memory_share")) {
    input.memory_share = bench.number("memory_share");
    if (*input.memory_share <= 0 || *input.memory_share > most_memory_share) {
      bench.fail("memory_share", fmt::format("must be above 0 and at most {}; a quarter of the "
                                             "memory is 0.25",
                                             most_memory_share));
    }
    if (input.cells_per_rank) bench.fail("memory_share", "give this or cells_per_rank, not both");
  }
  Names<std::optional<benchmark::Check>> faults{{"none", std::nullopt}};
  faults.insert(faults.end(), check_names().begin(), check_names().end());
  input.fault = bench.choice("fault", input.fault, faults);
  if (input.version == 1 && input.fault == benchmark::Check::accuracy) {
    bench.fail("fault", "version 1 has no such check");
  }
  return input;
}

void choose_cells(Run& run, Grid& grid, int cells) {
  grid = benchmark::with_cells(grid, cells);
  run.resolved["grid"]["cells"] = per_axis(grid, grid.cells);
  run.resolved["bench"]["cells_per_rank"] = {};
  run.resolved["bench"]["memory_share"] = {};
}

benchmark::Task read_task(Run& run) {
  const BenchInput bench = read_bench(run.input);
  const Setup setup = read_setup(run);
  require_benchmark_problem(setup.problem);
  benchmark::Task task;
  task.grid = setup.grid;
  task.problem = setup.problem.problem(setup.problem.parameters.front());
  require_plain_equations(task);
  task.version = bench.version;
  task.options = setup.options;
  if (task.version == 1 && !run.input.section("solver").has("damping")) {
    task.options.damping.rule = Damping::Rule::optimal;  // the default that version 1 came with
    run.resolved["solver"]["damping"] = "optimal";
  }
  task.exact_state = exact_field(setup.problem, Quantity::state);
  task.exact_adjoint = exact_field(setup.problem, Quantity::adjoint);
  task.seconds = bench.seconds;
  if (bench.seconds >= eligible_seconds) task.least_solves = eligible_solves;
  task.fault = bench.fault;

  const int dimension = task.grid.dimension();
  std::string key = "grid.cells";
  if (bench.cells_per_rank) {
    key = "bench.cells_per_rank";
    choose_cells(
        run, task.grid,
        benchmark::cells_for_ranks(*bench.cells_per_rank, dimension, run.communicator.size()));
  } else if (bench.memory_share) {
    key = "bench.memory_share";
    const int cells = benchmark::cells_for_memory(task, *bench.memory_share, run.communicator);
    choose_cells(run, task.grid, std::max(cells, 1));
  }
  const auto& cells = task.grid.cells;
  if (*std::min_element(cells.begin(), cells.begin() + dimension) < benchmark::least_cells) {
    throw InputError(key, fmt::format("too small: the benchmark also solves at 4h, and needs {} or "
                                      "more cells along each axis",
                                      benchmark::least_cells));
  }
  return task;
}

}  // namespace minioc::app
