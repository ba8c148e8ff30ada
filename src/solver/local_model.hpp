#pragma once

#include "kernel/pass.hpp"
#include "problem/discretization.hpp"
#include "solver/norms.hpp"
#include "solver/penalty.hpp"

namespace minioc::detail {

/// What the optimality system reads of a LinearData.
struct SystemData {
  Coefficient<double> source, reaction, weight, target;

  static SystemData given(const Discretization& problem);
};

/// The problem with a linear reaction and no bounds on the state that has the same residual as the
/// given one at the present solution, and nearly the same Jacobian. Newton's method steps on it,
/// and renews it. A nonlinear reaction is replaced by its tangent. Where a bound holds the state,
/// a large weight pulls it there, to a target that is shifted by the multiplier.
class LocalModel {
 public:
  /// Allocates what `problem` will need. It does not communicate.
  static void reserve(Discretization& problem);

  /// Runs `start`, which makes the solution, and sets the data from it. `diffusion` is the level's,
  /// and is needed only if the model is to hold the state within its bounds. A `way_point` is a
  /// solution that only serves as another's start.
  LocalModel(Discretization& problem, const ControlLaw& law, const Diffusion<double>* diffusion,
             bool way_point, Pass& start);

  SystemData data() const;

  /// False while the data differ from the problem's own at the point where they were set.
  bool is_true() const { return is_true_; }
  /// Only if it holds the state.
  const Penalty* penalty() const { return diffusion_ != nullptr ? &penalty_ : nullptr; }

  /// The norm of what the tangent misses of the reaction at the present solution.
  double reaction_error() const;

  /// Adds stages to `pass`, which it may run, that set the data from the present solution.
  void renew(Pass& pass);

 private:
  /// The data before the bounds on the state enter.
  SystemData without_bounds() const;
  void add_tangent(Pass& pass, double least_slope);
  void hold_state(Pass& pass, bool after_step);

  Discretization& problem_;
  ControlLaw law_;
  const Diffusion<double>* diffusion_;
  Penalty penalty_;
  bool is_true_ = true;
};

}  // namespace minioc::detail
