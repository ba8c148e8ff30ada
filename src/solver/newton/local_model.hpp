#pragma once

#include "solver/bounds/contact.hpp"
#include "solver/bounds/penalty.hpp"
#include "solver/newton/system_data.hpp"

namespace minioc::detail {

/// The problem with a linear reaction and no bounds on the state that has the same residual as the
/// given one at the present solution, and nearly the same Jacobian. Newton's method steps on it,
/// and renews it. A nonlinear reaction is replaced by its tangent. Where a bound holds the state,
/// a large weight pulls it there, to a target that is shifted by the multiplier.
class LocalModel {
 public:
  /// What it takes to hold the state within its bounds.
  struct Holding {
    const Diffusion<double>& diffusion;  ///< The level's.
    Penalty penalty;
  };

  /// Allocates what `problem` will need. It does not communicate.
  static void reserve(Discretization& problem);

  /// Runs `start`, which makes the solution, and sets the data from it.
  LocalModel(Discretization& problem, const ControlLaw& law, const std::optional<Holding>& holding,
             Pass& start);

  SystemData data() const;

  /// Whether the last call that set the data gave them the problem's own residual.
  bool is_true() const { return is_true_; }
  /// Null unless it holds the state.
  const Penalty* penalty() const { return holding_ ? &holding_->penalty : nullptr; }

  /// The norm of what the tangent misses of the reaction at the present solution.
  double reaction_error() const;

  /// Adds stages to `pass`, which it may run, that set the data from the present solution. The
  /// contact stays as it is if `state_residual` shows that the solution is too rough to judge it
  /// by. Returns whether the data change.
  bool renew(Pass& pass, double state_residual);

 private:
  /// The data before the bounds on the state enter.
  SystemData without_bounds() const;
  Contact contact() const { return {problem_, law_, without_bounds()}; }
  void add_tangent(Pass& pass, double least_slope);

  Discretization& problem_;
  ControlLaw law_;
  std::optional<Holding> holding_;
  bool is_true_ = true;
};

}  // namespace minioc::detail
