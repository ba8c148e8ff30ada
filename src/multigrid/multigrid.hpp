#pragma once

#include <deque>
#include <memory>
#include <optional>
#include <vector>

#include "multigrid/controlled_walls.hpp"
#include "multigrid/direct_solver.hpp"
#include "multigrid/operators.hpp"
#include "multigrid/smoothers/smoother.hpp"
#include "multigrid/teams/small_levels.hpp"
#include "multigrid/tuning.hpp"
#include "problem/discretization.hpp"

namespace minioc::detail {

/// Solves the linear systems of Newton's method, on any level of a hierarchy.
template <class Real>
class Multigrid {
 public:
  /// `options` must have every choice filled in.
  Multigrid(Hierarchy& hierarchy, const Options& options);

  /// Builds each level's diffusion and the transfers, and sets the damping. Collective.
  void set_operators(const Discretization& finest, Coarsening coarsening);
  /// Allocates on every level for a coefficient that will vary. It does not communicate.
  void reserve(OwnedCoefficient<Real> Level<Real>::* coefficient);

  /// Makes cycles from `top` end with a direct solve on `last`. Collective on level `top`.
  void end_cycles_at(int top, int last);
  void tune(const Tuning& tuning);

  /// Makes the cycle that of the coefficients on level `top`: the actuation, the observation and
  /// the reaction. It averages down those that have changed, and factors the last level again.
  /// A cycle does so itself, on its way down.
  void linearize(int top);

  /// One cycle on `level(top)`.
  void cycle(int top, Guess guess);
  /// So many cycles, whose last stages are left waiting in `last`, a pass over that level, so that
  /// the caller can add its own.
  void cycle_from_zero(int top, int cycles, Pass& last);
  /// z = one cycle from zero on the right side v. The level's own vectors stay as they are.
  void precondition(int top, const Field<Real>& v, const Field<Real>& z);

  /// Calls `work()`, whose cycles may join their small levels into few launches. It may touch
  /// fields only through the Context.
  template <class Work>
  void in_batches(const Work& work) const {
    const Subgrid& grid = levels_[0].grid;
    grid.context.in_batches(
        small_levels_kernel<Real>(grid.dimension, levels_[0].diffusion.varies()), work);
  }

  Hierarchy& hierarchy() const { return hierarchy_; }
  Level<Real>& level(int index) { return levels_[index]; }

 private:
  /// What a coefficient was when the cycle last took it.
  struct Stamp {
    const Storage* field = nullptr;
    std::int64_t version = -1;
    Real constant = 0;
  };

  static constexpr std::array coefficients{&Level<Real>::actuation, &Level<Real>::observation,
                                           &Level<Real>::reaction};

  void cycle(int top, Guess guess, Pass& last, Strips strips);
  void note_changes(int top);
  void add_stale_averages(int l, Pass& pass);
  void factor_if_stale();
  void visit(int l, Cycle shape, Guess guess, Pass& last, Strips strips = Strips::narrow);
  void descend(int l, Guess guess, Pass& earlier);
  void ascend(int l, Guess guess, Pass& pass);
  bool is_worth_a_second_visit(int l) const;
  bool works_in_tiles(int l, Guess guess) const;
  bool keeps_residual_in_red(int l) const;

  Hierarchy& hierarchy_;
  Options options_;
  std::deque<Level<Real>> levels_;
  std::vector<std::unique_ptr<Relaxation<Real>>> smoothers_;
  std::vector<std::unique_ptr<DirectSolver<Real>>>
      direct_solvers_;  ///< Of the levels that have been last.
  int last_;
  bool economizes_ = false;
  int linearized_top_ = -1;
  std::array<Stamp, coefficients.size()> stamps_;
  /// For each level, the coefficients that it has yet to pass on to the next.
  std::vector<std::bitset<coefficients.size()>> to_average_;
  bool factors_are_stale_ = true;
  std::vector<Real> best_over_relaxation_;
  ControlledWalls<Real> walls_;
};

}  // namespace minioc::detail
