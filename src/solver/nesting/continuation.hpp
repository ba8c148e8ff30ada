#pragma once

// The way to a problem through easier ones: from coarse grids to fine, and from a large alpha to a
// small one.

#include <deque>
#include <functional>

#include "minioc/options.hpp"
#include "multigrid/hierarchy.hpp"
#include "problem/discretization.hpp"
#include "solver/effort.hpp"
#include "solver/newton/monitor.hpp"
#include "solver/progress.hpp"

namespace minioc::detail {

/// A solution with smaller residuals is a better start than the coarser grids would give.
constexpr double close_residual = 1e-4;

/// Runs Newton's method on one level. The stages waiting in `start` make its first guess.
using LevelSolver =
    std::function<Progress(Discretization& problem, const ControlLaw& law, Pass& start,
                           const Goal& goal, const Observer& observer)>;

/// Whether the data are uneven on a scale at which the coupling outweighs the diffusion. The coarse
/// levels then blur them, and plain cycles are not worth trying.
bool is_known_to_be_hard(const Discretization& problem);

/// One attempt at a problem. Where `effort` gives up on a coarse grid, the finer ones are left out.
class Continuation {
 public:
  /// `goal` is the finest grid's.
  Continuation(Hierarchy& hierarchy, std::deque<Discretization>& problems, const Options& options,
               Variant variant, const Goal& goal, Effort& effort, LevelSolver solve_level,
               const Observer& observer);

  /// Solves on each grid in turn, the coarsest first, each with the least alpha that it resolves.
  /// From a last solution, a level keeps what it knew beyond the next coarser one. If an earlier
  /// attempt `has_failed`, the finest grid first asks whether any control holds the state.
  Progress solve_nested(bool from_last, bool has_failed);
  /// Solves on the finest grid alone.
  Progress solve_finest(bool from_last);
  /// Whether the last solution is a better start than the coarser grids would give.
  bool last_is_close();
  /// Changes a failure to `infeasible`, if not even a control at its bound holds the state.
  void explain_failure(Progress& progress);

 private:
  /// What a grid has shown of `tolerance: discretization`.
  struct Evidence {
    double mean_first_residual = 0;
    bool first_run_sufficed = false;
  };

  /// Runs Newton's method, and adds its steps to `progress`.
  void run(Discretization& problem, const ControlLaw& law, Pass& start, Goal goal,
           Progress& progress);
  Progress lower_alpha(Discretization& problem, ControlLaw law, double alpha, Pass& start);
  /// Gives the status `infeasible` if not even a control at its bound holds the state. Else it only
  /// counts its cycles, and spoils the solution.
  Progress try_extreme_controls(Discretization& problem);
  void reach_grid_accuracy(int level, Progress& progress, Evidence& evidence);
  Goal goal_for(const Discretization& problem, Variant variant) const;
  /// To the tolerance, also where the finest grid usually stops sooner.
  Goal final_goal(const Discretization& problem) const;
  double gentle_alpha_of(const Discretization& problem) const;
  static bool is_stiff(const Discretization& problem, Variant variant);

  Hierarchy& hierarchy_;
  std::deque<Discretization>& problems_;
  const Options& options_;
  Variant variant_;
  Goal goal_;
  Effort& effort_;
  LevelSolver solve_level_;
  const Observer& observer_;
  bool has_tried_extremes_ = false;  ///< On the finest grid.
};

}  // namespace minioc::detail
