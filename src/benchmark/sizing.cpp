#include "benchmark/sizing.hpp"

#include <algorithm>
#include <cmath>
#include <string>

#include "runtime/available_memory.hpp"
#include "solver/defaults.hpp"
#include "solver/memory.hpp"

namespace minioc::benchmark {
namespace {

constexpr int most_cells = 1 << 30;

/// The free memory drifts, and the solver weighs it again.
constexpr double fullest_share = 0.98;

/// Counts of 16 to 31 times a power of two halve evenly on every level that takes any time.
int step_between_counts(double cells) { return 1 << std::max(0, std::ilogb(cells) - 4); }

/// Weighs grids against the memory that was free when it was made.
class Scale {
 public:
  Scale(const Task& task, const Communicator& world) : task_(task), world_(world), gauge_(world) {}

  Footprint operator()(const Grid& wanted, bool with_krylov_step = false) const {
    const Grid grid = detail::resolve(wanted, world_.size());
    const Options options = detail::resolve(task_.options, grid, task_.problem);
    double own = detail::bytes_needed(grid, task_.problem, options, world_.rank());
    if (with_krylov_step) own += detail::bytes_of_krylov_step(grid, options, world_.rank());
    Footprint footprint{own, gauge_.fullest(own).share()};
    world_.sum(&footprint.bytes, 1);
    world_.max(&footprint.share, 1);
    return footprint;
  }

 private:
  const Task& task_;
  Communicator world_;
  detail::MemoryGauge gauge_;
};

}  // namespace

Grid with_cells(Grid grid, int cells) {
  std::fill_n(grid.cells.begin(), grid.dimension(), cells);
  return grid;
}

int cells_for_ranks(int cells_per_rank, int dimension, int ranks) {
  const double cells = cells_per_rank * std::pow(ranks, 1.0 / dimension);
  if (cells > most_cells) {
    throw InputError("bench.cells_per_rank", "gives more than 2^30 cells along an axis");
  }
  const int step = step_between_counts(cells);
  return step * static_cast<int>(std::lround(cells / step));
}

int cells_for_memory(const Task& task, double share, const Communicator& communicator) {
  const Scale weigh(task, communicator);
  int fitting = 0;
  for (int cells = least_cells; cells <= most_cells; cells += step_between_counts(cells)) {
    const Grid grid = with_cells(task.grid, cells);
    const double taken = weigh(grid).share;
    if (taken == 0) throw ResourceError("this system does not tell how much memory is free");
    if (taken > share || weigh(grid, true).share > fullest_share) break;
    fitting = cells;
  }
  return fitting;
}

Footprint require_fit(const Task& task, const Communicator& communicator) {
  const Grid grid = detail::resolve(task.grid, communicator.size());
  const Options options = detail::resolve(task.options, grid, task.problem);
  try {
    detail::require_memory(grid, task.problem, options, communicator,
                           detail::MemoryGauge(communicator));
  } catch (const ResourceError& error) {
    const int cells = cells_for_memory(task, 0.8, communicator);
    if (cells == 0) throw;
    throw ResourceError(std::string(error.what()) + ". " + std::to_string(cells) +
                        " cells along each axis fit, as bench.memory_share=0.8 would choose");
  }
  return Scale(task, communicator)(task.grid);
}

}  // namespace minioc::benchmark
