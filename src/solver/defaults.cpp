#include "solver/defaults.hpp"

#include <algorithm>
#include <cstdlib>
#include <string>

#include "kernel/backend.hpp"
#include "multigrid/smoothers/smoother.hpp"
#include "problem/discretization.hpp"
#include "problem/validate.hpp"

namespace minioc::detail {
namespace {

/// Rounding a smooth correction to float adds a residual that grows like N^2. The next cycle
/// removes it, but beyond this size it hides what the first one gained.
constexpr int most_cells_in_single = 16384;
/// A tighter linear solve would meet that rounding too.
constexpr double least_drop_in_single = 1e-2;

/// Within a good conductor, the state varies by so much less, and float must still resolve that.
constexpr double largest_contrast_in_single = 2000;
/// Cells along an axis of the coarsest grid. A small one pays, since every Newton step factors it.
constexpr int coarsest_cells = 4;
constexpr int coarsest_cells_in_paper = 8;

Traversal default_traversal() {
  const char* asked = std::getenv("MINIOC_TRAVERSAL");  // NOLINT(concurrency-mt-unsafe)
  const std::string name = asked != nullptr ? asked : "";
  if (name == "flat") return Traversal::flat;
  return name == "teams" || MINIOC_ON_DEVICE != 0 ? Traversal::teams : Traversal::fused;
}

void require_means_to_hold_the_state(const Options& options) {
  const auto require = [](bool holds, const char* key, const char* word) {
    if (!holds)
      throw InputError(key, std::string("must be ") + word + " where the state has bounds");
  };
  require(options.smoother == Smoother::red_black, "solver.smoother", "red-black");
  require(options.krylov != Krylov::none, "solver.krylov", "auto or gmres");
  require(options.line_search == LineSearch::dual, "solver.line_search", "dual");
}

}  // namespace

Grid resolve(Grid grid, int ranks) {
  validate(grid);
  if (grid.ranks == std::array<int, 3>{0, 0, 0}) grid.ranks = choose_process_grid(grid, ranks);
  grid.ranks[2] = std::max(grid.ranks[2], 1);
  const double product = 1.0 * grid.ranks[0] * grid.ranks[1] * grid.ranks[2];
  if (product != ranks) {
    throw InputError("grid.ranks", "asks for " + to_text(product) + " ranks, but the run has " +
                                       std::to_string(ranks) + "; leave it out to have it chosen");
  }
  return grid;
}

std::optional<Precision> precision_of(const Options& options, const Problem& problem) {
  if (options.precision == Precision::single && has_state_bounds(problem)) return std::nullopt;
  return options.precision;
}

Options resolve(Options options, const Grid& grid, const Problem& problem) {
  validate(options);
  validate_scalars(problem);
  validate_walls(grid, problem.walls);
  const SmootherTraits smoother = traits_of_smoother(options);
  const auto beyond_paper = key_beyond_paper(grid, problem);
  if (smoother.needs_laplacian && (!problem.diffusion.is_constant() || beyond_paper)) {
    throw InputError("solver.smoother",
                     beyond_paper ? "bsr and ibsr do not take " + *beyond_paper + ": use red-black"
                                  : "bsr and ibsr need a constant diffusion: use red-black or cjr");
  }
  if (options.precision == Precision::single && !smoother.takes_single_precision) {
    throw InputError("solver.precision",
                     "exact bsr does not work in single precision: use double or auto");
  }
  const bool bounds_state = has_state_bounds(problem);
  if (bounds_state) require_means_to_hold_the_state(options);
  if (options.traversal == Traversal::fused && MINIOC_ON_DEVICE != 0) {
    throw InputError("solver.traversal", "fused is for CPUs: use teams, flat or auto on a GPU");
  }

  const bool single = !(bounds_state && !problem.diffusion.is_constant()) &&
                      smoother.takes_single_precision &&
                      Mesh(grid).most_cells() <= most_cells_in_single &&
                      options.linear_tolerance >= least_drop_in_single;
  options.precision =
      precision_of(options, problem).value_or(single ? Precision::single : Precision::full);
  if (!options.cycle) options.cycle = Cycle::F;
  if (!options.traversal) options.traversal = default_traversal();
  return options;
}

bool suits_single_precision(const Constants& problem) {
  return problem.greatest_kappa <= largest_contrast_in_single * problem.least_kappa;
}

std::vector<LevelPlan> plan_levels(const Grid& grid, const Options& options,
                                   const OpenFaces& open) {
  const bool as_in_paper = traits_of_smoother(options).is_from_paper && grid.dimension() == 2;
  return plan_levels(Mesh(grid, open), grid.ranks, options.coarsening,
                     as_in_paper ? coarsest_cells_in_paper : coarsest_cells);
}

}  // namespace minioc::detail
