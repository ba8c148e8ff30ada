#include <fmt/format.h>
#include <fmt/ranges.h>

#include "app/commands/bench_input.hpp"
#include "app/commands/commands.hpp"
#include "app/input/settings.hpp"
#include "benchmark/plan.hpp"
#include "benchmark/sizing.hpp"

namespace minioc::app {
namespace {

/// The work grows with the square of the ranks.
constexpr int most_ranks = 1 << 15;

Value describe(const benchmark::Traffic& traffic) {
  Value row = Value::map({{"messages", traffic.messages},
                          {"nodes", traffic.nodes},
                          {"most_messages", traffic.most_messages},
                          {"most_nodes", traffic.most_nodes}});
  for (const benchmark::Reach& reach : traffic.by_layers) {
    row["by_layers"].push_back(Value::map({{"red", reach.nodes[0]},
                                           {"black", reach.nodes[1]},
                                           {"messages", reach.messages},
                                           {"most_messages", reach.most_messages},
                                           {"most_nodes", reach.most_nodes}}));
  }
  return row;
}

Value describe(const benchmark::PlannedLevel& level) {
  return Value::map({{"cells", per_axis(level.grid, level.grid.cells)},
                     {"ranks", level.ranks},
                     {"nodes", level.nodes},
                     {"most_owned", level.most_owned},
                     {"most_stored", level.most_stored},
                     {"gathers", level.gathers},
                     {"halo", describe(level.halo)},
                     {"gather", describe(level.gather)},
                     {"scatter", describe(level.scatter)},
                     {"coarse_halo", describe(level.coarse_halo)},
                     {"halo_layers", level.halo_layers},
                     {"spare_layers", level.spare_layers},
                     {"overlaps", level.overlaps}});
}

std::string summary(const benchmark::RunPlan& planned) {
  std::string text =
      fmt::format("{:>21}   ranks  largest box  messages a halo  messages a gather\n", "cells");
  for (const benchmark::PlannedLevel& level : planned.levels) {
    text += fmt::format("{:>21} {:7} {:12} {:16} {:18}\n", cells_text(level.grid.cells),
                        level.ranks, level.most_owned, level.halo.messages, level.gather.messages);
  }
  constexpr double gibibyte = 1 << 30;
  return text + fmt::format("ranks as {}; {:.4g} GiB in all, at most {:.4g} on a rank\n",
                            fmt::join(per_axis(planned.grid, planned.grid.ranks), " x "),
                            planned.bytes / gibibyte, planned.most_bytes / gibibyte);
}

}  // namespace

Exit plan_command(Run& run) {
  Setup setup = read_setup(run);
  const Section plan = run.input.section("plan");
  const auto ranks =
      static_cast<int>(plan.integer("ranks", run.communicator.size(), 1, most_ranks));
  if (run.input.has("bench")) {
    const BenchInput bench = read_bench(run.input);
    if (bench.memory_share) {
      throw InputError("bench.memory_share",
                       "a plan does not know the other machine's memory; "
                       "give grid.cells or bench.cells_per_rank");
    }
    if (bench.cells_per_rank) {
      choose_cells(
          run, setup.grid,
          benchmark::cells_for_ranks(*bench.cells_per_rank, setup.grid.dimension(), ranks));
    }
  }

  const benchmark::RunPlan planned = benchmark::plan_run(
      setup.grid, setup.problem.problem(setup.problem.parameters.front()), setup.options, ranks);
  Value& report = run.report["plan"] =
      Value::map({{"ranks", ranks},
                  {"process_grid", per_axis(planned.grid, planned.grid.ranks)},
                  {"precision", name_of(planned.options.precision)},
                  {"bytes", planned.bytes},
                  {"most_bytes", planned.most_bytes}});
  for (const auto& level : planned.levels) report["levels"].push_back(describe(level));
  run.summary = summary(planned);
  return Exit::done;
}

}  // namespace minioc::app
