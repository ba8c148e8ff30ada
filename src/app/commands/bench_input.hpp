#pragma once

#include "app/commands/setup.hpp"
#include "benchmark/benchmark.hpp"

namespace minioc::app {

/// The `bench` section.
struct BenchInput {
  int version = 1;
  double seconds = 0;
  std::optional<int> cells_per_rank;
  std::optional<double> memory_share;
  std::optional<benchmark::Check> fault;
};

BenchInput read_bench(const Section& root);

/// The task of a `bench` run, on the grid that its input asks for. Collective.
benchmark::Task read_task(Run& run);

/// Gives `grid` the same cells along each axis. The report's `input` gets them in place of the
/// rule that chose them, so that it repeats this run on any machine.
void choose_cells(Run& run, Grid& grid, int cells);

}  // namespace minioc::app
