#pragma once

#include <optional>

#include "solver/newton/cycle_count.hpp"
#include "solver/newton/goal.hpp"
#include "solver/newton/linear_solver.hpp"
#include "solver/newton/tangent.hpp"

namespace minioc::detail {

/// What one Newton step did.
struct Taken {
  int cycles = 0;
  double length = 0;
  bool is_slow = false;  ///< see LinearOutcome
};

/// Takes the steps of one run of Newton's method, and chooses the kind of each.
template <class Real>
class Stepper {
 public:
  /// Runs `start`, and evaluates. `tangent` is null where the reaction is linear.
  Stepper(OptimalitySystem<Real>& system, Tangent* tangent, LinearSolver<Real>& linear_solver,
          const Options& options, Steps steps, Pass& start);

  /// `shortfall` is that of the stopping test. A careful step's linear solve leaves `drop` of the
  /// residual, unless less would do.
  Taken step(double shortfall, double drop);

  const Norms& norms() const { return norms_; }
  /// Whether those are the problem's own, and not only an old tangent's.
  bool norms_are_true() const {
    return steps_on_tangent_ == 0 && (!tangent_ || tangent_->is_true());
  }

 private:
  bool try_plain_step(double shortfall, Taken& taken);
  void take_careful_step(double drop, Taken& taken);
  bool stay_near_tangent(const Norms& before, Taken& taken);
  void follow_reaction(const Norms& before, Taken& taken);
  void add_renewal(Pass& pass);

  OptimalitySystem<Real>& system_;
  Tangent* tangent_;
  LinearSolver<Real>& linear_solver_;
  const Options& options_;
  Steps steps_;
  bool next_is_plain_;
  int steps_on_tangent_ = 0;
  CycleCount cycle_count_;
  Direction direction_{};
  Norms norms_;
};

}  // namespace minioc::detail
